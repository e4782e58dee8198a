//! The plans of the sorts by a comparator.

use super::{DOMINATED, Decision, OUT_OF_CACHE, SHARED, Sample};
use crate::cost::Weight;
use crate::sizes::{self, TreeShape};
use crate::task::{Steps, Task};
use ips_core::internal::{LINE_BYTES, Stability};

/// What the unstable sort by a comparator does with a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComparatorPlan {
    /// Make a step of the samplesort.
    TreeStep(TreeShape),
    /// Have all threads share two partitions, which finish the value that most elements have.
    SplitOffDominant,
    /// Run the quicksort.
    Quicksort,
    /// Run the quicksort on references, and then move each element once.
    References,
}

/// What the stable sort by a comparator does with a task, and what the sort of records by a comparator does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeOrQuicksort {
    /// Make a step of the samplesort.
    TreeStep(TreeShape),
    /// Run the quicksort of that sort.
    Quicksort,
}

const CHEAPER_LEVELS: &str = "a level of it costs less than one of the tree";

impl Task {
    /// The plan of the unstable sort by a comparator.
    pub fn by_comparator(self, sample: Sample<'_>) -> ComparatorPlan {
        self.decide(sample, |task, profile| {
            if task.machine.threads > 1 && profile().is_dominated {
                return (ComparatorPlan::SplitOffDominant, DOMINATED);
            }
            if task.suits_references() {
                return (
                    ComparatorPlan::References,
                    "moving such large elements on every level costs more",
                );
            }
            match tree_or_quicksort(task, profile) {
                (TreeOrQuicksort::TreeStep(shape), reason) => {
                    (ComparatorPlan::TreeStep(shape), reason)
                }
                (TreeOrQuicksort::Quicksort, reason) => (ComparatorPlan::Quicksort, reason),
            }
        })
    }

    /// The plan of the stable sort by a comparator.
    pub fn by_comparator_stably(self, sample: Sample<'_>) -> TreeOrQuicksort {
        self.decide(sample, tree_or_quicksort)
    }

    /// Whether the plan of a sort by a comparator is the quicksort, whatever the keys are. A call then needs neither
    /// the recursion nor its memory.
    pub fn is_one_quicksort(self) -> bool {
        let is_quicksort = self.fits_quicksort() && !self.suits_references();
        if is_quicksort {
            self.report(None, (ComparatorPlan::Quicksort, CHEAPER_LEVELS));
        }
        is_quicksort
    }

    /// The plan of the sort of records by a comparator.
    pub fn by_record_order(self) -> TreeOrQuicksort {
        let leaf = sizes::RECORD_LEAF;
        let step = TreeOrQuicksort::TreeStep(TreeShape::new(self.len, leaf.aim, self.machine));
        let decision = if self.machine.threads > 1 {
            (step, SHARED)
        } else if self.len > leaf.longest {
            (step, "a step moves each record twice, and replaces many partitions")
        } else {
            (TreeOrQuicksort::Quicksort, "a step would cost more than its partitions")
        };
        self.report(None, decision)
    }

    fn fits_quicksort(self) -> bool {
        self.machine.threads == 1
            && self.len <= sizes::quicksort_leaf(self.cost, self.machine).longest
    }

    fn suits_references(self) -> bool {
        let is_unstable = self.cost.stability == Stability::Unstable;
        is_unstable && self.cost.bytes > 2 * LINE_BYTES && self.fits_quicksort()
    }
}

fn tree_or_quicksort(task: Task, profile: Sample<'_>) -> Decision<TreeOrQuicksort> {
    use TreeOrQuicksort::{Quicksort, TreeStep};
    if task.fits_quicksort() {
        return (Quicksort, CHEAPER_LEVELS);
    }
    let Task { len, cost, machine } = task;
    let leaf = sizes::quicksort_leaf(cost, machine);
    let step = TreeStep(TreeShape::new(len, leaf.aim, machine));
    let is_unstable = cost.stability == Stability::Unstable;
    if machine.threads > 1 {
        let partitions_fast = is_unstable && cost.weight <= Weight::Medium;
        let only_shares = partitions_fast && sizes::sharing_suffices(len, machine.threads, leaf);
        return (if only_shares { TreeStep(task.sharing_step()) } else { step }, SHARED);
    }
    if machine.steps != Steps::WhereFaster {
        return (step, OUT_OF_CACHE);
    }
    if profile().is_dominated {
        return (Quicksort, DOMINATED);
    }
    if is_unstable && cost.weight == Weight::Light && profile().distinct < len {
        return (Quicksort, "frequent values take fewer levels than the tree has");
    }
    (step, "a step saves trips to memory, and overlaps cache misses")
}
