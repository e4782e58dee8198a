//! One fork-join: pieces of a borrowed job on offer to other threads.
//!
//! The owner takes every piece that is still on offer itself, and waits only for pieces that are
//! running. It never runs foreign work meanwhile, and a helper never waits for a piece. So nothing
//! depends on a thread that has not started, on any executor.
//!
//! A helper may outlive the fork-join. It then finds no offer, and never looks at the job.

use crate::payload::discard;
use crate::sync::{Arc, Monitor};
use ips_core::internal::Offer;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

type Job<'a> = dyn Fn(usize, &ForkJoin) + Sync + 'a;

struct State {
    offered: Vec<bool>,
    running: usize,
    /// Dropping a payload runs user code, so all are kept until the fork-join is over.
    panics: Vec<Box<dyn Any + Send>>,
}

impl State {
    fn claim(&mut self, piece: usize) -> bool {
        let claimed = std::mem::take(&mut self.offered[piece]) && self.panics.is_empty();
        self.running += usize::from(claimed);
        claimed
    }
}

struct Shared {
    state: Monitor<State>,
    job: *const Job<'static>,
}

// SAFETY: the job is `Sync`, and is called only while its owner waits for the call to end.
unsafe impl Send for Shared {}
// SAFETY: as for `Send`.
unsafe impl Sync for Shared {}

/// A running piece's access to its fork-join.
#[derive(Clone)]
pub(crate) struct ForkJoin(Arc<Shared>);

impl ForkJoin {
    /// Runs piece 0 of `pieces`, then all that get offered. After a panic no further piece starts,
    /// and the first payload is passed on once the running ones have ended.
    pub(crate) fn run(pieces: usize, job: &Job<'_>) {
        // SAFETY: only the lifetime changes. This function neither returns nor unwinds while a
        // piece is running, and only a running piece can offer another.
        let job = unsafe { std::mem::transmute::<*const Job<'_>, *const Job<'static>>(job) };
        let state =
            Monitor::new(State { offered: vec![false; pieces], running: 1, panics: Vec::new() });
        let fork_join = Self(Arc::new(Shared { state, job }));
        let mut next = Some(0);
        while let Some(piece) = next {
            fork_join.run_claimed(piece);
            next = fork_join.0.state.wait(|state| {
                match (0..pieces).find(|&piece| state.claim(piece)) {
                    Some(piece) => Some(Some(piece)),
                    None => (state.running == 0).then_some(None),
                }
            });
        }
        let mut panics = std::mem::take(&mut fork_join.0.state.lock().panics).into_iter();
        let first = panics.next();
        panics.for_each(discard);
        if let Some(payload) = first {
            resume_unwind(payload);
        }
    }

    /// Offers `piece`, which may have run before. Call it from a running piece only.
    pub(crate) fn offer(&self, piece: usize) -> Box<dyn Offer> {
        self.0.state.update(|state| state.offered[piece] = true);
        Box::new(Piece { fork_join: self.clone(), piece })
    }

    fn run_claimed(&self, piece: usize) {
        // SAFETY: the piece counts as running, so the owner still borrows the job.
        let result = catch_unwind(AssertUnwindSafe(|| unsafe { (*self.0.job)(piece, self) }));
        self.0.state.update(|state| {
            state.panics.extend(result.err());
            state.running -= 1;
        });
    }
}

struct Piece {
    fork_join: ForkJoin,
    piece: usize,
}

impl Offer for Piece {
    fn take(&self) {
        let claimed = self.fork_join.0.state.lock().claim(self.piece);
        if claimed {
            self.fork_join.run_claimed(self.piece);
        }
    }

    fn is_open(&self) -> bool {
        self.fork_join.0.state.lock().offered[self.piece]
    }
}
