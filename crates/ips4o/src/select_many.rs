//! Selecting many ranks at once.

use crate::Sorter;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{SelectMany, sequential};

/// Puts at each of `ranks` the element that sorting would, with none greater before it and none less after it. The ranks may
/// come in any order, and repeat.
///
/// It takes O(n log r) time for r ranks on average, because it enters only the parts that hold a rank.
///
/// ```
/// let mut v = [50, 10, 40, 20, 30];
/// ips4o::select_many_unstable(&mut v, &[3, 1]);
/// assert_eq!((v[1], v[3]), (20, 40));
/// ```
///
/// # Panics
/// If a rank is not below the length, before anything moves. Otherwise as [`sort_unstable`](crate::sort_unstable).
///
/// # Memory
/// A copy of the ranks, and at most that of [`sort_unstable`](crate::sort_unstable).
#[inline]
#[track_caller]
pub fn select_many_unstable<T>(v: &mut [T], ranks: &[usize])
where
    T: Ord,
{
    Sorter::new().select_many_unstable(v, ranks);
}

/// Like [`select_many_unstable`], by a comparator.
#[inline]
#[track_caller]
pub fn select_many_unstable_by<T, F>(v: &mut [T], ranks: &[usize], compare: F)
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().select_many_unstable_by(v, ranks, compare);
}

/// Like [`select_many_unstable`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_many_unstable<T>(v: &mut [T], ranks: &[usize])
where
    T: Ord + Send + Sync,
{
    Sorter::new().par_select_many_unstable(v, ranks);
}

/// Like [`select_many_unstable_by`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_many_unstable_by<T, F>(v: &mut [T], ranks: &[usize], compare: F)
where
    T: Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_select_many_unstable_by(v, ranks, compare);
}

impl Sorter {
    /// See [`select_many_unstable`].
    #[inline]
    #[track_caller]
    pub fn select_many_unstable<T>(&mut self, v: &mut [T], ranks: &[usize])
    where
        T: Ord,
    {
        let operation = SelectMany::new(ranks, v.len());
        sequential::by_ord(&mut self.0, v, operation);
    }

    /// See [`select_many_unstable_by`].
    #[inline]
    #[track_caller]
    pub fn select_many_unstable_by<T, F>(&mut self, v: &mut [T], ranks: &[usize], mut compare: F)
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        let operation = SelectMany::new(ranks, v.len());
        sequential::by_comparison(&mut self.0, v, operation, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_select_many_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_many_unstable<T>(&mut self, v: &mut [T], ranks: &[usize])
    where
        T: Ord + Send + Sync,
    {
        let operation = SelectMany::new(ranks, v.len());
        shared::by_ord(self.0.parallel(), v, operation);
    }

    /// See [`par_select_many_unstable_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_many_unstable_by<T, F>(&mut self, v: &mut [T], ranks: &[usize], compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        let operation = SelectMany::new(ranks, v.len());
        shared::by_comparison(self.0.parallel(), v, operation, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }
}
