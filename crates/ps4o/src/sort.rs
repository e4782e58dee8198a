//! Sorting.

use crate::Sorter;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{StableSort, sequential};

/// Sorts `v`, and keeps equal elements in their order.
///
/// It makes O(n log n) comparisons, and O(n log r) if the slice consists of r long runs that rise
/// or fall.
/// Primitive integers are sorted by radix, in place.
///
/// ```
/// let mut v = [7, -2, 4];
/// ps4o::sort(&mut v);
/// assert_eq!(v, [-2, 4, 7]);
/// ```
///
/// # Panics
/// If memory runs out. If `Ord` panics, and possibly if it is inconsistent. The slice then still
/// holds each element once.
///
/// # Memory
/// One copy of the slice, and 2 MiB of buffers. Up to 256 elements, it allocates nothing.
#[inline]
pub fn sort<T>(v: &mut [T])
where
    T: Ord,
{
    Sorter::new().sort(v);
}

/// Sorts `v` by a comparator, and keeps equal elements in their order.
///
/// It makes O(n log n) comparisons, and O(n log r) if the slice consists of r long runs that rise
/// or fall.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ps4o::sort_by(&mut v, f64::total_cmp);
/// assert_eq!(v, [-1.0, 0.5, 2.5]);
/// ```
///
/// # Panics
/// If memory runs out. If the comparator panics, and possibly if it is inconsistent. The slice then
/// still holds each element once.
///
/// # Memory
/// One copy of the slice, and 2 MiB of buffers. Up to 256 elements, it allocates nothing.
#[inline]
pub fn sort_by<T, F>(v: &mut [T], compare: F)
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().sort_by(v, compare);
}

/// Sorts `v` by a key that is made anew for each comparison, and keeps equal elements in their
/// order.
///
/// It makes O(n log n) comparisons, and O(n log r) if the slice consists of r long runs that rise
/// or fall.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// ps4o::sort_by_key(&mut v, |word| word.len());
/// assert_eq!(v, ["one", "four", "three"]);
/// ```
///
/// # Panics
/// If memory runs out. If the key function panics, and possibly if it is inconsistent. The slice
/// then still holds each element once.
///
/// # Memory
/// One copy of the slice, and 2 MiB of buffers. Up to 256 elements, it allocates nothing.
#[inline]
pub fn sort_by_key<T, K, F>(v: &mut [T], key: F)
where
    K: Ord,
    F: FnMut(&T) -> K,
{
    Sorter::new().sort_by_key(v, key);
}

/// Like [`sort`], in parallel.
///
/// ```
/// let mut v = [7, -2, 4];
/// ps4o::par_sort(&mut v);
/// assert_eq!(v, [-2, 4, 7]);
/// ```
///
/// # Panics
/// As [`sort`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort<T>(v: &mut [T])
where
    T: Ord + Send + Sync,
{
    Sorter::new().par_sort(v);
}

/// Like [`sort_by`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ps4o::par_sort_by(&mut v, f64::total_cmp);
/// assert_eq!(v, [-1.0, 0.5, 2.5]);
/// ```
///
/// # Panics
/// As [`sort_by`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_by`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_by<T, F>(v: &mut [T], compare: F)
where
    T: Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_sort_by(v, compare);
}

/// Like [`sort_by_key`], in parallel.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// ps4o::par_sort_by_key(&mut v, |word| word.len());
/// assert_eq!(v, ["one", "four", "three"]);
/// ```
///
/// # Panics
/// As [`sort_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_by_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_by_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: Ord,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_sort_by_key(v, key);
}

impl Sorter {
    /// See [`sort`].
    #[inline]
    pub fn sort<T>(&mut self, v: &mut [T])
    where
        T: Ord,
    {
        sequential::by_ord(&mut self.0, v, StableSort);
    }

    /// See [`sort_by`].
    #[inline]
    pub fn sort_by<T, F>(&mut self, v: &mut [T], mut compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        sequential::by_comparison(&mut self.0, v, StableSort, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`sort_by_key`].
    #[inline]
    pub fn sort_by_key<T, K, F>(&mut self, v: &mut [T], mut key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        sequential::by_comparison(&mut self.0, v, StableSort, move |a, b| key(a) < key(b));
    }

    /// See [`par_sort`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort<T>(&mut self, v: &mut [T])
    where
        T: Ord + Send + Sync,
    {
        shared::by_ord(self.0.parallel(), v, StableSort);
    }

    /// See [`par_sort_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_by<T, F>(&mut self, v: &mut [T], compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        shared::by_comparison(self.0.parallel(), v, StableSort, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_sort_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        shared::by_comparison(self.0.parallel(), v, StableSort, move |a, b| key(a) < key(b));
    }
}
