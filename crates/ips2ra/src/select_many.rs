//! Selecting many ranks at once.

use crate::{RadixKey, Sorter};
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
/// ips2ra::select_many_unstable(&mut v, &[3, 1]);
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
    T: RadixKey,
{
    Sorter::new().select_many_unstable(v, ranks);
}

/// Like [`select_many_unstable`], by the key that `key` makes.
#[inline]
#[track_caller]
pub fn select_many_unstable_by_key<T, K, F>(v: &mut [T], ranks: &[usize], key: F)
where
    K: RadixKey,
    F: FnMut(&T) -> K,
{
    Sorter::new().select_many_unstable_by_key(v, ranks, key);
}

/// Like [`select_many_unstable`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_many_unstable<T>(v: &mut [T], ranks: &[usize])
where
    T: RadixKey + Send + Sync,
{
    Sorter::new().par_select_many_unstable(v, ranks);
}

/// Like [`select_many_unstable_by_key`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_many_unstable_by_key<T, K, F>(v: &mut [T], ranks: &[usize], key: F)
where
    T: Send + Sync,
    K: RadixKey,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_select_many_unstable_by_key(v, ranks, key);
}

impl Sorter {
    /// See [`select_many_unstable`].
    #[inline]
    #[track_caller]
    pub fn select_many_unstable<T>(&mut self, v: &mut [T], ranks: &[usize])
    where
        T: RadixKey,
    {
        let operation = SelectMany::new(ranks, v.len());
        sequential::by_radix(&mut self.0, v, operation);
    }

    /// See [`select_many_unstable_by_key`].
    #[inline]
    #[track_caller]
    pub fn select_many_unstable_by_key<T, K, F>(&mut self, v: &mut [T], ranks: &[usize], key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        let operation = SelectMany::new(ranks, v.len());
        sequential::by_key(&mut self.0, v, operation, key);
    }

    /// See [`par_select_many_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_many_unstable<T>(&mut self, v: &mut [T], ranks: &[usize])
    where
        T: RadixKey + Send + Sync,
    {
        let operation = SelectMany::new(ranks, v.len());
        shared::by_radix(self.0.parallel(), v, operation);
    }

    /// See [`par_select_many_unstable_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_many_unstable_by_key<T, K, F>(&mut self, v: &mut [T], ranks: &[usize], key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        let operation = SelectMany::new(ranks, v.len());
        shared::by_key(self.0.parallel(), v, operation, key);
    }
}
