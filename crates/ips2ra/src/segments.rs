//! Sorting many segments of one slice.

use crate::{RadixKey, Segments, Sorter};
use alloc::vec::Vec;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{CheckedSegments, sequential};

/// Sorts each of the [`Segments`] of `v`, which are given by offsets or by the length of a row. Equal elements keep their
/// order. The parallel form spreads the segments over its threads, however uneven they are.
///
/// ```
/// let mut v = [3, 1, 9, 8, 7, 2];
/// ips2ra::sort_segments(&mut v, &[0, 2, 6]);
/// assert_eq!(v, [1, 3, 2, 7, 8, 9]);
/// ```
///
/// # Panics
/// If the segments do not fit the slice, before anything moves. Otherwise as [`sort`](crate::sort).
///
/// # Memory
/// That of [`sort`](crate::sort) on the longest segment, for each thread.
#[inline]
#[track_caller]
pub fn sort_segments<'s, T>(v: &mut [T], segments: impl Into<Segments<'s>>)
where
    T: RadixKey,
{
    Sorter::new().sort_segments(v, segments);
}

/// Like [`sort_segments`], by the key that `key` makes.
#[inline]
#[track_caller]
pub fn sort_segments_by_key<'s, T, K, F>(v: &mut [T], segments: impl Into<Segments<'s>>, key: F)
where
    K: RadixKey,
    F: FnMut(&T) -> K,
{
    Sorter::new().sort_segments_by_key(v, segments, key);
}

/// Like [`sort_segments`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_sort_segments<'s, T>(v: &mut [T], segments: impl Into<Segments<'s>>)
where
    T: RadixKey + Send + Sync,
{
    Sorter::new().par_sort_segments(v, segments);
}

/// Like [`sort_segments_by_key`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_sort_segments_by_key<'s, T, K, F>(v: &mut [T], segments: impl Into<Segments<'s>>, key: F)
where
    T: Send + Sync,
    K: RadixKey,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_sort_segments_by_key(v, segments, key);
}

/// Returns the indices of `v`, with those of each of the [`Segments`] in sorted order. They count from the start of `v`,
/// and those of equal elements ascend.
///
/// ```
/// assert_eq!(ips2ra::argsort_segments(&[3, 1, 9, 8], 2), [1, 0, 3, 2]);
/// ```
///
/// # Panics
/// If the segments do not fit the slice. Otherwise as [`argsort`](crate::argsort).
///
/// # Memory
/// At most that of [`argsort`](crate::argsort).
#[inline]
#[track_caller]
pub fn argsort_segments<'s, T>(v: &[T], segments: impl Into<Segments<'s>>) -> Vec<usize>
where
    T: RadixKey,
{
    Sorter::new().argsort_segments(v, segments)
}

/// Like [`argsort_segments`], by the key that `key` makes.
#[inline]
#[track_caller]
pub fn argsort_segments_by_key<'v, 's, T, K, F>(
    v: &'v [T],
    segments: impl Into<Segments<'s>>,
    key: F,
) -> Vec<usize>
where
    K: RadixKey,
    F: FnMut(&'v T) -> K,
{
    Sorter::new().argsort_segments_by_key(v, segments, key)
}

/// Like [`argsort_segments`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_argsort_segments<'s, T>(v: &[T], segments: impl Into<Segments<'s>>) -> Vec<usize>
where
    T: RadixKey + Sync,
{
    Sorter::new().par_argsort_segments(v, segments)
}

/// Like [`argsort_segments_by_key`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_argsort_segments_by_key<'v, 's, T, K, F>(
    v: &'v [T],
    segments: impl Into<Segments<'s>>,
    key: F,
) -> Vec<usize>
where
    T: Sync,
    K: RadixKey,
    F: Fn(&'v T) -> K + Sync,
{
    Sorter::new().par_argsort_segments_by_key(v, segments, key)
}

impl Sorter {
    /// See [`sort_segments`].
    #[inline]
    #[track_caller]
    pub fn sort_segments<'s, T>(&mut self, v: &mut [T], segments: impl Into<Segments<'s>>)
    where
        T: RadixKey,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        sequential::by_radix(&mut self.0, v, operation);
    }

    /// See [`sort_segments_by_key`].
    #[inline]
    #[track_caller]
    pub fn sort_segments_by_key<'s, T, K, F>(
        &mut self,
        v: &mut [T],
        segments: impl Into<Segments<'s>>,
        key: F,
    ) where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        sequential::by_key(&mut self.0, v, operation, key);
    }

    /// See [`par_sort_segments`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_sort_segments<'s, T>(&mut self, v: &mut [T], segments: impl Into<Segments<'s>>)
    where
        T: RadixKey + Send + Sync,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        shared::by_radix(self.0.parallel(), v, operation);
    }

    /// See [`par_sort_segments_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_sort_segments_by_key<'s, T, K, F>(
        &mut self,
        v: &mut [T],
        segments: impl Into<Segments<'s>>,
        key: F,
    ) where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        shared::by_key(self.0.parallel(), v, operation, key);
    }

    /// See [`argsort_segments`].
    #[inline]
    #[track_caller]
    pub fn argsort_segments<'s, T>(
        &mut self,
        v: &[T],
        segments: impl Into<Segments<'s>>,
    ) -> Vec<usize>
    where
        T: RadixKey,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        sequential::rank_by_key(&mut self.0, v, operation, |item| item)
    }

    /// See [`argsort_segments_by_key`].
    #[inline]
    #[track_caller]
    pub fn argsort_segments_by_key<'v, 's, T, K, F>(
        &mut self,
        v: &'v [T],
        segments: impl Into<Segments<'s>>,
        key: F,
    ) -> Vec<usize>
    where
        K: RadixKey,
        F: FnMut(&'v T) -> K,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        sequential::rank_by_key(&mut self.0, v, operation, key)
    }

    /// See [`par_argsort_segments`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_argsort_segments<'s, T>(
        &mut self,
        v: &[T],
        segments: impl Into<Segments<'s>>,
    ) -> Vec<usize>
    where
        T: RadixKey + Sync,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        shared::rank_by_key(self.0.parallel(), v, operation, |item| item)
    }

    /// See [`par_argsort_segments_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_argsort_segments_by_key<'v, 's, T, K, F>(
        &mut self,
        v: &'v [T],
        segments: impl Into<Segments<'s>>,
        key: F,
    ) -> Vec<usize>
    where
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        shared::rank_by_key(self.0.parallel(), v, operation, key)
    }
}
