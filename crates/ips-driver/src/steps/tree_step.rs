//! IPS4o: a step descends a decision tree of splitters from a sorted sample.

use crate::steps::sample;
use ips_classify::internal::{PlanMemory, Tree, TreePlan};
use ips_core::internal::{Descent, OutOfScratch, Phase, Stability, StepInfo, is_bulky};
use ips_core::{Classifier, Scratch, Step};
use ips_leaf::Front;
use ips_plan::sizes::TreeShape;
use ips_plan::{ComparatorPlan, Cost, Key, Steps, Task};

/// The plan for `v`, in a call that makes `steps`.
#[inline]
pub(crate) fn plan<T, F: Fn(&T, &T) -> bool>(
    v: &[T],
    is_less: &F,
    info: StepInfo,
    steps: Steps,
) -> ComparatorPlan {
    let cost = const { Cost::of::<T>(Key::of_comparator::<F>(), Stability::Unstable) };
    let sample = || sample::of_order(v.len(), &|a, b| is_less(&v[a], &v[b]));
    Task::in_step(v.len(), cost, info).with_steps(steps).by_comparator(&sample)
}

/// Runs [`ComparatorPlan::References`]. Without enough `scratch`, it changes nothing.
#[inline]
pub(crate) fn sort_references<T>(
    v: &mut [T],
    scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), OutOfScratch> {
    // The condition spares smaller elements the code of a second quicksort.
    if const { is_bulky::<T>() } {
        let _phase = Phase::BaseCase.enter();
        ips_leaf::sort_by_reference(v, scratch, is_less)
    } else {
        unreachable!("only bulky elements get this plan")
    }
}

/// Makes a step with a tree of this `shape`. Where the plan `ONLY_SHARES` with trees, they are descended by
/// [partitions](Descent::Partitions), so the code that sends several elements down at once is left out.
pub(crate) fn partition<T: Sync, F: Fn(&T, &T) -> bool + Sync, const ONLY_SHARES: bool>(
    step: Step<'_, T>,
    is_less: &F,
    shape: TreeShape,
) {
    // Only a frequent splitter has its equals split off, and few elements may be left to go in front of those.
    let two_way = |v: &mut [T], pivot: &T, front| match front {
        Front::Less if !v.iter().take(16).any(|item| is_less(item, pivot)) => {
            ips_leaf::partition_lopsided(v, pivot, front, is_less)
        }
        _ => ips_leaf::partition(v, pivot, front, is_less),
    };
    let sort = |sample: &mut [T]| ips_leaf::sort(sample, is_less);
    partition_with::<T, F, ONLY_SHARES>(step, is_less, shape, sort, two_way);
}

/// The same with other kernels for the order.
pub(crate) fn partition_with<T: Sync, F: Fn(&T, &T) -> bool + Sync, const ONLY_SHARES: bool>(
    mut step: Step<'_, T>,
    is_less: &F,
    shape: TreeShape,
    sort: impl FnOnce(&mut [T]),
    two_way: impl Fn(&mut [T], &T, Front) -> usize + Sync,
) {
    let sampling = Phase::Sampling.enter();
    let serial = Phase::Serial.enter_if(step.threads() > 1);
    let bytes = size_of_val(step.elements());
    let max_buckets = step.max_buckets();
    let sample = step.sample(shape.sample_len);
    sort(sample);
    let mut memory = PlanMemory::EMPTY;
    let plan = TreePlan::new(sample, is_less, shape.levels, max_buckets, &mut memory);
    drop(sampling);
    drop(serial);

    let known_len = known_len(&plan, bytes, step.info());
    let (known, rest) = step.take_splitters(known_len);
    let tree = Tree::new(&known[..plan.nodes], plan.equality, is_less);
    let classifier =
        TreeClassifier::<T, F, _, ONLY_SHARES> { tree: &tree, descent: shape.descent, two_way };
    rest.partition(
        &classifier,
        |index| usize::from(plan.buckets[index]),
        |bucket| tree.state(bucket),
    );
}

/// How many elements of the sample go to their buckets without a comparison, in a step on so many `bytes`. In cache,
/// all do whose bucket is known. A block step would have to roll them through every bucket, so there only the splitters do.
pub(crate) fn known_len(plan: &TreePlan<'_>, bytes: usize, info: StepInfo) -> usize {
    let is_in_cache = info.threads == 1 && 2 * bytes <= info.cache_bytes;
    if is_in_cache { plan.buckets.len() } else { plan.nodes }
}

/// A tree, with the way in which elements go down it.
struct TreeClassifier<'a, T, F, P, const ONLY_SHARES: bool> {
    tree: &'a Tree<'a, T, F>,
    descent: Descent,
    two_way: P,
}

impl<T, F: Fn(&T, &T) -> bool, P: Fn(&mut [T], &T, Front) -> usize, const ONLY_SHARES: bool>
    Classifier<T> for TreeClassifier<'_, T, F, P, ONLY_SHARES>
{
    fn num_buckets(&self) -> usize {
        self.tree.num_buckets()
    }

    fn classify(&self, item: &T) -> usize {
        self.tree.classify(item)
    }

    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        if ONLY_SHARES {
            items.iter().zip(buckets).for_each(|(item, bucket)| *bucket = self.classify(item));
        } else {
            self.tree.classify_batch(items, buckets);
        }
    }

    fn tree_descent(&self) -> Option<Descent> {
        Some(self.descent)
    }

    fn partition_below_bucket(&self, items: &mut [T], bucket: usize) -> usize {
        let (splitter, has_equals) = self.tree.border(bucket);
        (self.two_way)(items, splitter, if has_equals { Front::NotGreater } else { Front::Less })
    }
}
