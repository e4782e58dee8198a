//! The recursion of a sort: make a step, and go on with each bucket that is not finished.
//!
//! A [`Job`] says what a step is. Its type is erased before the recursion starts, so the recursion
//! is compiled once for all element types. [`StrategyJob`] makes a job of any `Strategy`.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

extern crate alloc;

#[cfg(feature = "parallel")]
mod bisect;
mod job;
mod markers;
#[cfg(feature = "parallel")]
mod parallel;
mod part;
mod stack;
mod strategy_job;
mod strategy_step;
mod task;
mod two_way;
mod worklist;

#[cfg(test)]
mod tests;

#[cfg(feature = "parallel")]
pub use bisect::bisect;
pub use job::{Job, Outcome, Rows};
pub use part::Whole;
pub use strategy_job::StrategyJob;
pub use strategy_step::{record_step, strategy_step};
pub use task::Split;
pub use two_way::partition_together;

use ips_core::Executor;
use ips_core::internal::{Arena, Team, Tuning};
use ips_partition::internal::Resources;
use part::Part;
use task::Task;

/// How the buckets that are yet to be sorted are remembered.
///
/// The last two take constant space. They leave buckets of up to `stacked_len` elements to the
/// stack, whose depth that length bounds.
#[derive(Clone, Copy, Debug)]
pub enum Pending {
    /// On the call stack.
    Stack,
    /// By the positions of their greatest elements, as in the paper. The job must keep equal
    /// elements in one bucket, and must not depend on `BucketState::SharedPrefix`.
    Markers {
        /// The longest bucket that is left to the stack.
        stacked_len: usize,
    },
    /// In a list of fixed size, which suits any job.
    Worklist {
        /// The longest bucket that is left to the stack.
        stacked_len: usize,
    },
}

/// The threads, the memory and the settings of one recursion.
pub struct Recursion<'a> {
    /// The parameters.
    pub tuning: Tuning,
    /// The threads.
    pub team: &'a dyn Team,
    /// Where the threads come from, if there are several.
    pub executor: Option<&'a dyn Executor>,
    /// One for each thread.
    pub arenas: &'a mut [Arena],
    /// The size of each arena.
    pub arena_bytes: usize,
    /// How pending buckets are remembered.
    pub pending: Pending,
}

impl Recursion<'_> {
    /// Sorts `rows` as `job` says.
    #[inline]
    pub fn sort<J: Job>(self, job: &J, rows: Rows<'_, J::Element>) {
        Whole::erase(job, rows, |whole| self.run(whole));
    }

    /// Sorts the rows of `whole` as its job says.
    pub fn run(self, mut whole: Whole<'_>) {
        #[cfg(feature = "parallel")]
        if let Some(executor) = self.executor {
            return parallel::run(self, executor, whole);
        }
        let resources = Resources::new(&self.tuning, self.team, self.arenas, self.arena_bytes);
        let root = Task::root(0..whole.len());
        self.pending.sort(&mut whole.as_part(), root, resources);
    }
}

impl Pending {
    /// Sorts `task`, which lies in `part`, on one thread.
    fn sort(self, part: &mut Part<'_>, task: Task, resources: Resources<'_>) {
        match self {
            Self::Stack => stack::sort(part, task, resources),
            Self::Markers { stacked_len } => markers::sort(part, task, stacked_len, resources),
            Self::Worklist { stacked_len } => worklist::sort(part, task, stacked_len, resources),
        }
    }
}
