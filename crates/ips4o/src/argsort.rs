//! The sorted order as indices.

use crate::Sorter;
use alloc::vec::Vec;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Argsort, sequential};

/// Returns the indices of `v` in sorted order. Those of equal elements ascend.
///
/// ```
/// assert_eq!(ips4o::argsort(&[7, -2, 4]), [1, 2, 0]);
/// ```
///
/// # Panics
/// If `Ord` panics, and possibly if it is inconsistent.
///
/// # Memory
/// The result, 16 more bytes per element for primitive integers, and 2 MiB of buffers.
#[inline]
pub fn argsort<T>(v: &[T]) -> Vec<usize>
where
    T: Ord,
{
    Sorter::new().argsort(v)
}

/// Returns the indices of `v` in sorted order by a comparator. Those of equal elements ascend.
///
/// ```
/// assert_eq!(ips4o::argsort_by(&[2.5, -1.0, 0.5], f64::total_cmp), [1, 2, 0]);
/// ```
///
/// # Panics
/// If the comparator panics, and possibly if it is inconsistent.
///
/// # Memory
/// The result, and 2 MiB of buffers.
#[inline]
pub fn argsort_by<T, F>(v: &[T], compare: F) -> Vec<usize>
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().argsort_by(v, compare)
}

/// Returns the indices of `v` in sorted order by a key that is made or borrowed anew for each
/// comparison. Those of equal elements ascend.
///
/// ```
/// assert_eq!(ips4o::argsort_by_key(&["three", "one", "four"], |word| word.len()), [1, 2, 0]);
/// ```
///
/// # Panics
/// If the key function panics, and possibly if it is inconsistent.
///
/// # Memory
/// The result, and 2 MiB of buffers.
#[inline]
pub fn argsort_by_key<'v, T, K, F>(v: &'v [T], key: F) -> Vec<usize>
where
    K: Ord,
    F: FnMut(&'v T) -> K,
{
    Sorter::new().argsort_by_key(v, key)
}

/// Like [`argsort`], in parallel.
///
/// ```
/// assert_eq!(ips4o::par_argsort(&[7, -2, 4]), [1, 2, 0]);
/// ```
///
/// # Panics
/// As [`argsort`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`argsort`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_argsort<T>(v: &[T]) -> Vec<usize>
where
    T: Ord + Sync,
{
    Sorter::new().par_argsort(v)
}

/// Like [`argsort_by`], in parallel.
///
/// ```
/// assert_eq!(ips4o::par_argsort_by(&[2.5, -1.0, 0.5], f64::total_cmp), [1, 2, 0]);
/// ```
///
/// # Panics
/// As [`argsort_by`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`argsort_by`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_argsort_by<T, F>(v: &[T], compare: F) -> Vec<usize>
where
    T: Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_argsort_by(v, compare)
}

/// Like [`argsort_by_key`], in parallel.
///
/// ```
/// assert_eq!(ips4o::par_argsort_by_key(&["three", "one", "four"], |word| word.len()), [1, 2, 0]);
/// ```
///
/// # Panics
/// As [`argsort_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`argsort_by_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_argsort_by_key<'v, T, K, F>(v: &'v [T], key: F) -> Vec<usize>
where
    T: Sync,
    K: Ord,
    F: Fn(&'v T) -> K + Sync,
{
    Sorter::new().par_argsort_by_key(v, key)
}

impl Sorter {
    /// See [`argsort`].
    #[inline]
    pub fn argsort<T>(&mut self, v: &[T]) -> Vec<usize>
    where
        T: Ord,
    {
        sequential::rank_by_ord(&mut self.0, v, Argsort)
    }

    /// See [`argsort_by`].
    #[inline]
    pub fn argsort_by<T, F>(&mut self, v: &[T], mut compare: F) -> Vec<usize>
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        sequential::rank_by_comparison(&mut self.0, v, Argsort, move |a, b| {
            compare(a, b) == Ordering::Less
        })
    }

    /// See [`argsort_by_key`].
    #[inline]
    pub fn argsort_by_key<'v, T, K, F>(&mut self, v: &'v [T], mut key: F) -> Vec<usize>
    where
        K: Ord,
        F: FnMut(&'v T) -> K,
    {
        sequential::rank_by_comparison(&mut self.0, v, Argsort, move |a, b| key(a) < key(b))
    }

    /// See [`par_argsort`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort<T>(&mut self, v: &[T]) -> Vec<usize>
    where
        T: Ord + Sync,
    {
        shared::rank_by_ord(self.0.parallel(), v, Argsort)
    }

    /// See [`par_argsort_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_by<T, F>(&mut self, v: &[T], compare: F) -> Vec<usize>
    where
        T: Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        shared::rank_by_comparison(self.0.parallel(), v, Argsort, move |a, b| {
            compare(a, b) == Ordering::Less
        })
    }

    /// See [`par_argsort_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_by_key<'v, T, K, F>(&mut self, v: &'v [T], key: F) -> Vec<usize>
    where
        T: Sync,
        K: Ord,
        F: Fn(&'v T) -> K + Sync,
    {
        shared::rank_by_comparison(self.0.parallel(), v, Argsort, move |a, b| key(a) < key(b))
    }
}
