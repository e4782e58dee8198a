//! Selection.

use crate::Sorter;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Select, sequential};

/// Puts at `index` the element that sorting would, with none greater before it and none less after
/// it. Returns those three parts.
///
/// It takes linear time on average, and O(n log n) at worst.
///
/// ```
/// let mut v = [7, -2, 4];
/// let (_, median, _) = ips4o::select_nth_unstable(&mut v, 1);
/// assert_eq!(*median, 4);
/// ```
///
/// # Panics
/// If `index` is not below the length. If `Ord` panics, and possibly if it is inconsistent. The
/// slice then still holds each element once.
///
/// # Memory
/// At most that of [`sort_unstable`](crate::sort_unstable), and usually none.
#[inline]
#[track_caller]
pub fn select_nth_unstable<T>(v: &mut [T], index: usize) -> (&mut [T], &mut T, &mut [T])
where
    T: Ord,
{
    Sorter::new().select_nth_unstable(v, index)
}

/// Like [`select_nth_unstable`], by a comparator.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// let (_, median, _) = ips4o::select_nth_unstable_by(&mut v, 1, f64::total_cmp);
/// assert_eq!(*median, 0.5);
/// ```
///
/// # Panics
/// If `index` is not below the length. If the comparator panics, and possibly if it is
/// inconsistent. The slice then still holds each element once.
///
/// # Memory
/// At most that of [`sort_unstable`](crate::sort_unstable), and usually none.
#[inline]
#[track_caller]
pub fn select_nth_unstable_by<T, F>(
    v: &mut [T],
    index: usize,
    compare: F,
) -> (&mut [T], &mut T, &mut [T])
where
    F: FnMut(&T, &T) -> Ordering,
{
    Sorter::new().select_nth_unstable_by(v, index, compare)
}

/// Like [`select_nth_unstable`], by a key that is made anew for each comparison.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// let (_, median, _) = ips4o::select_nth_unstable_by_key(&mut v, 1, |word| word.len());
/// assert_eq!(*median, "four");
/// ```
///
/// # Panics
/// If `index` is not below the length. If the key function panics, and possibly if it is
/// inconsistent. The slice then still holds each element once.
///
/// # Memory
/// At most that of [`sort_unstable`](crate::sort_unstable), and usually none.
#[inline]
#[track_caller]
pub fn select_nth_unstable_by_key<T, K, F>(
    v: &mut [T],
    index: usize,
    key: F,
) -> (&mut [T], &mut T, &mut [T])
where
    K: Ord,
    F: FnMut(&T) -> K,
{
    Sorter::new().select_nth_unstable_by_key(v, index, key)
}

/// Like [`select_nth_unstable`], in parallel.
///
/// ```
/// let mut v = [7, -2, 4];
/// let (_, median, _) = ips4o::par_select_nth_unstable(&mut v, 1);
/// assert_eq!(*median, 4);
/// ```
///
/// # Panics
/// As [`select_nth_unstable`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`select_nth_unstable`], once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_nth_unstable<T>(v: &mut [T], index: usize) -> (&mut [T], &mut T, &mut [T])
where
    T: Ord + Send + Sync,
{
    Sorter::new().par_select_nth_unstable(v, index)
}

/// Like [`select_nth_unstable_by`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// let (_, median, _) = ips4o::par_select_nth_unstable_by(&mut v, 1, f64::total_cmp);
/// assert_eq!(*median, 0.5);
/// ```
///
/// # Panics
/// As [`select_nth_unstable_by`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`select_nth_unstable_by`], once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_nth_unstable_by<T, F>(
    v: &mut [T],
    index: usize,
    compare: F,
) -> (&mut [T], &mut T, &mut [T])
where
    T: Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().par_select_nth_unstable_by(v, index, compare)
}

/// Like [`select_nth_unstable_by_key`], in parallel.
///
/// ```
/// let mut v = ["three", "one", "four"];
/// let (_, median, _) = ips4o::par_select_nth_unstable_by_key(&mut v, 1, |word| word.len());
/// assert_eq!(*median, "four");
/// ```
///
/// # Panics
/// As [`select_nth_unstable_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`select_nth_unstable_by_key`], once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_nth_unstable_by_key<T, K, F>(
    v: &mut [T],
    index: usize,
    key: F,
) -> (&mut [T], &mut T, &mut [T])
where
    T: Send + Sync,
    K: Ord,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_select_nth_unstable_by_key(v, index, key)
}

impl Sorter {
    /// See [`select_nth_unstable`].
    #[inline]
    #[track_caller]
    pub fn select_nth_unstable<'v, T>(
        &mut self,
        v: &'v mut [T],
        index: usize,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        T: Ord,
    {
        let select = Select::new(index, v.len());
        sequential::by_ord(&mut self.0, v, select);
        select.split(v)
    }

    /// See [`select_nth_unstable_by`].
    #[inline]
    #[track_caller]
    pub fn select_nth_unstable_by<'v, T, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        mut compare: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        F: FnMut(&T, &T) -> Ordering,
    {
        let select = Select::new(index, v.len());
        sequential::by_comparison(&mut self.0, v, select, move |a, b| {
            compare(a, b) == Ordering::Less
        });
        select.split(v)
    }

    /// See [`select_nth_unstable_by_key`].
    #[inline]
    #[track_caller]
    pub fn select_nth_unstable_by_key<'v, T, K, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        mut key: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        let select = Select::new(index, v.len());
        sequential::by_comparison(&mut self.0, v, select, move |a, b| key(a) < key(b));
        select.split(v)
    }

    /// See [`par_select_nth_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_nth_unstable<'v, T>(
        &mut self,
        v: &'v mut [T],
        index: usize,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        T: Ord + Send + Sync,
    {
        let select = Select::new(index, v.len());
        shared::by_ord(self.0.parallel(), v, select);
        select.split(v)
    }

    /// See [`par_select_nth_unstable_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_nth_unstable_by<'v, T, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        compare: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        let select = Select::new(index, v.len());
        shared::by_comparison(self.0.parallel(), v, select, move |a, b| {
            compare(a, b) == Ordering::Less
        });
        select.split(v)
    }

    /// See [`par_select_nth_unstable_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_nth_unstable_by_key<'v, T, K, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        key: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        let select = Select::new(index, v.len());
        shared::by_comparison(self.0.parallel(), v, select, move |a, b| key(a) < key(b));
        select.split(v)
    }
}
