//! Parallel sorts whose result does not depend on the threads.

use crate::{Composite, RadixKey, Sorter};
use ips_classify::internal::KeyFamily;
use ips_driver::SortState;
use ips_driver::{SortInParts, shared};

/// A [`Sorter`] whose unstable parallel sorts give equal elements the same order on every run and any number of threads.
///
/// That holds for one version of this crate, one kind of CPU, and a [`Config`](crate::Config) that differs only in its
/// threads. The sorts stay in place. They cut the slice into up to 16 parts by its length alone, so further threads stay idle.
///
/// ```
/// use ips2ra::{Config, Sorter};
///
/// let input: Vec<_> = (0..100_000_u32).map(|id| (id * 7919 % 100, id)).collect();
/// let [mut a, mut b] = [input.clone(), input];
/// Sorter::new().reproducible().par_sort_unstable_by_key(&mut a, |row| row.0);
/// Sorter::with_config(Config::new().threads(1)?).reproducible().par_sort_unstable_by_key(&mut b, |row| row.0);
/// assert_eq!(a, b);
/// # Ok::<(), ips2ra::ConfigError>(())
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
        T: RadixKey + Send + Sync,
    {
        shared::by_radix(self.0.parallel(), v, SortInParts::REPRODUCIBLE);
    }

    /// See [`par_sort_unstable_by_key`](crate::par_sort_unstable_by_key).
    #[inline]
    pub fn par_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        shared::by_key(self.0.parallel(), v, SortInParts::REPRODUCIBLE, key);
    }

    /// See [`par_sort_unstable_by_borrowed_key`](crate::par_sort_unstable_by_borrowed_key).
    #[inline]
    pub fn par_sort_unstable_by_borrowed_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: RadixKey + ?Sized,
        F: Fn(&T) -> &K + Sync,
    {
        shared::by_borrowed_key(self.0.parallel(), v, SortInParts::REPRODUCIBLE, key);
    }

    /// See [`par_sort_unstable_by_composite_key`](crate::par_sort_unstable_by_composite_key).
    #[inline]
    pub fn par_sort_unstable_by_composite_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        shared::by_composite_key(self.0.parallel(), v, SortInParts::REPRODUCIBLE, key);
    }
}
