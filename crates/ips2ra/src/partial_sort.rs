//! The least `k` elements, sorted.

use crate::{RadixKey, Sorter};
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{PartialSort, sequential};

/// Sorts the `k` least elements into `v[..k]`. The others follow in any order.
///
/// It takes O(n + k log k) time on average, and O(n log n) at worst.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips2ra::partial_sort_unstable(&mut v, 2);
/// assert_eq!(v[..2], [-1.0, 0.5]);
/// ```
///
/// # Panics
/// If `k` is greater than the length. If a [`RadixKey`] of your own panics, and possibly if it is
/// inconsistent. The slice then still holds each element once.
///
/// # Memory
/// As [`sort_unstable`](crate::sort_unstable).
#[inline]
#[track_caller]
pub fn partial_sort_unstable<T>(v: &mut [T], k: usize)
where
    T: RadixKey,
{
    Sorter::new().partial_sort_unstable(v, k);
}

/// Like [`partial_sort_unstable`], by the key that `key` makes.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (2, 'c')];
/// ips2ra::partial_sort_unstable_by_key(&mut v, 2, |row| row.0);
/// assert_eq!(v[..2], [(1, 'b'), (2, 'c')]);
/// ```
///
/// # Panics
/// If `k` is greater than the length. If the key function panics, and possibly if it is
/// inconsistent. The slice then still holds each element once.
///
/// # Memory
/// As [`sort_unstable`](crate::sort_unstable).
#[inline]
#[track_caller]
pub fn partial_sort_unstable_by_key<T, K, F>(v: &mut [T], k: usize, key: F)
where
    K: RadixKey,
    F: FnMut(&T) -> K,
{
    Sorter::new().partial_sort_unstable_by_key(v, k, key);
}

/// Like [`partial_sort_unstable`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips2ra::par_partial_sort_unstable(&mut v, 2);
/// assert_eq!(v[..2], [-1.0, 0.5]);
/// ```
///
/// # Panics
/// As [`partial_sort_unstable`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`partial_sort_unstable`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_sort_unstable<T>(v: &mut [T], k: usize)
where
    T: RadixKey + Send + Sync,
{
    Sorter::new().par_partial_sort_unstable(v, k);
}

/// Like [`partial_sort_unstable_by_key`], in parallel.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (2, 'c')];
/// ips2ra::par_partial_sort_unstable_by_key(&mut v, 2, |row| row.0);
/// assert_eq!(v[..2], [(1, 'b'), (2, 'c')]);
/// ```
///
/// # Panics
/// As [`partial_sort_unstable_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`partial_sort_unstable_by_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_sort_unstable_by_key<T, K, F>(v: &mut [T], k: usize, key: F)
where
    T: Send + Sync,
    K: RadixKey,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_partial_sort_unstable_by_key(v, k, key);
}

impl Sorter {
    /// See [`partial_sort_unstable`].
    #[inline]
    #[track_caller]
    pub fn partial_sort_unstable<T>(&mut self, v: &mut [T], k: usize)
    where
        T: RadixKey,
    {
        let partial_sort = PartialSort::new(k, v.len());
        sequential::by_radix(&mut self.0, v, partial_sort);
    }

    /// See [`partial_sort_unstable_by_key`].
    #[inline]
    #[track_caller]
    pub fn partial_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], k: usize, key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        let partial_sort = PartialSort::new(k, v.len());
        sequential::by_key(&mut self.0, v, partial_sort, key);
    }

    /// See [`par_partial_sort_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_sort_unstable<T>(&mut self, v: &mut [T], k: usize)
    where
        T: RadixKey + Send + Sync,
    {
        let partial_sort = PartialSort::new(k, v.len());
        shared::by_radix(self.0.parallel(), v, partial_sort);
    }

    /// See [`par_partial_sort_unstable_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], k: usize, key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        let partial_sort = PartialSort::new(k, v.len());
        shared::by_key(self.0.parallel(), v, partial_sort, key);
    }
}
