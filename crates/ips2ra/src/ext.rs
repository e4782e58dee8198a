//! Method syntax.

use crate::RadixKey;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The sorts as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ips2ra::Ips2raExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ips2ra_sort_unstable();
/// assert_eq!(v, [1, 2, 3]);
/// ```
pub trait Ips2raExt<T>: AsMut<[T]> + sealed::Sealed {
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
}

impl<T> Ips2raExt<T> for [T] {}
