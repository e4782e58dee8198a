//! Parallel sorts whose result does not depend on the threads.

use crate::Sorter;
use core::cmp::Ordering;
use ips_driver::SortState;
use ips_driver::{SortInParts, shared};

/// A [`Sorter`] whose unstable parallel sorts give equal elements the same order on every run and any number of threads.
///
/// That holds for one version of this crate, one kind of CPU, and a [`Config`](crate::Config) that differs only in its
/// threads. The sorts stay in place. They cut the slice into up to 256 parts by its length alone, so further threads stay idle.
///
/// ```
/// use ips4o::{Config, Sorter};
///
/// let input: Vec<_> = (0..100_000_u32).map(|id| (id * 7919 % 100, id)).collect();
/// let [mut a, mut b] = [input.clone(), input];
/// Sorter::new().reproducible().par_sort_unstable_by_key(&mut a, |row| row.0);
/// Sorter::with_config(Config::new().threads(1)?).reproducible().par_sort_unstable_by_key(&mut b, |row| row.0);
/// assert_eq!(a, b);
/// # Ok::<(), ips4o::ConfigError>(())
/// ```
#[derive(Debug)]
pub struct Reproducible(SortState);

impl Sorter {
    /// Keeps only the parallel sorts that give equal elements the same order on any number of threads. See [`Reproducible`].
    #[inline]
    #[must_use]
    pub fn reproducible(self) -> Reproducible {
        Reproducible(self.0)
    }
}

impl Reproducible {
    /// See [`par_sort_unstable`](crate::par_sort_unstable).
    #[inline]
    pub fn par_sort_unstable<T>(&mut self, v: &mut [T])
    where
        T: Ord + Send + Sync,
    {
        shared::by_ord(self.0.parallel(), v, SortInParts::REPRODUCIBLE);
    }

    /// See [`par_sort_unstable_by`](crate::par_sort_unstable_by).
    #[inline]
    pub fn par_sort_unstable_by<T, F>(&mut self, v: &mut [T], compare: F)
    where
        T: Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        shared::by_comparison(self.0.parallel(), v, SortInParts::REPRODUCIBLE, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_sort_unstable_by_key`](crate::par_sort_unstable_by_key).
    #[inline]
    pub fn par_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        shared::by_comparison(self.0.parallel(), v, SortInParts::REPRODUCIBLE, move |a, b| {
            key(a) < key(b)
        });
    }
}
