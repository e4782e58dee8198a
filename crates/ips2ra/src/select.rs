//! Selection.

use crate::{RadixKey, Sorter};
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Select, sequential};

/// Puts at `index` the element that sorting would, with none greater before it and none less after
/// it. Returns those three parts.
///
/// It takes linear time on average, and O(n log n) at worst.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// let (_, median, _) = ips2ra::select_nth_unstable(&mut v, 1);
/// assert_eq!(*median, 0.5);
/// ```
///
/// # Panics
/// If `index` is not below the length. If a [`RadixKey`] of your own panics, and possibly if it is
/// inconsistent. The slice then still holds each element once.
///
/// # Memory
/// At most that of [`sort_unstable`](crate::sort_unstable), and usually none.
#[inline]
#[track_caller]
pub fn select_nth_unstable<T>(v: &mut [T], index: usize) -> (&mut [T], &mut T, &mut [T])
where
    T: RadixKey,
{
    Sorter::new().select_nth_unstable(v, index)
}

/// Like [`select_nth_unstable`], by the key that `key` makes.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (2, 'c')];
/// let (_, median, _) = ips2ra::select_nth_unstable_by_key(&mut v, 1, |row| row.0);
/// assert_eq!(*median, (2, 'c'));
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
    K: RadixKey,
    F: FnMut(&T) -> K,
{
    Sorter::new().select_nth_unstable_by_key(v, index, key)
}

/// Like [`select_nth_unstable`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// let (_, median, _) = ips2ra::par_select_nth_unstable(&mut v, 1);
/// assert_eq!(*median, 0.5);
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
    T: RadixKey + Send + Sync,
{
    Sorter::new().par_select_nth_unstable(v, index)
}

/// Like [`select_nth_unstable_by_key`], in parallel.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (2, 'c')];
/// let (_, median, _) = ips2ra::par_select_nth_unstable_by_key(&mut v, 1, |row| row.0);
/// assert_eq!(*median, (2, 'c'));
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
    K: RadixKey,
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
        T: RadixKey,
    {
        let select = Select::new(index, v.len());
        sequential::by_radix(&mut self.0, v, select);
        select.split(v)
    }

    /// See [`select_nth_unstable_by_key`].
    #[inline]
    #[track_caller]
    pub fn select_nth_unstable_by_key<'v, T, K, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        key: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        let select = Select::new(index, v.len());
        sequential::by_key(&mut self.0, v, select, key);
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
        T: RadixKey + Send + Sync,
    {
        let select = Select::new(index, v.len());
        shared::by_radix(self.0.parallel(), v, select);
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
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        let select = Select::new(index, v.len());
        shared::by_key(self.0.parallel(), v, select, key);
        select.split(v)
    }
}
