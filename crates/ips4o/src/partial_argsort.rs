//! The least elements, as indices.

use crate::Sorter;
use alloc::vec::Vec;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{PartialArgsort, sequential};

/// Returns the first `k` indices of [`argsort`](crate::argsort), in one pass over `v`.
///
/// ```
/// assert_eq!(ips4o::partial_argsort(&[7, 3, 9, 3], 2), [1, 3]);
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
    T: Ord,
{
    Sorter::new().partial_argsort(v, k)
}

/// Like [`partial_argsort`], by a comparator.
#[inline]
#[track_caller]
pub fn partial_argsort_by<'v, T, F>(v: &'v [T], k: usize, compare: F) -> Vec<usize>
where
    F: FnMut(&'v T, &'v T) -> Ordering,
{
    Sorter::new().partial_argsort_by(v, k, compare)
}

/// Like [`partial_argsort`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_argsort<T>(v: &[T], k: usize) -> Vec<usize>
where
    T: Ord + Sync,
{
    Sorter::new().par_partial_argsort(v, k)
}

/// Like [`partial_argsort_by`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_argsort_by<'v, T, F>(v: &'v [T], k: usize, compare: F) -> Vec<usize>
where
    T: Sync,
    F: Fn(&'v T, &'v T) -> Ordering + Sync,
{
    Sorter::new().par_partial_argsort_by(v, k, compare)
}

impl Sorter {
    /// See [`partial_argsort`].
    #[inline]
    #[track_caller]
    pub fn partial_argsort<T>(&mut self, v: &[T], k: usize) -> Vec<usize>
    where
        T: Ord,
    {
        let operation = PartialArgsort::new(k, v.len());
        sequential::rank_by_ord(&mut self.0, v, operation)
    }

    /// See [`partial_argsort_by`].
    #[inline]
    #[track_caller]
    pub fn partial_argsort_by<'v, T, F>(
        &mut self,
        v: &'v [T],
        k: usize,
        mut compare: F,
    ) -> Vec<usize>
    where
        F: FnMut(&'v T, &'v T) -> Ordering,
    {
        let operation = PartialArgsort::new(k, v.len());
        sequential::rank_by_comparison(&mut self.0, v, operation, move |a, b| {
            compare(a, b) == Ordering::Less
        })
    }

    /// See [`par_partial_argsort`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_argsort<T>(&mut self, v: &[T], k: usize) -> Vec<usize>
    where
        T: Ord + Sync,
    {
        let operation = PartialArgsort::new(k, v.len());
        shared::rank_by_ord(self.0.parallel(), v, operation)
    }

    /// See [`par_partial_argsort_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_argsort_by<'v, T, F>(
        &mut self,
        v: &'v [T],
        k: usize,
        compare: F,
    ) -> Vec<usize>
    where
        T: Sync,
        F: Fn(&'v T, &'v T) -> Ordering + Sync,
    {
        let operation = PartialArgsort::new(k, v.len());
        shared::rank_by_comparison(self.0.parallel(), v, operation, move |a, b| {
            compare(a, b) == Ordering::Less
        })
    }
}
