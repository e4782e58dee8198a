//! The paper's two algorithms, as strategies that users can pass on or wrap.

use crate::steps::radix_step::{self, Remainder};
use crate::steps::tree_step;
use core::cmp::Ordering;
use core::fmt;
use ips_classify::RadixKey;
use ips_classify::internal::{ByKey, Keys};
use ips_core::internal::{NO_ALLOC_LEN, OutOfScratch};
use ips_core::{Step, Strategy};
use ips_plan::sizes::TINY_BUCKET_LEN;
use ips_plan::{ComparatorPlan, Steps};

/// The steps of IPS4o: each descends a decision tree of splitters from a sample.
///
/// On one thread, the sorts of `ips4o` make such steps only where they beat a quicksort. This strategy makes them until
/// the buckets about fit in cache, as the paper does.
///
/// ```
/// # use ips_driver::{TreeStrategy, sort_unstable_with};
/// let mut v: Vec<u64> = (0..100_000).map(|i| i * 7919 % 100_003).collect();
/// sort_unstable_with(&mut v, &TreeStrategy::new(u64::cmp));
/// assert!(v.is_sorted());
/// ```
#[derive(Clone, Copy)]
pub struct TreeStrategy<F>(F);

impl<F> TreeStrategy<F> {
    /// The strategy for the order of `compare`.
    pub const fn new<T>(compare: F) -> Self
    where
        F: Fn(&T, &T) -> Ordering,
    {
        Self(compare)
    }
}

impl<T: Sync, F: Fn(&T, &T) -> Ordering + Sync> Strategy<T> for TreeStrategy<F> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        self.0(a, b) == Ordering::Less
    }

    fn step(&self, mut step: Step<'_, T>) {
        let is_less = &|a: &T, b: &T| self.is_less(a, b);
        match tree_step::plan(step.elements(), is_less, step.info(), Steps::OutOfCache) {
            ComparatorPlan::TreeStep(shape) => {
                tree_step::partition::<T, _, false>(step, is_less, shape)
            }
            // Making no step is how any strategy hands its elements to our own sort, which has these plans too.
            ComparatorPlan::Quicksort | ComparatorPlan::SplitOffDominant => {}
            ComparatorPlan::References => {
                let (v, scratch) = step.elements_and_scratch();
                if tree_step::sort_references(v, scratch, is_less).is_ok() {
                    step.mark_sorted();
                }
            }
        }
    }
}

/// The steps of IPS2Ra: each maps 64 bits of the keys to buckets.
///
/// It counts [`Step::prefix`] in 64-bit words of the key. A strategy that wraps it must do the same, or
/// report no shared prefix.
///
/// ```
/// # use ips_driver::{RadixStrategy, sort_unstable_with};
/// let mut v: Vec<(u64, char)> = (0..100_000).map(|i| (i * 7919 % 100_003, 'x')).collect();
/// sort_unstable_with(&mut v, &RadixStrategy::new(|row: &(u64, char)| row.0));
/// assert!(v.is_sorted());
/// ```
pub struct RadixStrategy<F>(ByKey<F>);

impl<F> RadixStrategy<F> {
    /// The strategy for the keys that `key` makes.
    pub const fn new<T, K: RadixKey>(key: F) -> Self
    where
        F: Fn(&T) -> K,
    {
        Self(ByKey(key))
    }
}

impl<T: Sync, K: RadixKey, F: Fn(&T) -> K + Sync> Strategy<T> for RadixStrategy<F> {
    const SHORT_LEN: usize = TINY_BUCKET_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        self.0.is_less(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        let info = step.info();
        let mut tables = None;
        let (v, values, scratch) = step.rows_and_scratch();
        match radix_step::start(&self.0, v, values, info, scratch, &mut tables) {
            Ok(Remainder::Nothing) => step.mark_sorted(),
            Ok(Remainder::Map(ref map)) => radix_step::partition(step, &self.0, map),
            Ok(Remainder::Tree(shape)) => {
                let is_less = &|a: &T, b: &T| self.is_less(a, b);
                radix_step::partition_by_tree::<T, ByKey<F>>(step, is_less, shape);
            }
            // Making no step is how any strategy asks for the quicksort.
            Ok(Remainder::Quicksort) | Err(OutOfScratch) => {}
        }
    }
}

impl<F> fmt::Debug for TreeStrategy<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TreeStrategy").finish_non_exhaustive()
    }
}

impl<F> fmt::Debug for RadixStrategy<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RadixStrategy").finish_non_exhaustive()
    }
}
