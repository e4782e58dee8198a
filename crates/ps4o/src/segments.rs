//! Sorting many segments of one slice.

use crate::{Segments, Sorter};
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{CheckedSegments, sequential};

/// Sorts each of the [`Segments`] of `v`, which are given by offsets or by the length of a row. Equal elements keep their
/// order. The parallel form spreads the segments over its threads, however uneven they are.
///
/// ```
/// let mut v = [3, 1, 9, 8, 7, 2];
/// ps4o::sort_segments(&mut v, &[0, 2, 6]);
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
    T: Ord,
{
    Sorter::new().sort_segments(v, segments);
}

/// Like [`sort_segments`], by a comparator.
#[inline]
#[track_caller]
pub fn sort_segments_by<'s, T, F>(v: &mut [T], segments: impl Into<Segments<'s>>, compare: F)
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().sort_segments_by(v, segments, compare);
}

/// Like [`sort_segments`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_sort_segments<'s, T>(v: &mut [T], segments: impl Into<Segments<'s>>)
where
    T: Ord + Send + Sync,
{
    Sorter::new().par_sort_segments(v, segments);
}

/// Like [`sort_segments_by`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_sort_segments_by<'s, T, F>(v: &mut [T], segments: impl Into<Segments<'s>>, compare: F)
where
    T: Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_sort_segments_by(v, segments, compare);
}

impl Sorter {
    /// See [`sort_segments`].
    #[inline]
    #[track_caller]
    pub fn sort_segments<'s, T>(&mut self, v: &mut [T], segments: impl Into<Segments<'s>>)
    where
        T: Ord,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        sequential::by_ord(&mut self.0, v, operation);
    }

    /// See [`sort_segments_by`].
    #[inline]
    #[track_caller]
    pub fn sort_segments_by<'s, T, F>(
        &mut self,
        v: &mut [T],
        segments: impl Into<Segments<'s>>,
        mut compare: F,
    ) where
        F: FnMut(&T, &T) -> Ordering,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        sequential::by_comparison(&mut self.0, v, operation, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_sort_segments`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_sort_segments<'s, T>(&mut self, v: &mut [T], segments: impl Into<Segments<'s>>)
    where
        T: Ord + Send + Sync,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        shared::by_ord(self.0.parallel(), v, operation);
    }

    /// See [`par_sort_segments_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_sort_segments_by<'s, T, F>(
        &mut self,
        v: &mut [T],
        segments: impl Into<Segments<'s>>,
        compare: F,
    ) where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        let operation = CheckedSegments::new(segments.into(), v.len());
        shared::by_comparison(self.0.parallel(), v, operation, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }
}
