//! IPS4o: each step descends a decision tree of splitters from a sorted sample.

use crate::thresholds::{Choice, Repeats, TreeShape, TreeUse, choose_for_comparisons};
use ips_classify::internal::{PlanMemory, Tree, TreePlan};
use ips_core::internal::{NO_ALLOC_LEN, Phase};
use ips_core::{Step, Strategy};

/// The steps of a samplesort. Where it declines one, the quicksort takes over.
pub struct TreeSteps<'a, F> {
    /// The order.
    pub is_less: &'a F,
    /// When it makes a step.
    pub tree_use: TreeUse,
}

impl<T: Sync, F: Fn(&T, &T) -> bool + Sync> Strategy<T> for TreeSteps<'_, F> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.is_less)(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        match choose_for_comparisons::<T>(
            step.elements().len(),
            step.threads(),
            step.cache_bytes(),
            self.tree_use,
        ) {
            Choice::References if const { ips_leaf::is_bulky::<T>() } => {
                let _phase = Phase::BaseCase.enter();
                let (v, scratch) = step.elements_and_scratch();
                if ips_leaf::sort_by_reference(v, scratch, self.is_less).is_ok() {
                    step.mark_sorted();
                }
            }
            Choice::Tree { leaf_len, repeats } => partition(step, self.is_less, leaf_len, repeats),
            Choice::Quicksort | Choice::References => {}
        }
    }
}

/// Makes a tree step whose buckets are on the way to `leaf_len` elements.
pub(crate) fn partition<T: Sync, F: Fn(&T, &T) -> bool + Sync>(
    mut step: Step<'_, T>,
    is_less: &F,
    leaf_len: usize,
    repeats: Repeats,
) {
    let phases = (Phase::Sampling.enter(), Phase::Serial.enter_if(step.threads() > 1));
    let (len, max_buckets) = (step.elements().len(), step.max_buckets());
    let shape = TreeShape::new(len, leaf_len, max_buckets, step.threads());
    let sample = step.sample(shape.sample_len);
    ips_leaf::sort(sample, is_less);
    if repeats.decline(sample.len(), &|a, b| is_less(&sample[a], &sample[b])) {
        return;
    }
    let mut memory = PlanMemory::EMPTY;
    let plan = TreePlan::new(sample, is_less, shape.levels, max_buckets, &mut memory);
    drop(phases);

    // In cache, the rest of the sorted sample goes to its buckets without a comparison too. A block
    // step would have to roll it through every bucket.
    let in_cache = step.threads() == 1 && 2 * len * size_of::<T>() <= step.cache_bytes();
    let (known, rest) = step.take_splitters(if in_cache { plan.buckets.len() } else { plan.nodes });
    let tree = Tree::new(&known[..plan.nodes], plan.equality, is_less);
    rest.partition(&tree, |index| usize::from(plan.buckets[index]), |bucket| tree.state(bucket));
}
