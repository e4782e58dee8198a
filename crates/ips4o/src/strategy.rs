//! Sorting with the user's own classifiers.

use crate::{Sorter, Strategy};
use ips_driver::sequential;
#[cfg(feature = "parallel")]
use ips_driver::shared;

/// Sorts `v` in place with classifiers that your own [`Strategy`] chooses.
///
/// ```
/// use ips4o::{BucketState, Step, Strategy};
/// # struct Percent;
/// # impl ips4o::Classifier<u8> for Percent {
/// #     fn num_buckets(&self) -> usize { 101 }
/// #     fn classify(&self, score: &u8) -> usize { usize::from(*score) }
/// # }
///
/// struct Scores;
///
/// impl Strategy<u8> for Scores {
///     fn is_less(&self, a: &u8, b: &u8) -> bool {
///         a < b
///     }
///     fn step(&self, step: Step<'_, u8>) {
///         // `Percent` is a classifier with one bucket for each score.
///         step.partition(&Percent, |_| BucketState::Finished);
///     }
/// }
///
/// let mut scores: Vec<u8> = (0..5000).map(|i| (i * 37 % 101) as u8).collect();
/// ips4o::sort_unstable_with(&mut scores, &Scores);
/// assert!(scores.is_sorted());
/// ```
///
/// # Panics
/// If an index is out of range. In a debug build, if the result is not sorted. If the strategy or
/// its classifier panics, and possibly if it is inconsistent. The slice then still holds each
/// element once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable_with<T, S>(v: &mut [T], strategy: &S)
where
    S: Strategy<T>,
{
    Sorter::new().sort_unstable_with(v, strategy);
}

/// Like [`sort_unstable_with`], in parallel.
///
/// ```
/// use ips4o::{BucketState, Step, Strategy};
/// # struct Percent;
/// # impl ips4o::Classifier<u8> for Percent {
/// #     fn num_buckets(&self) -> usize { 101 }
/// #     fn classify(&self, score: &u8) -> usize { usize::from(*score) }
/// # }
///
/// struct Scores;
///
/// impl Strategy<u8> for Scores {
///     fn is_less(&self, a: &u8, b: &u8) -> bool {
///         a < b
///     }
///     fn step(&self, step: Step<'_, u8>) {
///         // `Percent` is a classifier with one bucket for each score.
///         step.partition(&Percent, |_| BucketState::Finished);
///     }
/// }
///
/// let mut scores: Vec<u8> = (0..5000).map(|i| (i * 37 % 101) as u8).collect();
/// ips4o::par_sort_unstable_with(&mut scores, &Scores);
/// assert!(scores.is_sorted());
/// ```
///
/// # Panics
/// As [`sort_unstable_with`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_with`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_with<T, S>(v: &mut [T], strategy: &S)
where
    T: Send + Sync,
    S: Strategy<T> + Sync,
{
    Sorter::new().par_sort_unstable_with(v, strategy);
}

impl Sorter {
    /// See [`sort_unstable_with`].
    #[inline]
    pub fn sort_unstable_with<T, S>(&mut self, v: &mut [T], strategy: &S)
    where
        S: Strategy<T>,
    {
        sequential::sort_with(&mut self.0, v, strategy);
    }

    /// See [`par_sort_unstable_with`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_with<T, S>(&mut self, v: &mut [T], strategy: &S)
    where
        T: Send + Sync,
        S: Strategy<T> + Sync,
    {
        shared::sort_with(self.0.parallel(), v, strategy);
    }
}
