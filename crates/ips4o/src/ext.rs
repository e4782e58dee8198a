//! Method syntax.

use core::cmp::Ordering;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The sorts as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ips4o::Ips4oExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ips4o_sort_unstable();
/// assert_eq!(v, [1, 2, 3]);
/// ```
pub trait Ips4oExt<T>: AsMut<[T]> + sealed::Sealed {
    /// See [`sort_unstable`](crate::sort_unstable).
    #[inline]
    fn ips4o_sort_unstable(&mut self)
    where
        T: Ord,
    {
        crate::sort_unstable(self.as_mut());
    }

    /// See [`sort_unstable_by`](crate::sort_unstable_by).
    #[inline]
    fn ips4o_sort_unstable_by<F>(&mut self, compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        crate::sort_unstable_by(self.as_mut(), compare);
    }

    /// See [`sort_unstable_by_key`](crate::sort_unstable_by_key).
    #[inline]
    fn ips4o_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::sort_unstable_by_key(self.as_mut(), key);
    }

    /// See [`par_sort_unstable`](crate::par_sort_unstable).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable(&mut self)
    where
        T: Ord + Send + Sync,
    {
        crate::par_sort_unstable(self.as_mut());
    }

    /// See [`par_sort_unstable_by`](crate::par_sort_unstable_by).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable_by<F>(&mut self, compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        crate::par_sort_unstable_by(self.as_mut(), compare);
    }

    /// See [`par_sort_unstable_by_key`](crate::par_sort_unstable_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_unstable_by_key(self.as_mut(), key);
    }
}

impl<T> Ips4oExt<T> for [T] {}
