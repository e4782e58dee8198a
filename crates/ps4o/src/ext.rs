//! Method syntax.

use core::cmp::Ordering;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The sorts as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ps4o::Ps4oExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ps4o_sort();
/// assert_eq!(v, [1, 2, 3]);
/// ```
pub trait Ps4oExt<T>: AsMut<[T]> + sealed::Sealed {
    /// See [`sort`](crate::sort).
    #[inline]
    fn ps4o_sort(&mut self)
    where
        T: Ord,
    {
        crate::sort(self.as_mut());
    }

    /// See [`sort_by`](crate::sort_by).
    #[inline]
    fn ps4o_sort_by<F>(&mut self, compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        crate::sort_by(self.as_mut(), compare);
    }

    /// See [`sort_by_key`](crate::sort_by_key).
    #[inline]
    fn ps4o_sort_by_key<K, F>(&mut self, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::sort_by_key(self.as_mut(), key);
    }

    /// See [`par_sort`](crate::par_sort).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ps4o_par_sort(&mut self)
    where
        T: Ord + Send + Sync,
    {
        crate::par_sort(self.as_mut());
    }

    /// See [`par_sort_by`](crate::par_sort_by).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ps4o_par_sort_by<F>(&mut self, compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        crate::par_sort_by(self.as_mut(), compare);
    }

    /// See [`par_sort_by_key`](crate::par_sort_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ps4o_par_sort_by_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_by_key(self.as_mut(), key);
    }

    /// See [`sort_by_cached_key`](crate::sort_by_cached_key).
    #[inline]
    fn ps4o_sort_by_cached_key<K, F>(&mut self, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::sort_by_cached_key(self.as_mut(), key);
    }

    /// See [`par_sort_by_cached_key`](crate::par_sort_by_cached_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ps4o_par_sort_by_cached_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: Ord + Send + Sync,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_by_cached_key(self.as_mut(), key);
    }
}

impl<T> Ps4oExt<T> for [T] {}
