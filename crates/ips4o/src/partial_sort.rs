//! The least `k` elements, sorted.

use crate::Sorter;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{PartialSort, sequential};

/// Sorts the `k` least elements into `v[..k]`. The others follow in any order.
///
/// It takes O(n + k log k) time on average, and O(n log n) at worst.
///
/// ```
/// let mut v = [7, -2, 4];
/// ips4o::partial_sort_unstable(&mut v, 2);
/// assert_eq!(v[..2], [-2, 4]);
/// ```
///
/// # Panics
/// If `k` is greater than the length. If `Ord` panics, and possibly if it is inconsistent. The
/// slice then still holds each element once.
///
/// # Memory
/// As [`sort_unstable`](crate::sort_unstable).
#[inline]
#[track_caller]
pub fn partial_sort_unstable<T>(v: &mut [T], k: usize)
where
    T: Ord,
{
    Sorter::new().partial_sort_unstable(v, k);
}

/// Like [`partial_sort_unstable`], by a comparator.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips4o::partial_sort_unstable_by(&mut v, 2, f64::total_cmp);
/// assert_eq!(v[..2], [-1.0, 0.5]);
/// ```
///
/// # Panics
/// If `k` is greater than the length. If the comparator panics, and possibly if it is inconsistent.
/// The slice then still holds each element once.
///
/// # Memory
/// As [`sort_unstable`](crate::sort_unstable).
#[inline]
#[track_caller]
pub fn partial_sort_unstable_by<T, F>(v: &mut [T], k: usize, compare: F)
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().partial_sort_unstable_by(v, k, compare);
}

/// Like [`partial_sort_unstable`], by a key that is made anew for each comparison.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// ips4o::partial_sort_unstable_by_key(&mut v, 2, |word| word.len());
/// assert_eq!(v[..2], ["one", "four"]);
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
    K: Ord,
    F: FnMut(&T) -> K,
{
    Sorter::new().partial_sort_unstable_by_key(v, k, key);
}

/// Like [`partial_sort_unstable`], in parallel.
///
/// ```
/// let mut v = [7, -2, 4];
/// ips4o::par_partial_sort_unstable(&mut v, 2);
/// assert_eq!(v[..2], [-2, 4]);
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
    T: Ord + Send + Sync,
{
    Sorter::new().par_partial_sort_unstable(v, k);
}

/// Like [`partial_sort_unstable_by`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips4o::par_partial_sort_unstable_by(&mut v, 2, f64::total_cmp);
/// assert_eq!(v[..2], [-1.0, 0.5]);
/// ```
///
/// # Panics
/// As [`partial_sort_unstable_by`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`partial_sort_unstable_by`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_sort_unstable_by<T, F>(v: &mut [T], k: usize, compare: F)
where
    T: Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_partial_sort_unstable_by(v, k, compare);
}

/// Like [`partial_sort_unstable_by_key`], in parallel.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// ips4o::par_partial_sort_unstable_by_key(&mut v, 2, |word| word.len());
/// assert_eq!(v[..2], ["one", "four"]);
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
    K: Ord,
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
        T: Ord,
    {
        let partial_sort = PartialSort::new(k, v.len());
        sequential::by_ord(&mut self.0, v, partial_sort);
    }

    /// See [`partial_sort_unstable_by`].
    #[inline]
    #[track_caller]
    pub fn partial_sort_unstable_by<T, F>(&mut self, v: &mut [T], k: usize, mut compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        let partial_sort = PartialSort::new(k, v.len());
        sequential::by_comparison(&mut self.0, v, partial_sort, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`partial_sort_unstable_by_key`].
    #[inline]
    #[track_caller]
    pub fn partial_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], k: usize, mut key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        let partial_sort = PartialSort::new(k, v.len());
        sequential::by_comparison(&mut self.0, v, partial_sort, move |a, b| key(a) < key(b));
    }

    /// See [`par_partial_sort_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_sort_unstable<T>(&mut self, v: &mut [T], k: usize)
    where
        T: Ord + Send + Sync,
    {
        let partial_sort = PartialSort::new(k, v.len());
        shared::by_ord(self.0.parallel(), v, partial_sort);
    }

    /// See [`par_partial_sort_unstable_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_sort_unstable_by<T, F>(&mut self, v: &mut [T], k: usize, compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        let partial_sort = PartialSort::new(k, v.len());
        shared::by_comparison(self.0.parallel(), v, partial_sort, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_partial_sort_unstable_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], k: usize, key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        let partial_sort = PartialSort::new(k, v.len());
        shared::by_comparison(self.0.parallel(), v, partial_sort, move |a, b| key(a) < key(b));
    }
}
