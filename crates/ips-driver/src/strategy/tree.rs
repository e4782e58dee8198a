//! IPS4o: a decision tree of splitters from a sorted sample.
//!
//! A step pays where it saves trips to memory, overlaps cache misses, or feeds several threads.
//! Elsewhere the strategy declines, and the branchless quicksort takes over.

use crate::recursion::UNMARKED_CACHES;
use core::mem::needs_drop;
use ips_classify::internal::{PlanMemory, Tree, TreePlan};
use ips_core::internal::{LINE_BYTES, NO_ALLOC_LEN, Phase, Recursion};
use ips_core::{Step, Strategy};
use ips_leaf::is_large;

/// The deepest tree. With more buckets, their buffers no longer stay in the first-level cache.
const MAX_LEVELS: u32 = 8;
/// The mean size of the last buckets, where steps go on in cache.
const LEAF_LEN: usize = 32;
/// Steps aim for buckets this many times shorter than the longest that needs no further step.
const LEAF_SLACK: usize = 4;
/// Buckets per thread, at least, in a parallel step, so that the threads finish together.
const BUCKETS_PER_THREAD: usize = 16;
/// What an element that owns something is taken to own: one cache line.
const OWNED_BYTES: usize = LINE_BYTES;
/// A step on small elements beats the two-way partitions that it replaces only if nearly all of
/// those would go out to memory: from this many times the cache on.
const QUICKSORT_CACHES: usize = 1 << (MAX_LEVELS - 1);
/// More threads than this share too little bandwidth for a quicksort's many passes.
const MAX_QUICKSORT_THREADS: usize = 4;
/// If one in this many sample elements repeats, a quicksort finishes the frequent ones in fewer
/// levels than the tree has.
const REPEAT_SHARE: usize = 32;

/// The depth of a tree, and the length of its sample.
#[derive(Clone, Copy)]
pub(crate) struct TreeShape {
    pub(crate) levels: u32,
    pub(crate) sample_len: usize,
}

impl TreeShape {
    /// Spreads the levels down to `leaf_len` evenly over as few steps as possible, so that the last
    /// step is not a tiny one. Leaves may be [`LEAF_SLACK`] times as long, if that saves a step.
    pub(crate) fn new(len: usize, leaf_len: usize, max_buckets: usize, threads: usize) -> Self {
        let total = (len / leaf_len.max(1)).max(4).next_power_of_two().ilog2();
        let per_step = max_buckets.ilog2().min(MAX_LEVELS);
        let steps = (total - LEAF_SLACK.ilog2()).div_ceil(per_step).max(1);
        let levels = total.div_ceil(steps).min(per_step);
        let for_threads = if threads > 1 { (BUCKETS_PER_THREAD * threads).ilog2() } else { 0 };
        let levels = levels.max(for_threads).min(max_buckets.ilog2()).min(TreePlan::MAX_LEVELS);
        // The paper's 0.2 log n. A long step can afford more, and then has fewer oversized buckets.
        let oversampling =
            (len.ilog2() as usize / 5).max(2).max(len >> (levels + 10)).min(len >> levels);
        Self { levels, sample_len: TreePlan::sample_len(levels, oversampling) }
    }
}

/// What moving and comparing an element cost, as far as its type tells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    /// Up to two words.
    Light,
    /// Up to a cache line. Comparisons tend to branch, which a tree predicts worse than a pivot.
    Medium,
    /// More than a cache line.
    Bulky,
    /// It owns something, so comparisons tend to miss the cache.
    Owning,
}

impl Weight {
    const fn of<T>() -> Self {
        match size_of::<T>() {
            _ if needs_drop::<T>() => Self::Owning,
            ..=16 => Self::Light,
            17..=64 => Self::Medium,
            _ => Self::Bulky,
        }
    }
}

pub(crate) struct TreeStrategy<'a, F> {
    pub(crate) is_less: &'a F,
    pub(crate) recursion: Recursion,
}

impl<T: Sync, F: Fn(&T, &T) -> bool + Sync> Strategy<T> for TreeStrategy<'_, F> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.is_less)(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        let (weight, len) = (const { Weight::of::<T>() }, step.elements().len());
        // The quicksort recurses, so the strictly in-place sort leaves it only a fixed size.
        let (may_decline, leaf_caches) = match self.recursion {
            Recursion::Stack => (step.threads() <= MAX_QUICKSORT_THREADS, 1),
            Recursion::Markers => (false, UNMARKED_CACHES),
        };
        let (cache, size) = (step.cache_bytes(), size_of::<T>().max(1));
        let longest_leaf = match weight {
            Weight::Light | Weight::Medium => leaf_caches * cache / size,
            // Only the keys need to stay in cache while references are sorted.
            Weight::Bulky => 2 * cache / size.min(2 * OWNED_BYTES),
            Weight::Owning => 2 * cache / (size + OWNED_BYTES),
        };
        let is_leaf = step.threads() == 1 && len <= longest_leaf;
        let mut repeats = Repeats::Partition;
        match weight {
            Weight::Light | Weight::Medium if is_leaf => return,
            Weight::Light if may_decline && len <= QUICKSORT_CACHES * longest_leaf => return,
            Weight::Light if may_decline => repeats = Repeats::Decline,
            Weight::Medium if may_decline => return,
            Weight::Bulky | Weight::Owning if const { is_large::<T>() } && is_leaf => {
                let _phase = Phase::BaseCase.enter();
                let (v, scratch) = step.elements_and_scratch();
                if ips_leaf::sort_by_reference(v, scratch, self.is_less).is_some() {
                    return step.mark_sorted();
                }
            }
            _ => {}
        }
        let small_owner = weight == Weight::Owning && !is_large::<T>();
        let leaf_len = if small_owner { LEAF_LEN } else { longest_leaf / LEAF_SLACK };
        partition(step, self.is_less, leaf_len, repeats);
    }
}

/// What to do if the sample has many equal elements.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Repeats {
    Partition,
    Decline,
}

fn partition<T: Sync, F: Fn(&T, &T) -> bool + Sync>(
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
    if repeats == Repeats::Decline
        && sample.array_windows().filter(|[a, b]| !is_less(a, b)).count()
            > sample.len() / REPEAT_SHARE
    {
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
