//! The least elements, as indices.

use crate::{RadixKey, Sorter};
use alloc::vec::Vec;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{PartialArgsort, sequential};

/// Returns the first `k` indices of [`argsort`](crate::argsort), in one pass over `v`.
///
/// ```
/// assert_eq!(ips2ra::partial_argsort(&[7, 3, 9, 3], 2), [1, 3]);
/// ```
///
/// # Panics
/// If `k` is greater than the length. Otherwise as [`argsort`](crate::argsort).
///
/// # Memory
/// It grows with `k`, and not with the slice: that of [`argsort`](crate::argsort) on at most `32 * k + 300` elements, for
/// each thread.
#[inline]
#[track_caller]
pub fn partial_argsort<T>(v: &[T], k: usize) -> Vec<usize>
where
    T: RadixKey,
{
    Sorter::new().partial_argsort(v, k)
}

/// Like [`partial_argsort`], by the key that `key` makes.
#[inline]
#[track_caller]
pub fn partial_argsort_by_key<'v, T, K, F>(v: &'v [T], k: usize, key: F) -> Vec<usize>
where
    K: RadixKey,
    F: FnMut(&'v T) -> K,
{
    Sorter::new().partial_argsort_by_key(v, k, key)
}

/// Like [`partial_argsort`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_argsort<T>(v: &[T], k: usize) -> Vec<usize>
where
    T: RadixKey + Sync,
{
    Sorter::new().par_partial_argsort(v, k)
}

/// Like [`partial_argsort_by_key`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_argsort_by_key<'v, T, K, F>(v: &'v [T], k: usize, key: F) -> Vec<usize>
where
    T: Sync,
    K: RadixKey,
    F: Fn(&'v T) -> K + Sync,
{
    Sorter::new().par_partial_argsort_by_key(v, k, key)
}

impl Sorter {
    /// See [`partial_argsort`].
    #[inline]
    #[track_caller]
    pub fn partial_argsort<T>(&mut self, v: &[T], k: usize) -> Vec<usize>
    where
        T: RadixKey,
    {
        let operation = PartialArgsort::new(k, v.len());
        sequential::rank_by_key(&mut self.0, v, operation, |item| item)
    }

    /// See [`partial_argsort_by_key`].
    #[inline]
    #[track_caller]
    pub fn partial_argsort_by_key<'v, T, K, F>(
        &mut self,
        v: &'v [T],
        k: usize,
        key: F,
    ) -> Vec<usize>
    where
        K: RadixKey,
        F: FnMut(&'v T) -> K,
    {
        let operation = PartialArgsort::new(k, v.len());
        sequential::rank_by_key(&mut self.0, v, operation, key)
    }

    /// See [`par_partial_argsort`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_argsort<T>(&mut self, v: &[T], k: usize) -> Vec<usize>
    where
        T: RadixKey + Sync,
    {
        let operation = PartialArgsort::new(k, v.len());
        shared::rank_by_key(self.0.parallel(), v, operation, |item| item)
    }

    /// See [`par_partial_argsort_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_argsort_by_key<'v, T, K, F>(
        &mut self,
        v: &'v [T],
        k: usize,
        key: F,
    ) -> Vec<usize>
    where
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
    {
        let operation = PartialArgsort::new(k, v.len());
        shared::rank_by_key(self.0.parallel(), v, operation, key)
    }
}
