//! Sorting with the user's own strategy, as `ips4o` and `ips2ra` both export it.

use crate::call::SortState;
use ips_core::Strategy;

/// Sorts `v` in place with classifiers that your own [`Strategy`] chooses.
///
/// ```
/// # use {ips_core::{BucketState, Classifier, Step, Strategy}, ips_driver::sort_unstable_with};
/// /// One bucket for each score from 0 to 100.
/// struct Scores;
///
/// impl Classifier<u8> for Scores {
///     fn num_buckets(&self) -> usize {
///         101
///     }
///     fn classify(&self, score: &u8) -> usize {
///         usize::from(*score)
///     }
/// }
///
/// impl Strategy<u8> for Scores {
///     fn is_less(&self, a: &u8, b: &u8) -> bool {
///         a < b
///     }
///     fn step(&self, step: Step<'_, u8>) {
///         step.partition(self, |_| BucketState::Finished);
///     }
/// }
///
/// let mut scores: Vec<u8> = (0..5000).map(|i| (i * 37 % 101) as u8).collect();
/// sort_unstable_with(&mut scores, &Scores);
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
    crate::entry::sequential::sort_with(&mut SortState::default(), v, strategy);
}

/// Like [`sort_unstable_with`], in parallel.
///
/// ```
/// # use {ips_core::{BucketState, Step, Strategy}, ips_driver::par_sort_unstable_with};
/// # struct Scores;
/// # impl Strategy<u8> for Scores {
/// #     fn is_less(&self, a: &u8, b: &u8) -> bool { a < b }
/// #     fn step(&self, step: Step<'_, u8>) {
/// #         let each = ips_partition::FromFn::new(101, |score: &u8| usize::from(*score));
/// #         step.partition(&each, |_| BucketState::Finished);
/// #     }
/// # }
/// // `Scores` is the strategy of the example for one thread.
/// let mut scores: Vec<u8> = (0..500_000).map(|i| (i * 37 % 101) as u8).collect();
/// par_sort_unstable_with(&mut scores, &Scores);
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
    crate::entry::shared::sort_with(SortState::default().parallel(), v, strategy);
}
