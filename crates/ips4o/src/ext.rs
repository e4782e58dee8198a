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
pub trait Ips4oExt<T>: sealed::Sealed {
    /// See [`sort_unstable`](crate::sort_unstable).
    fn ips4o_sort_unstable(&mut self)
    where
        T: Ord;

    /// See [`sort_unstable_by`](crate::sort_unstable_by).
    fn ips4o_sort_unstable_by<F>(&mut self, compare: F)
    where
        F: FnMut(&T, &T) -> Ordering;

    /// See [`sort_unstable_by_key`](crate::sort_unstable_by_key).
    fn ips4o_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K;

    /// See [`par_sort_unstable`](crate::par_sort_unstable).
    #[cfg(feature = "parallel")]
    fn ips4o_par_sort_unstable(&mut self)
    where
        T: Ord + Send + Sync;

    /// See [`par_sort_unstable_by`](crate::par_sort_unstable_by).
    #[cfg(feature = "parallel")]
    fn ips4o_par_sort_unstable_by<F>(&mut self, compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync;

    /// See [`par_sort_unstable_by_key`](crate::par_sort_unstable_by_key).
    #[cfg(feature = "parallel")]
    fn ips4o_par_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync;
}

impl<T> Ips4oExt<T> for [T] {
    #[inline]
    fn ips4o_sort_unstable(&mut self)
    where
        T: Ord,
    {
        crate::sort_unstable(self);
    }

    #[inline]
    fn ips4o_sort_unstable_by<F>(&mut self, compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        crate::sort_unstable_by(self, compare);
    }

    #[inline]
    fn ips4o_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::sort_unstable_by_key(self, key);
    }

    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable(&mut self)
    where
        T: Ord + Send + Sync,
    {
        crate::par_sort_unstable(self);
    }

    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable_by<F>(&mut self, compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        crate::par_sort_unstable_by(self, compare);
    }

    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_unstable_by_key(self, key);
    }
}
