//! The plans of an argsort, for indices that count up by one and whose ties must keep that order.

use super::{DOMINATED, SHARED, Sample};
use crate::task::Task;
use ips_classify::internal::Profile;
use ips_core::internal::WORK_BYTES;

/// What an argsort by radix keys of one word does with its indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexPlan {
    /// Pack each key with its index, and sort those as numbers.
    Packed,
    /// Count the keys in a hash table.
    Tally,
    /// Sort the indices with the stable radix sort.
    RadixSort,
    /// Sort the indices with the stable quicksort.
    Quicksort,
}

/// What an argsort by a comparator does with its indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RankingPlan {
    /// Run the stable quicksort through a copy.
    Quicksort,
    /// Run it on the indices as `u32`, so that the other half of their memory holds the copy.
    QuicksortOfHalves,
    /// Run the unstable sort, and then put each tie back in order.
    UnstableSort,
}

impl Task {
    /// The plan of an argsort by radix keys of one word.
    pub fn of_indices(self, sample: Sample<'_>) -> IndexPlan {
        self.decide(sample, |task, profile| {
            let Profile { distinct, is_dominated, .. } = profile();
            if distinct > Profile::FEW_VALUES && !is_dominated {
                (IndexPlan::Packed, "vectors sort the keys fastest")
            } else if task.machine.threads > 1 {
                (IndexPlan::RadixSort, SHARED)
            } else if is_dominated {
                (IndexPlan::Quicksort, DOMINATED)
            } else {
                (IndexPlan::Tally, "the keys have few values")
            }
        })
    }

    /// The plan of an argsort by a comparator, for indices from `first_index` on. The stable quicksort is the fastest,
    /// but a copy of many wide indices would exceed the stated memory.
    pub fn of_compared_indices(self, first_index: usize) -> RankingPlan {
        let is_narrow = self.cost.bytes == size_of::<u32>();
        let decision = if self.machine.threads > 1 {
            (RankingPlan::UnstableSort, SHARED)
        } else if is_narrow || self.len <= WORK_BYTES / self.cost.bytes {
            (RankingPlan::Quicksort, "a copy of the indices is small")
        } else if u32::try_from(first_index + self.len).is_ok() {
            (RankingPlan::QuicksortOfHalves, "half of each index is enough")
        } else {
            (RankingPlan::UnstableSort, "there is no room for a copy")
        };
        self.report(None, decision)
    }
}
