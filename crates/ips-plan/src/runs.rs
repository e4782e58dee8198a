//! The plan for the order that a slice already has: which runs are worth finding, and whether merging them pays.

use crate::cost::{Cost, Key, Weight};
use crate::grain::Grain;
use crate::trace::trace;
use ips_core::internal::Stability;
use ips_simd::Isa;

/// Each probe of random input is wasted, so the probes of an unstable sort come to lie at least this far apart.
pub const SPARSE_SKIP: usize = 256;

/// So few parts are merged too fast for a sample of their values to pay.
const FEW_PARTS: usize = 8;

/// A run is long if it holds one in this many elements.
const LONG_RUN_SHARE: usize = 16;

/// What a sort from scratch would take, which decides whether the runs of its input are worth merging.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Its time, in quarters of the time of one level of merging.
    pub quarter_merges: u32,
    /// How many of its elements are worth a thread.
    pub grain: Grain,
    /// How many of its elements are worth a thread in a scan, unless that runs at the speed of memory.
    pub scan_grain: Option<Grain>,
    /// Whether it is slower than sorting short chunks and merging them, if all disorder is local.
    pub sorts_chunks: bool,
    /// In a short slice, the shortest run that is better merged than sorted again.
    pub kept_len: usize,
}

impl Effort {
    /// What sorting `len` elements of this `cost` takes.
    #[inline(always)]
    pub fn of(cost: Cost, len: usize) -> Self {
        let levels = len.max(1).ilog2();
        let is_stable = cost.stability == Stability::Stable;
        let has_vectors = cost.key == Key::Number && Isa::best().lanes(cost.bytes.max(2)) > 1;
        let quarter_merges = match cost.key {
            // A level of the quicksort costs half a merge. For the stable sort it counts as a whole one, so that
            // runs are merged wherever the standard library saves comparisons by that.
            _ if cost.compares() => levels * if is_stable { 4 } else { 2 },
            // Vectors sort so fast that only about three runs are worth merging.
            Key::Number if has_vectors => 6,
            Key::Number => 12,
            // A stable step moves each element twice.
            Key::Word | Key::Words | Key::Long | Key::Built if is_stable => 26,
            _ => 18,
        };
        let is_indirect = cost.weight == Weight::Indirect
            || matches!(cost.key, Key::ComparatorWithState | Key::Long);
        let scan_grain = if is_indirect && cost.grain() == Grain::COSTLY {
            Some(Grain::COMPARISONS)
        } else {
            // Pointers or several words take longer to compare than to fetch from another core.
            (is_indirect || cost.weight != Weight::Light).then_some(Grain::KEYS)
        };
        // Sorting by chunks takes linear time, but as much as ten levels of a quicksort, or more of a cheap one.
        let is_cheap = cost.key == Key::Comparator && cost.weight == Weight::Light;
        let chunk_levels = if is_cheap { 14 } else { 10 };
        Self {
            quarter_merges,
            grain: cost.grain(),
            scan_grain,
            sorts_chunks: cost.compares() && levels >= chunk_levels,
            // The faster the sort, the less may be left to merge into a run.
            kept_len: if has_vectors { len - len / 8 } else { len / 3 },
        }
    }

    /// How many elements are worth a thread in a reversal, unless that runs at the speed of memory.
    pub fn reversal_grain(self) -> Option<Grain> {
        self.scan_grain.map(|_| Grain::KEYS)
    }

    /// How many elements are worth a thread in one pass that compares and moves them.
    pub fn pass_grain(self) -> Grain {
        self.grain.max(Grain::KEYS)
    }

    /// How many of `len` elements are worth a thread in merging parts, of which one has `longest`. A level of merging is
    /// worth threads early only if comparisons are costly, and if it makes many.
    pub fn merge_grain(self, len: usize, longest: usize) -> Grain {
        let is_costly = self.grain == Grain::COSTLY && longest < len - len / 4;
        if is_costly { Grain::COMPARISONS } else { self.pass_grain() }
    }

    /// The [`quarter_merges`](Self::quarter_merges) of `len` elements that have about `distinct` values. They stay
    /// above four merges, because those pass over streaks of equal keys quickly too.
    fn quarter_merges_with_repeats(self, len: usize, distinct: usize) -> u32 {
        let all = self.quarter_merges;
        (all * distinct.max(2).ilog2() / len.max(2).ilog2()).max(4 * 4).min(all)
    }
}

/// What to do with a slice that is more than one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunPlan {
    /// Sort the parts between the runs, and merge all.
    Merge,
    /// Set the few misplaced elements aside, sort them, and merge them with the rest.
    SetAside,
    /// Sort short chunks, and merge those. They hardly overlap.
    SortChunks,
    /// Ignore its order.
    FromScratch,
}

/// A stretch of the slice.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// Its length.
    pub len: usize,
    /// Whether it is a run. If not, it has no useful order.
    pub is_run: bool,
}

/// What the search for runs has found, and the probes that a plan may still ask for.
pub trait Survey {
    /// The stretches that tile the slice.
    fn stretches(&self) -> impl ExactSizeIterator<Item = Stretch>;

    /// Whether far more than half of all elements seem to rise or to fall with the slice as a whole. It is asked only
    /// where [`RunTask::seeks_trend`] holds, and answers no elsewhere.
    fn has_trend(&self) -> bool;

    /// Whether the slice seems to rise as a whole.
    fn rises(&self) -> bool;

    /// Whether nearly all elements seem to lie close to their place.
    fn is_disorder_local(&self) -> bool;

    /// An estimate of the number of distinct keys.
    fn distinct(&self) -> usize;

    /// How many threads the call gets for this much work.
    fn threads_for(&self, work: usize) -> usize;
}

/// A slice that is to be searched for useful order.
#[derive(Clone, Copy, Debug)]
pub struct RunTask {
    /// Its length.
    pub len: usize,
    /// What sorting it from scratch takes.
    pub effort: Effort,
    /// Whether its ties must keep their order.
    pub stability: Stability,
}

impl RunTask {
    /// Whether to probe for input that is sorted but for a few elements, given the length of the first run. Setting
    /// those aside reorders ties.
    pub fn seeks_trend(self, first_run_len: usize) -> bool {
        self.stability == Stability::Unstable && first_run_len < self.len - self.long_run_len()
    }

    /// The shortest run that is worth finding.
    pub fn min_run_len(self, has_trend: bool) -> usize {
        // A stable sort keeps runs as short as the standard library's does. In a short slice, skips of that
        // length would pass over most of a run.
        let for_probes = match self.stability {
            Stability::Unstable => SPARSE_SKIP.min(self.len / 2),
            Stability::Stable => (self.len / 4).min(64),
        };
        // Runs that are too short to merge on their own can still help beside long ones.
        let for_merging = self.len.unbounded_shr(self.effort.quarter_merges / 4 + 2);
        // Nearly sorted input is full of short runs, and measuring them all would take a whole pass.
        let for_trend = if has_trend { self.long_run_len() / 4 } else { 0 };
        self.len.isqrt().max(for_probes).max(for_merging).max(for_trend)
    }

    /// The plan, once the runs have been found.
    pub fn plan(self, survey: &impl Survey) -> RunPlan {
        let (plan, reason) = self.decide(survey);
        let stretches = survey.stretches().len();
        trace(format_args!(
            "{} elements in {stretches} stretch(es): {plan:?}, as {reason}",
            self.len
        ));
        plan
    }

    /// Whether to go on with [`RunPlan::SortChunks`] after [`RunPlan::SetAside`] has found too many misplaced elements.
    pub fn sorts_chunks(self, is_disorder_local: impl FnOnce() -> bool) -> bool {
        self.effort.sorts_chunks && is_disorder_local()
    }

    fn decide(self, survey: &impl Survey) -> (RunPlan, &'static str) {
        let Self { len, effort, stability } = self;
        let in_runs_of = |min_len| -> usize {
            let runs =
                survey.stretches().filter(|stretch| stretch.is_run && stretch.len >= min_len);
            runs.map(|run| run.len).sum()
        };
        if survey.has_trend() && in_runs_of(self.long_run_len()) < len / 2 {
            return (RunPlan::SetAside, "it is sorted but for a few elements");
        }
        let may_sort_chunks = stability == Stability::Stable && effort.sorts_chunks;
        if may_sort_chunks
            && in_runs_of(0) <= len - len / 4
            && survey.rises()
            && survey.is_disorder_local()
        {
            return (RunPlan::SortChunks, "its elements lie close to their places");
        }
        let stretches = survey.stretches().len();
        if stretches == 1 || !self.merging_pays(survey, effort.quarter_merges) {
            return (RunPlan::FromScratch, "it has no runs that are worth merging");
        }
        // With few distinct values, a sort from scratch needs only a few levels, and a merge as many as ever. A stable
        // sort merges all the same, to save comparisons.
        if stability == Stability::Unstable && stretches > FEW_PARTS {
            let quarter_merges = effort.quarter_merges_with_repeats(len, survey.distinct());
            if !self.merging_pays(survey, quarter_merges) {
                return (RunPlan::FromScratch, "its few values take fewer levels than its runs");
            }
        }
        (RunPlan::Merge, "that is cheaper than a sort from scratch")
    }

    fn long_run_len(self) -> usize {
        self.len / LONG_RUN_SHARE
    }

    /// Sets the work of merging against a sort from scratch that takes `quarter_merges`. An element of a stretch that is
    /// one in 2^d of the slice goes through about d merges.
    fn merging_pays(self, survey: &impl Survey, quarter_merges: u32) -> bool {
        let threads_for = |len| survey.threads_for(self.effort.grain.weigh(len));
        let threads = threads_for(self.len);
        // Threads share the top levels of the tree. Cutting one of those into a piece per thread takes
        // a rotation, of about a quarter of a merge, for each doubling of the threads.
        let shared_levels = f64::from(threads.ilog2());
        let sort_cost = f64::from(quarter_merges) / 4.0;
        let len = self.len as f64;
        let mut work = 0.0;
        for stretch in survey.stretches() {
            let count = stretch.len as f64;
            let depth = log2(len / count);
            let mut per_element = depth + depth.min(shared_levels) * shared_levels / 4.0;
            if !stretch.is_run {
                // The stretches are sorted one after another, and a short one leaves threads idle.
                let idle = threads as f64 / threads_for(stretch.len) as f64;
                per_element += sort_cost * log2(count) / log2(len) * idle;
            }
            work += per_element * count;
        }
        work < sort_cost * len
    }
}

/// Within 0.09 of the logarithm. `core` has none, but the bits of a float are close to it.
fn log2(value: f64) -> f64 {
    (value.to_bits() - 1_f64.to_bits()) as f64 / (1_u64 << (f64::MANTISSA_DIGITS - 1)) as f64
}
