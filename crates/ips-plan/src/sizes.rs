//! How long a leaf may be, and how many buckets a step makes on the way there.

use crate::cost::{Cost, Weight};
use crate::task::{Machine, Steps};
use ips_classify::internal::{PACKED_BYTES, TreePlan, WordMap};
use ips_core::internal::{Descent, LINE_BYTES, NO_ALLOC_LEN, Stability};

/// Up to this length, insertion sort runs before anything is set up. It makes more comparisons than other sorts on
/// random input, but the fewest on nearly sorted input, and it is small enough to inline.
pub const TINY_LEN: usize = 20;

/// Buckets of a radix step up to this length are compared without a plan.
pub const TINY_BUCKET_LEN: usize = 8;

/// The buffers of a deeper tree leave the L1 cache. A parallel call takes one all the same if that saves it a step.
const MAX_LEVELS: u32 = 8;

/// A thread's share of all caches is about this many times its L2 cache.
const SHARE_OF_CACHE: usize = 2;

/// A tree step aims for buckets this many times shorter than the longest leaf.
const LEAF_SLACK: usize = 4;

/// The strictly in-place sort leaves buckets of up to this many times the cache to the ordinary recursion. Below
/// that, a further step and its markers cost more than the levels of a quicksort.
const STACKED_CACHES: usize = 4;

/// The longest bucket of elements of `size` bytes that the strictly in-place sort leaves to the ordinary recursion.
pub fn stacked_len(cache_bytes: usize, size: usize) -> usize {
    (STACKED_CACHES * cache_bytes / size.max(1)).max(NO_ALLOC_LEN)
}

/// The scratch of the vector quicksort. The keys and their copy get half of the cache each, and the counters a
/// sixteenth on top. With more, a counting pass would start on keys that leave the cache.
pub fn number_scratch_bytes(cache_bytes: usize) -> usize {
    cache_bytes / 2 + cache_bytes / 16
}

/// With fewer buckets for each thread, the threads would not finish together.
pub const BUCKETS_PER_THREAD: usize = 4;

/// A buffer of a step pays if about this many elements pass through it.
const MIN_BUFFERED_LEN: usize = 1024;

/// The lengths that suit one kind of leaf.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeafLens {
    /// A longer task gets a step.
    pub(crate) longest: usize,
    /// What a step aims for. It is shorter, so that buckets which turn out long need no second step.
    pub(crate) aim: usize,
}

/// The lengths for the quicksort by comparisons.
pub(crate) fn quicksort_leaf(cost: Cost, machine: Machine) -> LeafLens {
    let is_stable = cost.stability == Stability::Stable;
    // A pointer is taken to lead to one cache line. Of a large element, a sort by references reads about two.
    let bytes = cost.bytes.min(2 * LINE_BYTES)
        + if cost.weight == Weight::Indirect { LINE_BYTES } else { 0 };
    let caches = match (cost.weight, machine.steps) {
        (_, Steps::OutOfCache) if is_stable => 1,
        // The oracle of a stable step is larger than such elements, so it would save no trips to memory.
        _ if is_stable && cost.bytes < 4 => usize::MAX,
        (Weight::Light | Weight::Medium, _) if is_stable => 8,
        _ if is_stable => 1,
        // The tree overlaps the cache misses of plain pointers, so it pays as soon as their targets leave the
        // L1 cache. Its steps then go on down to a few dozen elements.
        (Weight::Indirect, _) if cost.bytes <= size_of::<usize>() => {
            return LeafLens { longest: 4096, aim: 32 };
        }
        (Weight::Indirect, _) | (_, Steps::OutOfCache) => SHARE_OF_CACHE,
        _ if cost.bytes > 2 * LINE_BYTES => 2,
        (_, Steps::ConstantSpace) => STACKED_CACHES,
        // A step beats the partitions that it replaces only if all of those go out to memory.
        (Weight::Light, Steps::WhereFaster) => 2 << MAX_LEVELS,
        // Comparisons that branch are predicted better against one pivot than in a tree.
        (_, Steps::WhereFaster) => usize::MAX,
    };
    let in_cache = machine.cache_bytes / bytes;
    LeafLens {
        longest: in_cache.saturating_mul(caches).max(NO_ALLOC_LEN),
        aim: in_cache / LEAF_SLACK,
    }
}

/// The lengths for the quicksort of records. Each of its partitions calls the order through a pointer, and moves half of
/// the records, so steps pay in cache too.
pub(crate) const RECORD_LEAF: LeafLens = LeafLens { longest: NO_ALLOC_LEN, aim: 16 };

/// The lengths for the packed leaf. Ideally the elements and their entries take half of the cache. A longer leaf
/// misses the cache as it moves its elements, but saves a step.
#[inline]
pub(crate) fn packed_leaf(cost: Cost, machine: Machine) -> LeafLens {
    /// What elements point to tends to lie on a page each, and ties come back to it. About this many pages stay
    /// translated.
    const PAGES: usize = 1024;
    let bytes = cost.bytes + cost.value_bytes;
    let aim = machine.cache_bytes / 2 / (bytes + PACKED_BYTES);
    let aim = if cost.weight == Weight::Indirect { aim.min(PAGES) } else { aim };
    LeafLens { longest: machine.cache_bytes / (PACKED_BYTES + bytes / 4), aim }
}

/// The lengths for the vector quicksort. A step costs as much as a number of partitions that grows with the lanes, so
/// the leaf of a thread that is alone may be far larger than the cache.
pub(crate) fn number_leaf(cost: Cost, machine: Machine) -> LeafLens {
    let in_cache = machine.cache_bytes / cost.bytes;
    let caches =
        if machine.steps == Steps::WhereFaster { 4 * machine.lanes } else { SHARE_OF_CACHE };
    LeafLens { longest: in_cache * caches, aim: in_cache / 8 }
}

/// Whether a step that only shares the work leaves buckets that fit the `leaf`, even if some turn out long.
pub(crate) fn sharing_suffices(len: usize, threads: usize, leaf: LeafLens) -> bool {
    len / threads / (BUCKETS_PER_THREAD / 2) <= leaf.longest
}

/// The number of even buckets for a radix step: leaves in one step if they fit, or else two alike steps.
pub(crate) fn radix_ranges(
    len: usize,
    LeafLens { longest, aim }: LeafLens,
    machine: Machine,
) -> usize {
    /// Up to this many, a pass is about as fast as with few. More are taken only to save a pass.
    const FAST_RANGES: usize = 512;
    let wanted = len.div_ceil(aim.max(1));
    // An eighth is left free for buckets that turn out larger than the mean.
    let needed = len.div_ceil((longest - longest / 8).max(1));
    let ranges = if needed <= WordMap::MAX_RANGES {
        // A leaf shares the cache with its scratch, so the longest ones cost a part of a pass more.
        let roomy = if machine.steps == Steps::OutOfCache { wanted / 2 } else { 0 };
        wanted.min(FAST_RANGES).max(needed).max(roomy.min(WordMap::MAX_RANGES))
    } else {
        (2 * wanted.isqrt()).min(FAST_RANGES)
    };
    // With fewer than 16, consecutive elements would wait for the same counter.
    ranges.max(2 * BUCKETS_PER_THREAD * machine.threads).max(16)
}

/// The depth of a decision tree, and the length of its sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TreeShape {
    /// The depth.
    pub levels: u32,
    /// The length of the sample.
    pub sample_len: usize,
    /// How elements go down the tree.
    pub descent: Descent,
}

impl TreeShape {
    /// Spreads the levels down to buckets of `aim` evenly over as few steps as possible, so that the last step is
    /// not a tiny one.
    pub fn new(len: usize, aim: usize, machine: Machine) -> Self {
        let total = (len / aim.max(1)).max(4).next_power_of_two().ilog2();
        let needed = total - LEAF_SLACK.ilog2();
        let deepest = match machine.steps {
            Steps::OutOfCache if needed <= TreePlan::MAX_LEVELS => needed.max(MAX_LEVELS),
            _ => MAX_LEVELS,
        };
        let per_step = machine.max_buckets.ilog2().min(deepest);
        let steps = needed.div_ceil(per_step).max(1);
        // Each thread has a buffer for each bucket, so many threads on a short slice take as few as one bucket each.
        let filled = (len / machine.threads / MIN_BUFFERED_LEN).max(2 * BUCKETS_PER_THREAD);
        let for_threads = filled
            .clamp(machine.threads, BUCKETS_PER_THREAD * machine.threads)
            .next_power_of_two()
            .ilog2();
        let levels = total.div_ceil(steps).min(per_step).max(for_threads);
        let levels = levels.min(machine.max_buckets.ilog2()).min(TreePlan::MAX_LEVELS);
        // The paper takes 0.2 log n elements per bucket. A long step can afford more, and then has fewer long buckets.
        let oversampling =
            (len.ilog2() as usize / 5).max(2).max(len >> (levels + 9)).min(len >> levels);
        Self {
            levels,
            sample_len: TreePlan::sample_len(levels, oversampling),
            descent: Descent::Elements,
        }
    }
}
