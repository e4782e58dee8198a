//! IPS4o: a decision tree of splitters from a sorted sample.

use crate::recursion::{Plan, StrategyJob};
use ips_classify::internal::{MAX_TREE_LEVELS, PlanMemory, Tree, TreePlan};
use ips_core::internal::{Phase, Solo, Tuning};
use ips_core::{Scratch, Step, Strategy};
use ips_leaf::is_large;
use ips_partition::internal::Resources;

/// The mean size of the last buckets. Most then fit a sorting network.
const LEAF_LEN: usize = 16;
/// Up to this length, a quicksort is faster than a step.
const SHORT_LEN: usize = 96;
/// Buckets per thread, at least, in a parallel step, so that the threads finish together.
const BUCKETS_PER_THREAD: usize = 16;

/// The depth of a tree, and the length of its sample.
#[derive(Clone, Copy)]
pub(crate) struct TreeShape {
    pub(crate) levels: u32,
    pub(crate) sample_len: usize,
}

impl TreeShape {
    /// Spreads the levels down to `leaf_len` evenly over as few steps as possible, so that the last
    /// step is not a tiny one.
    pub(crate) fn new(len: usize, leaf_len: usize, max_buckets: usize, threads: usize) -> Self {
        let most = max_buckets.ilog2().min(MAX_TREE_LEVELS);
        let total = (len / leaf_len).max(4).next_power_of_two().ilog2();
        let levels = total.div_ceil(total.div_ceil(most));
        let levels =
            if threads > 1 { levels.max((BUCKETS_PER_THREAD * threads).ilog2()) } else { levels }
                .min(most);
        // The paper's 0.2 log n.
        let oversampling = (len.ilog2() as usize / 5).max(2).min(len >> levels);
        Self { levels, sample_len: TreePlan::sample_len(levels, oversampling) }
    }
}

/// [`DirectTree`], but large elements are sorted through references once they fit in cache.
pub(crate) struct TreeStrategy<'a, F>(pub(crate) &'a F);

impl<T: Sync, F: Fn(&T, &T) -> bool + Sync> Strategy<T> for TreeStrategy<'_, F> {
    const SHORT_LEN: usize = SHORT_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        self.0(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        let len = step.elements().len();
        if const { is_large::<T>() }
            && step.threads() == 1
            && len * size_of::<T>() <= 2 * step.cache_bytes()
        {
            let tuning = Tuning { cache_bytes: Some(step.cache_bytes()), ..Tuning::DEFAULT };
            let (v, scratch) = step.elements_and_scratch();
            if self.sort_references(v, scratch, &tuning).is_some() {
                return step.mark_sorted();
            }
        }

        DirectTree(self.0).step(step);
    }
}

/// Partitions the elements themselves.
struct DirectTree<'a, F>(&'a F);

impl<T: Sync, F: Fn(&T, &T) -> bool + Sync> Strategy<T> for DirectTree<'_, F> {
    const SHORT_LEN: usize = SHORT_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        self.0(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        let (len, sampling) = (step.elements().len(), Phase::Sampling.enter());
        let serial = Phase::Serial.enter_if(step.threads() > 1);
        let (max_buckets, mut memory) = (step.max_buckets(), PlanMemory::default());
        let shape = TreeShape::new(len, LEAF_LEN, max_buckets, step.threads());
        let sample = step.sample(shape.sample_len);
        ips_leaf::sort(sample, self.0);
        let plan = TreePlan::new(sample, self.0, shape.levels, max_buckets, &mut memory);
        drop((sampling, serial));

        // In cache, the rest of the sorted sample goes to its buckets without a comparison too. A
        // block step would have to roll it through every bucket.
        let in_cache = step.threads() == 1 && 2 * len * size_of::<T>() <= step.cache_bytes();
        let (known, rest) =
            step.take_splitters(if in_cache { plan.buckets.len() } else { plan.nodes });
        let tree = Tree::new(&known[..plan.nodes], plan.equality, self.0);
        rest.partition(
            &tree,
            |index| usize::from(plan.buckets[index]),
            |bucket| tree.state(bucket),
        );
    }
}

impl<F> TreeStrategy<'_, F> {
    /// Sorts references by the same strategy, and then moves each element once.
    fn sort_references<T: Sync>(
        &self,
        v: &mut [T],
        scratch: Scratch<'_>,
        tuning: &Tuning,
    ) -> Option<()>
    where
        F: Fn(&T, &T) -> bool + Sync,
    {
        let _phase = Phase::BaseCase.enter();
        let is_less = ips_leaf::by_reference(self.0);
        let sort = |references: &mut [&T], scratch: Scratch<'_>| {
            let (len, strategy) = (references.len(), DirectTree(&is_less));
            let resources =
                Resources { tuning, crew: &Solo, scratch, others: &mut [], arena_bytes: 0 };
            // SAFETY: the job borrows the references exclusively.
            unsafe {
                Plan::Stack(&StrategyJob::new(references, &strategy, &is_less))
                    .run_alone(len, resources)
            }
        };
        // SAFETY: a sort only permutes.
        unsafe { ips_leaf::sort_by_reference(v, scratch, sort) }
    }
}
