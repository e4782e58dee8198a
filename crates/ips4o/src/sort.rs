//! Sorting.

use crate::Sorter;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Sort, sequential};

/// Sorts `v` in place. Equal elements may be reordered.
///
/// It makes O(n log n) comparisons, and O(n) if the slice is sorted, reversed, or a few long runs. Plain
/// integers are sorted by radix.
///
/// ```
/// let mut v = [7, -2, 4];
/// ips4o::sort_unstable(&mut v);
/// assert_eq!(v, [-2, 4, 7]);
/// ```
///
/// # Panics
/// If `Ord` panics, and possibly if it is inconsistent. The slice then still holds each element
/// once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable<T>(v: &mut [T])
where
    T: Ord,
{
    Sorter::new().sort_unstable(v);
}

/// Sorts `v` in place by a comparator. Equal elements may be reordered.
///
/// It makes O(n log n) comparisons, and O(n) if the slice is sorted, reversed, or a few long runs.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips4o::sort_unstable_by(&mut v, f64::total_cmp);
/// assert_eq!(v, [-1.0, 0.5, 2.5]);
/// ```
///
/// # Panics
/// If the comparator panics, and possibly if it is inconsistent. The slice then still holds each
/// element once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable_by<T, F>(v: &mut [T], compare: F)
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().sort_unstable_by(v, compare);
}

/// Sorts `v` in place by a key that is made anew for each comparison. Equal elements may be
/// reordered.
///
/// It makes O(n log n) comparisons, and O(n) if the slice is sorted, reversed, or a few long runs.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// ips4o::sort_unstable_by_key(&mut v, |word| word.len());
/// assert_eq!(v, ["one", "four", "three"]);
/// ```
///
/// # Panics
/// If the key function panics, and possibly if it is inconsistent. The slice then still holds each
/// element once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable_by_key<T, K, F>(v: &mut [T], key: F)
where
    K: Ord,
    F: FnMut(&T) -> K,
{
    Sorter::new().sort_unstable_by_key(v, key);
}

/// Like [`sort_unstable`], in parallel.
///
/// ```
/// let mut v = [7, -2, 4];
/// ips4o::par_sort_unstable(&mut v);
/// assert_eq!(v, [-2, 4, 7]);
/// ```
///
/// # Panics
/// As [`sort_unstable`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable<T>(v: &mut [T])
where
    T: Ord + Send + Sync,
{
    Sorter::new().par_sort_unstable(v);
}

/// Like [`sort_unstable_by`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips4o::par_sort_unstable_by(&mut v, f64::total_cmp);
/// assert_eq!(v, [-1.0, 0.5, 2.5]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_by`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_by<T, F>(v: &mut [T], compare: F)
where
    T: Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_sort_unstable_by(v, compare);
}

/// Like [`sort_unstable_by_key`], in parallel.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// ips4o::par_sort_unstable_by_key(&mut v, |word| word.len());
/// assert_eq!(v, ["one", "four", "three"]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_by_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_by_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: Ord,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_sort_unstable_by_key(v, key);
}

impl Sorter {
    /// See [`sort_unstable`].
    #[inline]
    pub fn sort_unstable<T>(&mut self, v: &mut [T])
    where
        T: Ord,
    {
        sequential::by_ord(&mut self.0, v, Sort);
    }

    /// See [`sort_unstable_by`].
    #[inline]
    pub fn sort_unstable_by<T, F>(&mut self, v: &mut [T], mut compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        sequential::by_comparison(&mut self.0, v, Sort, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`sort_unstable_by_key`].
    #[inline]
    pub fn sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], mut key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        sequential::by_comparison(&mut self.0, v, Sort, move |a, b| key(a) < key(b));
    }

    /// See [`par_sort_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable<T>(&mut self, v: &mut [T])
    where
        T: Ord + Send + Sync,
    {
        shared::by_ord(self.0.parallel(), v, Sort);
    }

    /// See [`par_sort_unstable_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_by<T, F>(&mut self, v: &mut [T], compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        shared::by_comparison(self.0.parallel(), v, Sort, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_sort_unstable_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        shared::by_comparison(self.0.parallel(), v, Sort, move |a, b| key(a) < key(b));
    }
}
