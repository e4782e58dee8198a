//! The thresholds of the sorts that compare.
//!
//! A tree step pays where it saves trips to memory, overlaps cache misses, or feeds several threads.
//! Elsewhere a branchless quicksort is as fast per level, and has less to set up.

use super::{STACKED_CACHES, buckets_for};
use core::mem::needs_drop;
use ips_classify::internal::TreePlan;
use ips_core::internal::{LINE_BYTES, Space, Tuning, WORK_BYTES, looks_indirect};

/// The deepest tree. A deeper one saves passes, but its buffers leave the first-level cache.
///
/// Shown by `--type 100B,String --sorter ips4o,std --size 22`.
const MAX_LEVELS: u32 = 8;

/// The mean size of the last buckets of small owners such as `Box`, whose steps go on in cache. The
/// tree overlaps their cache misses, but each step has a sample to sort.
///
/// Shown by `workloads --only boxes`.
const OWNER_LEAF_LEN: usize = 32;

/// Up to this length, what small owners point to stays in cache, and the quicksort is faster.
///
/// Shown by `hunt --only boxes,/compare/`.
const OWNER_QUICKSORT_LEN: usize = 4096;

/// Steps aim for buckets this many times shorter than the longest leaf. That costs two more levels,
/// and spares the buckets that turn out long a second step.
///
/// Shown by `--type 100B --sorter ips4o,std --size 18-23`.
const LEAF_SLACK: usize = 4;

/// An element that owns something is taken to own one cache line. Assuming more shortens the leaves,
/// and so adds steps.
///
/// Shown by `--type String --sorter ips4o,std --size 12-18`.
const OWNED_BYTES: usize = LINE_BYTES;

/// On small elements, a step beats the two-way partitions that it replaces only if all of
/// those would go out to memory. Up to this many times the cache, the partitions are faster.
///
/// Shown by `--type u64,Pair --sorter ips4o,std --size 23-26`.
const QUICKSORT_CACHES: usize = 1 << (MAX_LEVELS + 1);

/// More threads than this share too little bandwidth for the many passes of a quicksort. This is an
/// estimate: two cores cannot show it.
///
/// Shown by `--sorter par-ips4o,rayon --size 24`, with `IPS_NUM_THREADS` on either side of it.
pub(super) const MAX_QUICKSORT_THREADS: usize = 4;

/// Up to this length, a few threads share a partition at a lower cost than a step, whose sample one of them sorts.
///
/// Shown by `hunt --only /par-compare/,/boxes/`.
const PARALLEL_QUICKSORT_LEN: usize = 8192;

/// If one in this many sample elements repeats, a quicksort finishes the frequent ones in fewer
/// levels than the tree has.
///
/// Shown by `--dist Zipf,RootDup --sorter ips4o,std --size 25`.
const REPEAT_SHARE: usize = 32;

/// A value dominates a sample if one in this many elements has it. Two partitions finish it, where a
/// tree compares each of its copies on every level.
///
/// Shown by `hunt --only mostly-one`.
const DOMINANT_SHARE: usize = 2;

/// Whether one value dominates a sorted sample of `len` elements, which `is_less` compares by position.
fn has_dominant_value(len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> bool {
    let share = len / DOMINANT_SHARE;
    share > 0 && (share..len).step_by(len / 8 + 1).any(|last| !is_less(last - share, last))
}

/// One thread leaves slices of up to this many times the cache to the stable quicksort. A tree step
/// saves trips to memory, but costs more per level.
///
/// Shown by `--task stable --type Pair --size 16-23`.
const STABLE_QUICKSORT_CACHES: usize = 8;

/// The longest leaf of the stable sort on one thread, and the length that its steps aim for.
pub fn stable_leaf_lens<T>(cache_bytes: usize) -> [usize; 2] {
    let size = size_of::<T>().max(1);
    let in_cache = cache_bytes
        / if looks_indirect::<T>() { size + 2 * OWNED_BYTES } else { size.min(2 * LINE_BYTES) };
    let caches = if looks_indirect::<T>() || ips_leaf::is_bulky::<T>() {
        1
    } else {
        STABLE_QUICKSORT_CACHES
    };
    [caches * in_cache, in_cache / LEAF_SLACK]
}

/// Whether each of several `threads` sorts a part of a stable sort alone, after which they merge. Then even the
/// search for runs is shared. Steps are faster on longer slices, and where more threads would need more merges.
///
/// Shown by `hunt --only /par-stable/`.
pub fn sorts_parts_alone(len: usize, size: usize, threads: usize, tuning: &Tuning) -> bool {
    const MAX_STRIPES: usize = 32;
    threads <= MAX_QUICKSORT_THREADS
        && len / MAX_STRIPES < tuning.min_stripe_len
        && len * size / threads <= WORK_BYTES
}

/// Up to this length, the stable sort looks for a run only at the front and in the middle. A full search would cost a
/// large share of the sort.
///
/// Shown by `--task stable --type Pair --dist Uniform,FewRuns --size 5-8`.
pub const STABLE_SHORT_LEN: usize = 128;

/// The time of an unstable comparison sort, in quarters of that of one level of merging. Existing
/// runs are merged if that takes fewer levels. A level of the quicksort costs about half as much.
///
/// Shown by `workloads --only runs`.
pub fn comparison_sort_cost(len: usize) -> u32 {
    2 * len.max(1).ilog2()
}

/// The same for the stable sort. Its levels count as whole ones, because merging must save
/// comparisons wherever the standard library's stable sort does.
///
/// Shown by `workloads --only runs`.
pub fn stable_sort_cost(len: usize) -> u32 {
    4 * len.max(1).ilog2()
}

/// From this length on, a slice whose disorder is local is sorted by chunks. That takes linear time, but as much of it
/// as about ten levels of a quicksort, or more if the comparator `F` looks cheap.
///
/// Shown by `hunt --only jittered`.
pub const fn min_chunked_len<T, F>() -> usize {
    if ips_leaf::looks_cheap::<T, F>() { 1 << 14 } else { 1 << 10 }
}

/// The depth of a tree, and the length of its sample.
#[derive(Clone, Copy)]
pub struct TreeShape {
    /// The depth.
    pub levels: u32,
    /// The length of the sample.
    pub sample_len: usize,
}

impl TreeShape {
    /// Spreads the levels down to `leaf_len` evenly over as few steps as possible, so that the last
    /// step is not a tiny one. Leaves may be `LEAF_SLACK` times as long, if that saves a step.
    pub fn new(len: usize, leaf_len: usize, max_buckets: usize, threads: usize) -> Self {
        let total = (len / leaf_len.max(1)).max(4).next_power_of_two().ilog2();
        let per_step = max_buckets.ilog2().min(MAX_LEVELS);
        let steps = (total - LEAF_SLACK.ilog2()).div_ceil(per_step).max(1);
        let levels = total.div_ceil(steps).min(per_step);
        let for_threads = if threads > 1 { buckets_for(threads).ilog2() } else { 0 };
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
    /// Up to two cache lines. Comparisons tend to branch, which a tree predicts worse than a pivot, and a
    /// partition in place costs no more than following references.
    Medium,
    /// More than two cache lines.
    Bulky,
    /// It owns something, so comparisons tend to miss the cache.
    Owning,
}

impl Weight {
    const fn of<T>() -> Self {
        match size_of::<T>() {
            _ if needs_drop::<T>() => Self::Owning,
            ..=16 => Self::Light,
            17..=128 => Self::Medium,
            _ => Self::Bulky,
        }
    }
}

/// What to do if the sample has many equal elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeats {
    /// Make the step in any case.
    Partition,
    /// Decline if one value makes up much of the sample.
    DeclineDominant,
    /// Decline also if it has only a few values.
    DeclineFew,
    /// Decline if any values repeat.
    Decline,
}

impl Repeats {
    /// For the stable sort on one thread. A few values take only a few partitions, which beat a tree unless they
    /// miss the cache or move much.
    ///
    /// Shown by `hunt --only stable/,/few/`.
    pub const fn of_stable_sort<T>() -> Self {
        let is_light = !looks_indirect::<T>() && !ips_leaf::is_bulky::<T>();
        if is_light { Self::DeclineFew } else { Self::DeclineDominant }
    }

    /// Whether to decline a step whose sorted sample has `len` elements, which `is_less` compares by position.
    pub fn decline(self, len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> bool {
        let repeats = || (1..len).filter(|&next| !is_less(next - 1, next)).count();
        match self {
            Self::Partition => false,
            Self::DeclineDominant => has_dominant_value(len, is_less),
            Self::DeclineFew => has_dominant_value(len, is_less) || repeats() > len / 2,
            Self::Decline => repeats() > len / REPEAT_SHARE,
        }
    }
}

/// When the unstable comparison sort makes tree steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeUse {
    /// Where they are faster than the quicksort.
    WhereFaster,
    /// Until the buckets about fit in cache, as in the paper.
    OutOfCache,
    /// Until the buckets have a fixed size, because the quicksort recurses.
    ConstantSpace,
}

impl From<Space> for TreeUse {
    fn from(space: Space) -> Self {
        if space == Space::Constant { Self::ConstantSpace } else { Self::WhereFaster }
    }
}

/// How a task of the unstable comparison sort goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Quicksort,
    /// References are sorted, and each element then moves once.
    References,
    Tree {
        leaf_len: usize,
        repeats: Repeats,
    },
}

/// Up to this length, a slice that is a leaf goes straight to the quicksort. Setting up the recursion and its memory
/// takes as long as sorting fifty numbers, which on a longer slice no longer shows.
///
/// Shown by `hunt --only /compare/,/u64/`.
pub const DIRECT_QUICKSORT_LEN: usize = 4096;

/// Whether one thread leaves `len` elements to the quicksort without a look at them.
#[inline]
pub fn is_quicksort_leaf<T>(len: usize, cache: usize, tree_use: TreeUse) -> bool {
    tree_use == TreeUse::WhereFaster
        && choose_for_comparisons::<T>(len, 1, cache, tree_use) == Choice::Quicksort
}

#[inline]
pub(crate) fn choose_for_comparisons<T>(
    len: usize,
    threads: usize,
    cache: usize,
    tree_use: TreeUse,
) -> Choice {
    choose(const { Weight::of::<T>() }, size_of::<T>().max(1), len, threads, cache, tree_use)
}

#[inline(never)]
fn choose(
    weight: Weight,
    size: usize,
    len: usize,
    threads: usize,
    cache: usize,
    tree_use: TreeUse,
) -> Choice {
    let (may_decline, leaf_caches) = match tree_use {
        TreeUse::WhereFaster => (threads <= MAX_QUICKSORT_THREADS, 1),
        TreeUse::OutOfCache => (false, 1),
        TreeUse::ConstantSpace => (false, STACKED_CACHES),
    };
    let longest_leaf = match weight {
        Weight::Light | Weight::Medium => leaf_caches * cache / size,
        // Only the keys need to stay in cache while references are sorted.
        Weight::Bulky => 2 * cache / size.min(2 * OWNED_BYTES),
        Weight::Owning => 2 * cache / (size + OWNED_BYTES),
    };
    let is_leaf = threads == 1 && len <= longest_leaf;
    let tree = |repeats| Choice::Tree { leaf_len: longest_leaf / LEAF_SLACK, repeats };
    match weight {
        Weight::Light | Weight::Medium if is_leaf => Choice::Quicksort,
        // Half of the buckets of a step are longer than it aimed for, and those are not worth another.
        Weight::Light | Weight::Medium
            if tree_use == TreeUse::OutOfCache && threads == 1 && len <= 2 * longest_leaf =>
        {
            Choice::Quicksort
        }
        Weight::Light if may_decline && len <= QUICKSORT_CACHES * longest_leaf => Choice::Quicksort,
        Weight::Light if may_decline => tree(Repeats::Decline),
        Weight::Medium if may_decline => Choice::Quicksort,
        _ if may_decline && threads > 1 && len <= PARALLEL_QUICKSORT_LEN => Choice::Quicksort,
        Weight::Owning if size <= 16 && len > OWNER_QUICKSORT_LEN => Choice::Tree {
            leaf_len: OWNER_LEAF_LEN,
            repeats: if may_decline { Repeats::DeclineDominant } else { Repeats::Partition },
        },
        Weight::Bulky | Weight::Owning if is_leaf => {
            if size > LINE_BYTES {
                Choice::References
            } else {
                Choice::Quicksort
            }
        }
        _ if may_decline => tree(Repeats::DeclineDominant),
        _ => tree(Repeats::Partition),
    }
}
