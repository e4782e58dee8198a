//! A thread group: some neighbouring seats of a call.

use crate::crew::Crew;
use crate::fork_join::{ForkJoin, Offered};
use crate::payload::ask;
use ips_core::Executor;
use ips_core::internal::{Fork, Team};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How many of `wanted` seats `executor` can fill.
pub fn seats_on(executor: &dyn Executor, wanted: usize) -> usize {
    ask(|| executor.num_threads()).unwrap_or(1).clamp(1, wanted)
}

/// Runs `call` with a team of `seats`, inside [`Executor::enter`]. Whatever that does, `call` runs once,
/// and its panic is passed on.
pub fn with_team(executor: &dyn Executor, seats: usize, call: impl FnOnce(&dyn Team)) {
    let mut call = Some(call);
    let mut result = Ok(());
    let mut once = || {
        if let Some(call) = call.take() {
            let crew = &Crew::new(executor, seats);
            result =
                catch_unwind(AssertUnwindSafe(|| call(&ThreadGroup { crew, members: 0..seats })));
        }
    };
    ask(|| executor.enter(&mut once));
    once();
    result.unwrap_or_else(|payload| resume_unwind(payload));
}

/// Seats that run phases together. The thread that starts a phase sits in the first.
pub(crate) struct ThreadGroup<'a> {
    pub(crate) crew: &'a Crew<'a>,
    /// It is not empty.
    pub(crate) members: Range<usize>,
}

// SAFETY: each piece is offered once, and `ForkJoin::run` returns after all have run, or unwinds
// after the running ones have ended.
unsafe impl Team for ThreadGroup<'_> {
    fn size(&self) -> usize {
        self.members.len()
    }

    fn run_first(&self, pieces: usize, job: &(dyn Fn(usize) + Sync)) {
        /// Invitations spread as a tree, so that no thread makes them all.
        const FAN_OUT: usize = 8;
        assert!((1..=self.size()).contains(&pieces));
        let fork = Fork::here();
        if pieces == 1 {
            return job(0);
        }
        ForkJoin::run(pieces, Offered::All, &|piece, fork_join| {
            fork.branch(|| {
                for next in (piece * FAN_OUT + 1..pieces)
                    .take(FAN_OUT)
                    .filter(|&next| fork_join.is_open(next))
                {
                    self.crew.invite(self.members.start + next, fork_join, next);
                }
                job(piece);
            });
        });
        fork.join();
    }
}
