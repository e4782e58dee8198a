//! The plan of the sorts by radix key, stable or not.

use super::{DOMINATED, Decision, OUT_OF_CACHE, SHARED, Sample};
use crate::cost::{Key, Weight};
use crate::sizes::{self, TreeShape};
use crate::task::{Steps, Task};
use ips_classify::internal::Profile;
use ips_core::internal::{NO_ALLOC_LEN, Stability};

/// What a sort by radix key does with a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyPlan {
    /// Make a radix step that aims for so many even buckets.
    RadixStep(usize),
    /// Make a step of a few two-way partitions. Only an unstable sort without values gets this plan.
    SharingStep(TreeShape),
    /// Pack the varying bits of each key with its position, and sort those as numbers.
    Packed,
    /// Run the quicksort by comparisons, or the stable one if ties must keep their order.
    Quicksort,
}

impl Task {
    /// The plan of a sort by radix key.
    #[inline(always)]
    pub fn by_key(self, sample: Sample<'_>) -> KeyPlan {
        self.decide(sample, by_key)
    }
}

#[inline(always)]
fn by_key(task: Task, profile: Sample<'_>) -> Decision<KeyPlan> {
    let Task { len, cost, machine } = task;
    let leaf = sizes::packed_leaf(cost, machine);
    let is_in_cache = len <= leaf.longest;
    let is_alone = machine.threads == 1;
    let by_radix = || {
        if is_alone && is_in_cache {
            return (KeyPlan::Packed, "it fits in cache");
        }
        let step = KeyPlan::RadixStep(sizes::radix_ranges(len, leaf, machine));
        (step, if is_alone { OUT_OF_CACHE } else { SHARED })
    };

    // The quicksort moves no values, and would build or fetch two keys for each comparison.
    if cost.value_bytes > 0 || matches!(cost.key, Key::Built | Key::RecordKey) {
        return by_radix();
    }
    let may_quicksort = is_alone && (is_in_cache || machine.steps == Steps::WhereFaster);
    if !may_quicksort && cost.stability == Stability::Stable {
        return by_radix();
    }
    let is_long = cost.key == Key::Long;
    // Packing pays later without vectors.
    let compared_len = if is_long || machine.lanes > 1 { 40 } else { 160 };
    if is_alone && len <= compared_len {
        return (KeyPlan::Quicksort, "packing so few keys costs more than it saves");
    }
    // Out of cache, each partition would miss it for every element that holds a pointer.
    if is_long || (cost.weight == Weight::Indirect && !is_in_cache) {
        return by_radix();
    }
    // A sample of so few keys would cost more than it can save.
    let packs_fast = is_in_cache && machine.lanes > 1;
    if packs_fast && len <= NO_ALLOC_LEN {
        return by_radix();
    }

    let profile = profile();
    if profile.is_dominated {
        let shared = KeyPlan::SharingStep(task.sharing_step());
        return (if may_quicksort { KeyPlan::Quicksort } else { shared }, DOMINATED);
    }
    // Keys that lie close together are counted, and bulky elements should move only once.
    if profile.range < len as u64 || (cost.weight == Weight::Bulky && !is_in_cache) {
        return by_radix();
    }
    let packs_one_word = packs_fast && cost.key == Key::Word;
    let few_values = if packs_one_word { Profile::FEWEST_VALUES } else { Profile::FEW_VALUES };
    if may_quicksort && profile.distinct <= few_values {
        return (KeyPlan::Quicksort, "few values take only a few partitions");
    }
    by_radix()
}
