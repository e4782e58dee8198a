//! The sorted order as indices.

use crate::{RadixKey, Sorter};
use alloc::vec::Vec;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Argsort, sequential};

/// Returns the indices of `v` in sorted order. Those of equal elements ascend.
///
/// ```
/// assert_eq!(ips2ra::argsort(&[2.5, -1.0, 0.5]), [1, 2, 0]);
/// ```
///
/// # Panics
/// If a [`RadixKey`] of your own panics, and possibly if it is inconsistent.
///
/// # Memory
/// 24 bytes per element with the result, and 2 MiB of buffers.
#[inline]
pub fn argsort<T>(v: &[T]) -> Vec<usize>
where
    T: RadixKey,
{
    Sorter::new().argsort(v)
}

/// Returns the indices of `v` in sorted order by the key that `key` makes or borrows. Those of
/// equal elements ascend.
///
/// ```
/// assert_eq!(ips2ra::argsort_by_key(&[(3, 'a'), (1, 'b'), (2, 'c')], |row| row.0), [1, 2, 0]);
/// ```
///
/// # Panics
/// If the key function panics, and possibly if it is inconsistent.
///
/// # Memory
/// 24 bytes per element with the result, and 2 MiB of buffers.
#[inline]
pub fn argsort_by_key<'v, T, K, F>(v: &'v [T], key: F) -> Vec<usize>
where
    K: RadixKey,
    F: FnMut(&'v T) -> K,
{
    Sorter::new().argsort_by_key(v, key)
}

/// Like [`argsort`], in parallel.
///
/// ```
/// assert_eq!(ips2ra::par_argsort(&[2.5, -1.0, 0.5]), [1, 2, 0]);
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
    T: RadixKey + Sync,
{
    Sorter::new().par_argsort(v)
}

/// Like [`argsort_by_key`], in parallel.
///
/// ```
/// assert_eq!(ips2ra::par_argsort_by_key(&[(3, 'a'), (1, 'b'), (2, 'c')], |row| row.0), [1, 2, 0]);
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
    K: RadixKey,
    F: Fn(&'v T) -> K + Sync,
{
    Sorter::new().par_argsort_by_key(v, key)
}

impl Sorter {
    /// See [`argsort`].
    #[inline]
    pub fn argsort<T>(&mut self, v: &[T]) -> Vec<usize>
    where
        T: RadixKey,
    {
        sequential::rank_by_key(&mut self.0, v, Argsort, |item| item)
    }

    /// See [`argsort_by_key`].
    #[inline]
    pub fn argsort_by_key<'v, T, K, F>(&mut self, v: &'v [T], key: F) -> Vec<usize>
    where
        K: RadixKey,
        F: FnMut(&'v T) -> K,
    {
        sequential::rank_by_key(&mut self.0, v, Argsort, key)
    }

    /// See [`par_argsort`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort<T>(&mut self, v: &[T]) -> Vec<usize>
    where
        T: RadixKey + Sync,
    {
        shared::rank_by_key(self.0.parallel(), v, Argsort, |item| item)
    }

    /// See [`par_argsort_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_by_key<'v, T, K, F>(&mut self, v: &'v [T], key: F) -> Vec<usize>
    where
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
    {
        shared::rank_by_key(self.0.parallel(), v, Argsort, key)
    }
}
