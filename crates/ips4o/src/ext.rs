//! Method syntax.

use alloc::vec::Vec;
use core::cmp::Ordering;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The operations as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ips4o::Ips4oExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ips4o_sort_unstable();
/// assert_eq!(v, [1, 2, 3]);
///
/// let mut v = [30, 10, 20];
/// assert_eq!(v.ips4o_argsort(), [1, 2, 0]);
/// assert_eq!(*v.ips4o_select_nth_unstable(2).1, 30);
/// v.ips4o_partial_sort_unstable(1);
/// assert_eq!(v[0], 10);
/// ```
pub trait Ips4oExt<T>: AsRef<[T]> + AsMut<[T]> + sealed::Sealed {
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

    /// See [`sort_unstable_by_cached_key`](crate::sort_unstable_by_cached_key).
    #[inline]
    fn ips4o_sort_unstable_by_cached_key<K, F>(&mut self, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::sort_unstable_by_cached_key(self.as_mut(), key);
    }

    /// See [`par_sort_unstable_by_cached_key`](crate::par_sort_unstable_by_cached_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_sort_unstable_by_cached_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: Ord + Send + Sync,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_unstable_by_cached_key(self.as_mut(), key);
    }

    /// See [`select_nth_unstable`](crate::select_nth_unstable).
    #[inline]
    #[track_caller]
    fn ips4o_select_nth_unstable(&mut self, index: usize) -> (&mut [T], &mut T, &mut [T])
    where
        T: Ord,
    {
        crate::select_nth_unstable(self.as_mut(), index)
    }

    /// See [`select_nth_unstable_by`](crate::select_nth_unstable_by).
    #[inline]
    #[track_caller]
    fn ips4o_select_nth_unstable_by<F>(
        &mut self,
        index: usize,
        compare: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        crate::select_nth_unstable_by(self.as_mut(), index, compare)
    }

    /// See [`select_nth_unstable_by_key`](crate::select_nth_unstable_by_key).
    #[inline]
    #[track_caller]
    fn ips4o_select_nth_unstable_by_key<K, F>(
        &mut self,
        index: usize,
        key: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::select_nth_unstable_by_key(self.as_mut(), index, key)
    }

    /// See [`par_select_nth_unstable`](crate::par_select_nth_unstable).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips4o_par_select_nth_unstable(&mut self, index: usize) -> (&mut [T], &mut T, &mut [T])
    where
        T: Ord + Send + Sync,
    {
        crate::par_select_nth_unstable(self.as_mut(), index)
    }

    /// See [`par_select_nth_unstable_by`](crate::par_select_nth_unstable_by).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips4o_par_select_nth_unstable_by<F>(
        &mut self,
        index: usize,
        compare: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        crate::par_select_nth_unstable_by(self.as_mut(), index, compare)
    }

    /// See [`par_select_nth_unstable_by_key`](crate::par_select_nth_unstable_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips4o_par_select_nth_unstable_by_key<K, F>(
        &mut self,
        index: usize,
        key: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_select_nth_unstable_by_key(self.as_mut(), index, key)
    }

    /// See [`partial_sort_unstable`](crate::partial_sort_unstable).
    #[inline]
    #[track_caller]
    fn ips4o_partial_sort_unstable(&mut self, k: usize)
    where
        T: Ord,
    {
        crate::partial_sort_unstable(self.as_mut(), k);
    }

    /// See [`partial_sort_unstable_by`](crate::partial_sort_unstable_by).
    #[inline]
    #[track_caller]
    fn ips4o_partial_sort_unstable_by<F>(&mut self, k: usize, compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        crate::partial_sort_unstable_by(self.as_mut(), k, compare);
    }

    /// See [`partial_sort_unstable_by_key`](crate::partial_sort_unstable_by_key).
    #[inline]
    #[track_caller]
    fn ips4o_partial_sort_unstable_by_key<K, F>(&mut self, k: usize, key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        crate::partial_sort_unstable_by_key(self.as_mut(), k, key);
    }

    /// See [`par_partial_sort_unstable`](crate::par_partial_sort_unstable).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips4o_par_partial_sort_unstable(&mut self, k: usize)
    where
        T: Ord + Send + Sync,
    {
        crate::par_partial_sort_unstable(self.as_mut(), k);
    }

    /// See [`par_partial_sort_unstable_by`](crate::par_partial_sort_unstable_by).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips4o_par_partial_sort_unstable_by<F>(&mut self, k: usize, compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        crate::par_partial_sort_unstable_by(self.as_mut(), k, compare);
    }

    /// See [`par_partial_sort_unstable_by_key`](crate::par_partial_sort_unstable_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips4o_par_partial_sort_unstable_by_key<K, F>(&mut self, k: usize, key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_partial_sort_unstable_by_key(self.as_mut(), k, key);
    }

    /// See [`argsort`](crate::argsort).
    #[inline]
    fn ips4o_argsort(&self) -> Vec<usize>
    where
        T: Ord,
    {
        crate::argsort(self.as_ref())
    }

    /// See [`argsort_by`](crate::argsort_by).
    #[inline]
    fn ips4o_argsort_by<F>(&self, compare: F) -> Vec<usize>
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        crate::argsort_by(self.as_ref(), compare)
    }

    /// See [`argsort_by_key`](crate::argsort_by_key).
    #[inline]
    fn ips4o_argsort_by_key<'v, K, F>(&'v self, key: F) -> Vec<usize>
    where
        T: 'v,
        K: Ord,
        F: FnMut(&'v T) -> K,
    {
        crate::argsort_by_key(self.as_ref(), key)
    }

    /// See [`par_argsort`](crate::par_argsort).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_argsort(&self) -> Vec<usize>
    where
        T: Ord + Sync,
    {
        crate::par_argsort(self.as_ref())
    }

    /// See [`par_argsort_by`](crate::par_argsort_by).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_argsort_by<F>(&self, compare: F) -> Vec<usize>
    where
        T: Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        crate::par_argsort_by(self.as_ref(), compare)
    }

    /// See [`par_argsort_by_key`](crate::par_argsort_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips4o_par_argsort_by_key<'v, K, F>(&'v self, key: F) -> Vec<usize>
    where
        T: 'v,
        T: Sync,
        K: Ord,
        F: Fn(&'v T) -> K + Sync,
    {
        crate::par_argsort_by_key(self.as_ref(), key)
    }
}

impl<T> Ips4oExt<T> for [T] {}
