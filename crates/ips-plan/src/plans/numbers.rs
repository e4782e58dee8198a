//! The plan of a sort of numbers. What happens inside its leaf is up to `ips-numbers`.

use super::{DOMINATED, Decision, OUT_OF_CACHE, SHARED, Sample};
use crate::sizes::{self, TreeShape};
use crate::task::{Steps, Task};
use ips_core::internal::Descent;

/// What is done with a task of numbers that `ips-numbers` has not counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberPlan {
    /// Make a radix step that aims for so many even buckets.
    RadixStep(usize),
    /// Make a step whose tree is descended by two-way partitions.
    SharingStep(TreeShape),
    /// Leave it to `ips-numbers`.
    Leaf,
}

const FITS_LEAF: &str = "a step would cost more than the partitions that it replaces";

impl Task {
    /// The plan of a sort of numbers.
    pub fn of_numbers(self, sample: Sample<'_>) -> NumberPlan {
        self.decide(sample, of_numbers)
    }

    /// Whether that plan is the leaf, whatever the numbers are. A call then needs no recursion.
    pub fn is_one_leaf_of_numbers(self) -> bool {
        let is_leaf = self.fits_number_leaf();
        if is_leaf {
            self.report(None, (NumberPlan::Leaf, FITS_LEAF));
        }
        is_leaf
    }

    fn fits_number_leaf(self) -> bool {
        self.machine.threads == 1 && self.len <= sizes::number_leaf(self.cost, self.machine).longest
    }
}

fn of_numbers(task: Task, profile: Sample<'_>) -> Decision<NumberPlan> {
    /// Uneven keys need a table or a tree in their step, which costs about three more partitions.
    const UNEVEN_LEAF_FACTOR: usize = 1 << 3;
    const WIDE_LANES: usize = 8;
    const MAX_PARTITION_LEVELS: u32 = 8;
    if task.fits_number_leaf() {
        return (NumberPlan::Leaf, FITS_LEAF);
    }
    let Task { len, cost, machine } = task;
    let leaf = sizes::number_leaf(cost, machine);
    let radix_step = NumberPlan::RadixStep(sizes::radix_ranges(len, leaf, machine));
    let sharing_step = NumberPlan::SharingStep(task.sharing_step());
    let has_memory_alone = machine.steps == Steps::WhereFaster;
    let profile = profile();
    if profile.is_dominated {
        return (if has_memory_alone { NumberPlan::Leaf } else { sharing_step }, DOMINATED);
    }
    if machine.threads > 1 {
        // Vector partitions beat a radix step where they split off frequent values, or hold many numbers to a register.
        let partitions_fast = machine.lanes > 1 && (profile.distinct < len || cost.bytes < 8);
        if partitions_fast && sizes::sharing_suffices(len, machine.threads, leaf) {
            return (sharing_step, SHARED);
        }
        // The table or the tree that uneven keys need in a radix step costs more than eight levels of wide partitions.
        let tree = TreeShape::new(len, leaf.longest / 2, machine);
        let is_shallow = len >> tree.levels <= leaf.longest && tree.levels <= MAX_PARTITION_LEVELS;
        if !profile.is_even && machine.lanes >= WIDE_LANES && is_shallow {
            let tree = TreeShape { descent: Descent::Partitions, ..tree };
            return (
                NumberPlan::SharingStep(tree),
                "wide vectors partition uneven keys faster than a table maps them",
            );
        }
        return (radix_step, SHARED);
    }
    let is_uneven_leaf = !profile.is_even && len / UNEVEN_LEAF_FACTOR <= leaf.longest;
    if has_memory_alone && is_uneven_leaf {
        return (NumberPlan::Leaf, FITS_LEAF);
    }
    (radix_step, OUT_OF_CACHE)
}
