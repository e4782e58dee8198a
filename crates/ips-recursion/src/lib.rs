//! The recursion of a sort: make a step, and go on with each bucket that is not finished.
//!
//! A [`Job`] says what a step is. Its type is erased before the recursion starts, so the recursion
//! is compiled once for all element types.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

extern crate alloc;

mod job;
mod markers;
mod parallel;
mod part;
mod pending;
mod stack;
mod strategy_step;
mod task;
mod two_way;
mod worklist;

#[cfg(test)]
mod tests;

pub use job::{Job, Outcome, Rows, Split};
pub use part::Whole;
pub use pending::Pending;
pub use strategy_step::{record_step, strategy_step};
pub use two_way::partition_together;

use ips_partition::internal::{Resources, Scope};

/// Sorts the rows of `whole` as its job says, on the threads of `scope`. Each of them takes `arena_bytes`.
pub fn run(scope: Scope<'_>, arena_bytes: usize, pending: Pending, mut whole: Whole<'_>) {
    whole.call_threads = scope.team.size();
    if let Some(source) = scope.source {
        return parallel::run(scope, source, arena_bytes, pending, whole);
    }
    let resources = Resources::new(&scope.tuning, scope.team, scope.arenas, arena_bytes);
    let root = task::Task::root(0..whole.len());
    pending.sort(&mut whole.as_part(), root, resources);
}
