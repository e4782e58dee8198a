//! A thread group: some neighbouring seats of a call.

use crate::fork_join::ForkJoin;
use crate::payload::discard;
use ips_core::internal::Team;
use ips_core::{Executor, Helper, Seat};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Calls a method of an executor, which is user code. Some phases must not stop halfway, and all
/// can do without the answer, so a panic ends here.
fn ask<R>(method: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(method)).map_err(discard).ok()
}

/// Seats that run phases together. The thread that starts a phase sits in the first.
#[derive(Clone)]
pub struct ThreadGroup<'a> {
    executor: &'a dyn Executor,
    members: Range<usize>,
    seats: usize,
}

impl<'a> ThreadGroup<'a> {
    /// All seats of a call.
    pub fn new(executor: &'a dyn Executor, seats: usize) -> Self {
        assert!(seats > 0);
        Self { executor, members: 0..seats, seats }
    }

    /// How many of `wanted` seats `executor` can fill.
    pub fn seats_on(executor: &dyn Executor, wanted: usize) -> usize {
        ask(|| executor.num_threads()).unwrap_or(1).clamp(1, wanted)
    }

    /// Runs `call` inside [`Executor::enter`]. Whatever that does, `call` runs once, and its panic
    /// is passed on.
    pub fn enter(&self, call: impl FnOnce()) {
        let (mut call, mut result) = (Some(call), Ok(()));
        let mut once = || {
            if let Some(call) = call.take() {
                result = catch_unwind(AssertUnwindSafe(call));
            }
        };
        ask(|| self.executor.enter(&mut once));
        once();
        result.unwrap_or_else(|payload| resume_unwind(payload));
    }

    pub(crate) fn subgroup(&self, members: Range<usize>) -> Self {
        assert!(!members.is_empty());
        Self { members, ..*self }
    }

    /// Offers `piece` to the thread in its seat. The first seat's thread owns the fork-join.
    pub(crate) fn invite(&self, fork_join: &ForkJoin, piece: usize) {
        let offer = fork_join.offer(piece);
        if piece > 0 {
            let helper = Helper::new(Seat::new(self.members.start + piece, self.seats), offer);
            ask(|| self.executor.spawn(helper));
        }
    }

    /// The other seats of the call, the nearest to `seat` first.
    pub(crate) fn neighbours(&self, seat: usize) -> Vec<usize> {
        let mut others: Vec<_> = (0..self.seats).filter(|&other| other != seat).collect();
        let at = |index| Seat::new(index, self.seats);
        others.sort_by_cached_key(|&other| {
            (ask(|| self.executor.distance(at(seat), at(other))), seat.abs_diff(other))
        });
        others
    }
}

// SAFETY: each piece is offered once, and `ForkJoin::run` returns after all have run, or unwinds
// after the running ones have ended.
unsafe impl Team for ThreadGroup<'_> {
    fn size(&self) -> usize {
        self.members.len()
    }

    fn run(&self, job: &(dyn Fn(usize) + Sync)) {
        let pieces = self.size();
        if pieces == 1 {
            return job(0);
        }
        ForkJoin::run(pieces, &|piece, fork_join| {
            // Invitations spread as a tree, so that no thread makes them all.
            const FAN_OUT: usize = 8;
            for next in (piece * FAN_OUT + 1..pieces).take(FAN_OUT) {
                self.invite(fork_join, next);
            }
            job(piece);
        });
    }
}
