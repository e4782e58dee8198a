//! All that a plan is made from, but for the sample.

use crate::cost::{Cost, Key};
use ips_core::internal::{MAX_PASS_BUCKETS, StepInfo};
use ips_simd::Isa;

/// How much space a sort may use to remember the buckets that it has yet to sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Space {
    /// A stack whose depth grows with the logarithm of the length.
    #[default]
    Logarithmic,
    /// The same at any length, which makes the sort strictly in place.
    Constant,
}

impl Space {
    /// Whether the runs of the input may be merged. A merge recurses, so the strictly in-place sort does without it.
    pub fn allows_merging(self) -> bool {
        self == Self::Logarithmic
    }
}

/// Where one thread makes k-way steps, from the fewest to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Steps {
    /// Where they are faster than the quicksort, for a thread that has the memory to itself.
    WhereFaster,
    /// Until the buckets about fit in cache, as in the paper. Every task of a parallel call has this, because on many
    /// cores the passes over memory decide.
    OutOfCache,
    /// Until the buckets have a fixed size, because the quicksort recurses and the sort is strictly in place.
    ConstantSpace,
}

/// The threads and the memory that a task has.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    /// The threads that work on it together.
    pub threads: usize,
    /// The L2 cache of one thread.
    pub cache_bytes: usize,
    /// The most buckets of a step.
    pub max_buckets: usize,
    /// How many numbers a vector register holds: the elements if they are numbers, and otherwise `u64`.
    pub lanes: usize,
    /// Where one thread makes k-way steps.
    pub steps: Steps,
}

/// Some elements that have no useful order yet.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// How many they are.
    pub len: usize,
    /// What comparing and moving one costs.
    pub cost: Cost,
    /// What it may use.
    pub machine: Machine,
}

impl Task {
    /// A task for one thread on this CPU.
    #[inline(always)]
    pub fn alone(len: usize, cost: Cost, cache_bytes: usize) -> Self {
        let lanes = match cost.key {
            Key::Number => Isa::best().lanes(cost.bytes.max(2)),
            _ if cost.compares() => 1,
            _ => Isa::best().lanes(size_of::<u64>()),
        };
        let machine = Machine {
            threads: 1,
            cache_bytes,
            max_buckets: MAX_PASS_BUCKETS,
            lanes,
            steps: Steps::WhereFaster,
        };
        Self { len, cost, machine }
    }

    /// The first task of a call on so many `threads`.
    #[inline]
    pub fn of_call(
        len: usize,
        cost: Cost,
        cache_bytes: usize,
        threads: usize,
        space: Space,
    ) -> Self {
        let steps = match space {
            Space::Constant => Steps::ConstantSpace,
            Space::Logarithmic if threads > 1 => Steps::OutOfCache,
            Space::Logarithmic => Steps::WhereFaster,
        };
        let task = Self::alone(len, cost, cache_bytes);
        Self { machine: Machine { threads, steps, ..task.machine }, ..task }
    }

    /// The same, with steps at least where `steps` has them.
    #[inline]
    pub fn with_steps(self, steps: Steps) -> Self {
        Self { machine: Machine { steps: steps.max(self.machine.steps), ..self.machine }, ..self }
    }

    /// A task of the recursion.
    #[inline]
    pub fn in_step(len: usize, cost: Cost, info: StepInfo) -> Self {
        let StepInfo { threads, max_buckets, cache_bytes, .. } = info;
        let steps = if info.call_threads > 1 { Steps::OutOfCache } else { Steps::WhereFaster };
        let task = Self::alone(len, cost, cache_bytes);
        Self { machine: Machine { threads, max_buckets, steps, ..task.machine }, ..task }
    }
}
