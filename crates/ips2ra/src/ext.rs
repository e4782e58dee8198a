//! Method syntax.

use crate::{Composite, RadixKey};
use alloc::vec::Vec;
use ips_classify::internal::KeyFamily;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The operations as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ips2ra::Ips2raExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ips2ra_sort_unstable();
/// assert_eq!(v, [1, 2, 3]);
///
/// let mut v = [30, 10, 20];
/// assert_eq!(v.ips2ra_argsort(), [1, 2, 0]);
/// assert_eq!(*v.ips2ra_select_nth_unstable(2).1, 30);
/// v.ips2ra_partial_sort_unstable(1);
/// assert_eq!(v[0], 10);
/// ```
pub trait Ips2raExt<T>: AsRef<[T]> + AsMut<[T]> + sealed::Sealed {
    /// See [`sort_unstable`](crate::sort_unstable).
    #[inline]
    fn ips2ra_sort_unstable(&mut self)
    where
        T: RadixKey,
    {
        crate::sort_unstable(self.as_mut());
    }

    /// See [`sort_unstable_by_key`](crate::sort_unstable_by_key).
    #[inline]
    fn ips2ra_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        crate::sort_unstable_by_key(self.as_mut(), key);
    }

    /// See [`sort_unstable_by_borrowed_key`](crate::sort_unstable_by_borrowed_key).
    #[inline]
    fn ips2ra_sort_unstable_by_borrowed_key<K, F>(&mut self, key: F)
    where
        K: RadixKey + ?Sized,
        F: FnMut(&T) -> &K,
    {
        crate::sort_unstable_by_borrowed_key(self.as_mut(), key);
    }

    /// See [`par_sort_unstable`](crate::par_sort_unstable).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort_unstable(&mut self)
    where
        T: RadixKey + Send + Sync,
    {
        crate::par_sort_unstable(self.as_mut());
    }

    /// See [`par_sort_unstable_by_key`](crate::par_sort_unstable_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort_unstable_by_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_unstable_by_key(self.as_mut(), key);
    }

    /// See [`par_sort_unstable_by_borrowed_key`](crate::par_sort_unstable_by_borrowed_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort_unstable_by_borrowed_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: RadixKey + ?Sized,
        F: Fn(&T) -> &K + Sync,
    {
        crate::par_sort_unstable_by_borrowed_key(self.as_mut(), key);
    }

    /// See [`sort`](crate::sort).
    #[inline]
    fn ips2ra_sort(&mut self)
    where
        T: RadixKey,
    {
        crate::sort(self.as_mut());
    }

    /// See [`sort_by_key`](crate::sort_by_key).
    #[inline]
    fn ips2ra_sort_by_key<K, F>(&mut self, key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        crate::sort_by_key(self.as_mut(), key);
    }

    /// See [`par_sort`](crate::par_sort).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort(&mut self)
    where
        T: RadixKey + Send + Sync,
    {
        crate::par_sort(self.as_mut());
    }

    /// See [`par_sort_by_key`](crate::par_sort_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort_by_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_sort_by_key(self.as_mut(), key);
    }

    /// See [`sort_unstable_by_composite_key`](crate::sort_unstable_by_composite_key).
    #[inline]
    fn ips2ra_sort_unstable_by_composite_key<K, F>(&mut self, key: F)
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        crate::sort_unstable_by_composite_key(self.as_mut(), key);
    }

    /// See [`sort_by_composite_key`](crate::sort_by_composite_key).
    #[inline]
    fn ips2ra_sort_by_composite_key<K, F>(&mut self, key: F)
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        crate::sort_by_composite_key(self.as_mut(), key);
    }

    /// See [`select_nth_unstable_by_composite_key`](crate::select_nth_unstable_by_composite_key).
    #[inline]
    #[track_caller]
    fn ips2ra_select_nth_unstable_by_composite_key<K, F>(
        &mut self,
        index: usize,
        key: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        crate::select_nth_unstable_by_composite_key(self.as_mut(), index, key)
    }

    /// See [`partial_sort_unstable_by_composite_key`](crate::partial_sort_unstable_by_composite_key).
    #[inline]
    #[track_caller]
    fn ips2ra_partial_sort_unstable_by_composite_key<K, F>(&mut self, k: usize, key: F)
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        crate::partial_sort_unstable_by_composite_key(self.as_mut(), k, key);
    }

    /// See [`par_sort_unstable_by_composite_key`](crate::par_sort_unstable_by_composite_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort_unstable_by_composite_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        crate::par_sort_unstable_by_composite_key(self.as_mut(), key);
    }

    /// See [`par_sort_by_composite_key`](crate::par_sort_by_composite_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_sort_by_composite_key<K, F>(&mut self, key: F)
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        crate::par_sort_by_composite_key(self.as_mut(), key);
    }

    /// See [`par_select_nth_unstable_by_composite_key`](crate::par_select_nth_unstable_by_composite_key).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips2ra_par_select_nth_unstable_by_composite_key<K, F>(
        &mut self,
        index: usize,
        key: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        crate::par_select_nth_unstable_by_composite_key(self.as_mut(), index, key)
    }

    /// See [`par_partial_sort_unstable_by_composite_key`](crate::par_partial_sort_unstable_by_composite_key).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips2ra_par_partial_sort_unstable_by_composite_key<K, F>(&mut self, k: usize, key: F)
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        crate::par_partial_sort_unstable_by_composite_key(self.as_mut(), k, key);
    }

    /// See [`select_nth_unstable`](crate::select_nth_unstable).
    #[inline]
    #[track_caller]
    fn ips2ra_select_nth_unstable(&mut self, index: usize) -> (&mut [T], &mut T, &mut [T])
    where
        T: RadixKey,
    {
        crate::select_nth_unstable(self.as_mut(), index)
    }

    /// See [`select_nth_unstable_by_key`](crate::select_nth_unstable_by_key).
    #[inline]
    #[track_caller]
    fn ips2ra_select_nth_unstable_by_key<K, F>(
        &mut self,
        index: usize,
        key: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        crate::select_nth_unstable_by_key(self.as_mut(), index, key)
    }

    /// See [`par_select_nth_unstable`](crate::par_select_nth_unstable).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips2ra_par_select_nth_unstable(&mut self, index: usize) -> (&mut [T], &mut T, &mut [T])
    where
        T: RadixKey + Send + Sync,
    {
        crate::par_select_nth_unstable(self.as_mut(), index)
    }

    /// See [`par_select_nth_unstable_by_key`](crate::par_select_nth_unstable_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips2ra_par_select_nth_unstable_by_key<K, F>(
        &mut self,
        index: usize,
        key: F,
    ) -> (&mut [T], &mut T, &mut [T])
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_select_nth_unstable_by_key(self.as_mut(), index, key)
    }

    /// See [`partial_sort_unstable`](crate::partial_sort_unstable).
    #[inline]
    #[track_caller]
    fn ips2ra_partial_sort_unstable(&mut self, k: usize)
    where
        T: RadixKey,
    {
        crate::partial_sort_unstable(self.as_mut(), k);
    }

    /// See [`partial_sort_unstable_by_key`](crate::partial_sort_unstable_by_key).
    #[inline]
    #[track_caller]
    fn ips2ra_partial_sort_unstable_by_key<K, F>(&mut self, k: usize, key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        crate::partial_sort_unstable_by_key(self.as_mut(), k, key);
    }

    /// See [`par_partial_sort_unstable`](crate::par_partial_sort_unstable).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips2ra_par_partial_sort_unstable(&mut self, k: usize)
    where
        T: RadixKey + Send + Sync,
    {
        crate::par_partial_sort_unstable(self.as_mut(), k);
    }

    /// See [`par_partial_sort_unstable_by_key`](crate::par_partial_sort_unstable_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    fn ips2ra_par_partial_sort_unstable_by_key<K, F>(&mut self, k: usize, key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        crate::par_partial_sort_unstable_by_key(self.as_mut(), k, key);
    }

    /// See [`argsort`](crate::argsort).
    #[inline]
    fn ips2ra_argsort(&self) -> Vec<usize>
    where
        T: RadixKey,
    {
        crate::argsort(self.as_ref())
    }

    /// See [`argsort_by_key`](crate::argsort_by_key).
    #[inline]
    fn ips2ra_argsort_by_key<'v, K, F>(&'v self, key: F) -> Vec<usize>
    where
        T: 'v,
        K: RadixKey,
        F: FnMut(&'v T) -> K,
    {
        crate::argsort_by_key(self.as_ref(), key)
    }

    /// See [`par_argsort`](crate::par_argsort).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_argsort(&self) -> Vec<usize>
    where
        T: RadixKey + Sync,
    {
        crate::par_argsort(self.as_ref())
    }

    /// See [`par_argsort_by_key`](crate::par_argsort_by_key).
    #[cfg(feature = "parallel")]
    #[inline]
    fn ips2ra_par_argsort_by_key<'v, K, F>(&'v self, key: F) -> Vec<usize>
    where
        T: 'v,
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
    {
        crate::par_argsort_by_key(self.as_ref(), key)
    }
}

impl<T> Ips2raExt<T> for [T] {}
