//! The plan for a task. Every crossover between two algorithms is an arm of [`plan`].
//!
//! Several threads always share a k-way step, however many they are. Its buckets become tasks for one thread, where
//! the choice is wider. But in a parallel call, a task that does not fit a thread's share of the cache always gets a step.
//!
//! After a change here, run `cargo xtask bench workloads` and `hunt` with `--against`.

use crate::cost::{Cost, Key, Weight};
use crate::profile::Profile;
use crate::sizes::{self, TreeShape};
use crate::task::{Machine, Steps, Task};
use crate::trace::trace;
use ips_core::internal::{Descent, LINE_BYTES, NO_ALLOC_LEN, Stability};

/// What to do with a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    /// Draw a sample, and ask again with its profile.
    Sample,
    /// Make a step of the samplesort.
    TreeStep(TreeShape),
    /// Make a radix step that aims for so many even buckets.
    RadixStep(usize),
    /// Run the quicksort by comparisons, or the stable one if ties must keep their order.
    Quicksort,
    /// Run the quicksort on references, and then move each element once.
    References,
    /// Pack the varying bits of each key with its position, and sort those as numbers.
    Packed,
    /// Count the keys in a hash table.
    Tally,
    /// Count the numbers, with a counter for each value in their range.
    Count,
    /// Partition the numbers in two with vectors, and plan each part anew.
    Halve,
    /// Sort the numbers as ones of half the width, which their range allows.
    Narrow,
    /// Put each number in the column of a table that its value names, and sort the columns side by side.
    Columns,
    /// Distribute the numbers by a counting pass, and finish with networks, or without vectors by insertion.
    Scatter,
    /// Try [`Columns`](Self::Columns), and go on to [`Scatter`](Self::Scatter) if the numbers are not even enough.
    ColumnsOrScatter,
}

use Plan::*;

/// A plan, and the reason for it.
type Decision = (Plan, &'static str);

const NEEDS_SAMPLE: Decision = (Sample, "it depends on the keys");
const SHARED: &str = "several threads share a k-way step";
const OUT_OF_CACHE: &str = "a step saves trips to memory";
const DOMINATED: &str = "two partitions finish the value that most keys have";

/// Keys with up to this many distinct values take only a few partitions, and fit a tally with room to spare.
const FEW_VALUES: usize = 100;

/// With up to this many, the partitions are done before vectors could gain from packing or narrowing the keys.
const FEWEST_VALUES: usize = 12;

/// The plan for `task`. It gives [`Plan::Sample`] only without a `profile`.
#[inline(always)]
pub fn plan(task: Task, profile: Option<Profile>) -> Decision {
    match task.cost.key {
        Key::Comparator | Key::ComparatorWithState => by_comparator(task, profile),
        Key::Word | Key::Words | Key::Long | Key::Built | Key::RecordKey => by_key(task, profile),
        Key::RecordOrder => by_record_order(task),
        Key::Index => of_indices(task, profile),
        Key::Number => of_numbers(task, profile),
        Key::Bits | Key::Entries => of_bits(task, profile),
    }
}

impl Task {
    /// Its plan, for which `sample` is called at most once.
    #[inline(always)]
    pub fn decide(self, sample: impl FnOnce() -> Profile) -> Plan {
        let (mut decision, mut profile) = (plan(self, None), None);
        if decision.0 == Sample {
            profile = Some(sample());
            decision = plan(self, profile);
        }
        self.trace(profile, decision);
        decision.0
    }

    /// Reports its plan to a user who has asked for that.
    #[inline(always)]
    pub fn trace(self, profile: Option<Profile>, (plan, reason): Decision) {
        let Self { len, cost: Cost { key, weight, bytes, .. }, machine: Machine { threads, .. } } =
            self;
        trace(format_args!(
            "{len} {weight:?} elements of {bytes} bytes by {key:?} on {threads} thread(s), sample {profile:?}: {plan:?}, as {reason}"
        ));
    }
}

/// A step of a few partitions, where a thread that is alone would make none. It has just enough buckets to share the
/// work, or to split off a frequent value.
fn sharing_step(Task { len, machine, .. }: Task) -> Plan {
    TreeStep(TreeShape { descent: Descent::Partitions, ..TreeShape::new(len, len, machine) })
}

fn by_comparator(task: Task, profile: Option<Profile>) -> Decision {
    let Task { len, cost, machine } = task;
    let (longest_leaf, aim) = sizes::quicksort_lens(cost, machine);
    let step = || TreeStep(TreeShape::new(len, aim, machine));
    let is_unstable = cost.stability == Stability::Unstable;
    if machine.threads > 1 {
        let is_cheap = is_unstable && cost.weight <= Weight::Medium;
        let only_shares = is_cheap && sizes::sharing_suffices(len, machine.threads, longest_leaf);
        return (if only_shares { sharing_step(task) } else { step() }, SHARED);
    }
    match profile {
        _ if len <= longest_leaf && is_unstable && cost.bytes > 2 * LINE_BYTES => {
            (References, "moving such large elements on every level costs more")
        }
        _ if len <= longest_leaf => (Quicksort, "a level of it costs less than one of the tree"),
        _ if machine.steps != Steps::WhereFaster => (step(), OUT_OF_CACHE),
        None => NEEDS_SAMPLE,
        Some(profile) if profile.is_dominated => (Quicksort, DOMINATED),
        Some(profile) if cost.weight == Weight::Light && profile.distinct < len && is_unstable => {
            (Quicksort, "frequent values take fewer levels than the tree has")
        }
        Some(_) => (step(), "a step saves trips to memory, and overlaps cache misses"),
    }
}

fn by_record_order(Task { len, machine, .. }: Task) -> Decision {
    let (longest_leaf, aim) = sizes::RECORD_LENS;
    let step = TreeStep(TreeShape::new(len, aim, machine));
    match machine.threads {
        1 if len <= longest_leaf => (Quicksort, "a step would cost more than its partitions"),
        1 => (step, "a step moves each record twice, and replaces many partitions"),
        _ => (step, SHARED),
    }
}

fn by_key(task: Task, profile: Option<Profile>) -> Decision {
    let Task { len, cost, machine } = task;
    let leaf = sizes::packed_lens(cost, machine);
    let is_in_cache = len <= leaf.0;
    let is_alone = machine.threads == 1;
    let may_partition = is_alone && (is_in_cache || machine.steps == Steps::WhereFaster);
    let radix = || match RadixStep(sizes::radix_ranges(len, leaf, machine)) {
        step if !is_alone => (step, SHARED),
        _ if is_in_cache => (Packed, "it fits in cache"),
        step => (step, OUT_OF_CACHE),
    };
    let is_long = matches!(cost.key, Key::Long | Key::Built);
    // Packing pays later without vectors.
    let compared_len = if is_long || machine.lanes > 1 { 40 } else { 160 };
    let packs_fast = is_in_cache && machine.lanes > 1;
    let few_values = if packs_fast && cost.key == Key::Word { FEWEST_VALUES } else { FEW_VALUES };
    match profile {
        // The quicksort moves no values, and would build or fetch two keys for each comparison.
        _ if cost.value_bytes > 0 || matches!(cost.key, Key::Built | Key::RecordKey) => radix(),
        _ if !may_partition && cost.stability == Stability::Stable => radix(),
        _ if is_alone && len <= compared_len => {
            (Quicksort, "packing so few keys costs more than it saves")
        }
        // Out of cache, each partition would miss it for every element that holds a pointer.
        _ if is_long || (cost.weight == Weight::Indirect && !is_in_cache) => radix(),
        // A sample of so few keys would cost more than it can save.
        _ if packs_fast && len <= NO_ALLOC_LEN => radix(),
        None => NEEDS_SAMPLE,
        Some(profile) if profile.is_dominated => {
            (if may_partition { Quicksort } else { sharing_step(task) }, DOMINATED)
        }
        // Keys that lie close together are counted in either, and bulky elements should move only once.
        Some(profile)
            if profile.range < len as u64 || (cost.weight == Weight::Bulky && !is_in_cache) =>
        {
            radix()
        }
        Some(profile) if profile.distinct <= few_values && may_partition => {
            (Quicksort, "few values take only a few partitions")
        }
        Some(_) => radix(),
    }
}

fn of_indices(task: Task, profile: Option<Profile>) -> Decision {
    let Some(profile) = profile else { return NEEDS_SAMPLE };
    if profile.distinct > FEW_VALUES && !profile.is_dominated {
        (Packed, "vectors sort the keys fastest")
    } else if task.machine.threads > 1 {
        by_key(task, None)
    } else if profile.is_dominated {
        (Quicksort, DOMINATED)
    } else {
        (Tally, "the keys have few values")
    }
}

/// With fewer values in their range, counters would wait for each other, and vector partitions are faster.
const MIN_COUNTED_RANGE: u64 = 16;

fn of_numbers(task: Task, profile: Option<Profile>) -> Decision {
    let Task { len, cost, machine } = task;
    let Some(profile) = profile else { return NEEDS_SAMPLE };
    let has_kernels = cost.bytes > 1;
    let halves_fast = has_kernels && machine.lanes > 1 && machine.threads == 1;
    // Each thread clears and reads all counters, and they must stay in its cache.
    let counters = counted_range(len / machine.threads, task)
        .min((machine.cache_bytes / size_of::<u64>()) as u64);
    let leaf = sizes::number_lens(cost, machine);
    let step = || RadixStep(sizes::radix_ranges(len, leaf, machine));
    // Uneven keys need a table or a tree in their step, which costs about three more partitions.
    let has_memory_alone = machine.steps == Steps::WhereFaster;
    let longest_leaf =
        if has_memory_alone && !profile.is_even { leaf.0.saturating_mul(1 << 3) } else { leaf.0 };
    if profile.range < counters && (profile.range >= MIN_COUNTED_RANGE || !halves_fast) {
        (Count, "the keys lie close together")
    } else if !has_kernels {
        by_key(task, Some(profile))
    } else if machine.threads > 1 {
        let leaves_fit = sizes::sharing_suffices(len, machine.threads, longest_leaf);
        let only_shares = profile.is_dominated || (machine.lanes > 1 && leaves_fit);
        (if only_shares { sharing_step(task) } else { step() }, SHARED)
    } else if profile.is_dominated {
        (
            if has_memory_alone || len <= longest_leaf { Halve } else { sharing_step(task) },
            DOMINATED,
        )
    } else if (machine.lanes..=FEW_VALUES).contains(&profile.distinct) && machine.lanes <= 4 {
        (Tally, "the keys have few values, and the vectors are narrow")
    } else if len > longest_leaf {
        (step(), OUT_OF_CACHE)
    } else {
        (Halve, "a step would cost more than the partitions that it replaces")
    }
}

/// Counting pays if `len` numbers have fewer values than this in their range. The wider the vectors, the more it takes
/// to beat their partitions.
#[inline(always)]
fn counted_range(len: usize, Task { cost, machine, .. }: Task) -> u64 {
    let keys_per_value = match machine.lanes * cost.bytes {
        _ if cost.bytes == 1 => 1,
        ..32 => 1,
        32 => 2,
        _ => 8,
    };
    len as u64 / keys_per_value
}

#[inline(always)]
fn of_bits(task: Task, profile: Option<Profile>) -> Decision {
    /// Fewer keys do not repay the sample of the column leaf, or without vectors a second try at a pass.
    const LONG_LEN: usize = 512;
    let Task { len, cost, machine: Machine { lanes, cache_bytes: scratch_bytes, .. } } = task;
    // The more lanes, the longer vector partitions stay ahead of a pass that takes one key at a time.
    let halved_len = 8 * lanes * lanes.max(4);
    match lanes {
        1 if len < 80 => return (Quicksort, "it is too short for a counting pass"),
        2.. if len <= halved_len => return (Halve, "it is too short for a counting pass"),
        _ => {}
    }
    let Some(profile) = profile else { return NEEDS_SAMPLE };
    // The sample misses some of the range, so it may fill only half of the scratch with counters.
    let counters = counted_range(len, task).min((scratch_bytes / size_of::<u32>() / 2) as u64);
    let (has_halves, fits_half) =
        (lanes > 1 && cost.bytes > 2, profile.range >> (4 * cost.bytes - 1) == 0);
    // With the widest vectors, nothing but the column leaf beats the partitions, and that only on longer parts.
    let is_widest = lanes * cost.bytes == 64;
    let suits_a_pass = profile.is_even
        && (lanes == 1 || has_halves)
        && (halved_len * if is_widest { 6 } else { 2 } + 1..scratch_bytes / cost.bytes)
            .contains(&len);
    if (MIN_COUNTED_RANGE..counters).contains(&profile.range) {
        (Count, "the keys lie close together")
    } else if cost.key == Key::Bits && has_halves && fits_half && profile.distinct > FEWEST_VALUES {
        (Narrow, "half of their bits tell the keys apart")
    } else if suits_a_pass && (lanes == 1 || len < LONG_LEN) {
        (Scatter, "the keys are even")
    } else if suits_a_pass && len <= ips_leaf::max_columns_len(cost.bytes, scratch_bytes) {
        (if is_widest { Columns } else { ColumnsOrScatter }, "the keys are even")
    } else if lanes == 1 && len < LONG_LEN && profile.distinct == len {
        (Quicksort, "it is short and clustered")
    } else {
        (Halve, "it is clustered, or too long for the scratch")
    }
}
