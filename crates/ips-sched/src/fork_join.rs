//! One fork-join: pieces of a borrowed job on offer to other threads.
//!
//! The owner takes every piece that is still on offer itself, and waits only for pieces that are
//! running. It never runs foreign work meanwhile, and a helper never waits for a piece. So nothing
//! depends on a thread that has not started, on any executor.
//!
//! A helper may outlive the fork-join. It then finds no offer, and never looks at the job.

use crate::payload::discard;
use crate::sync::{Arc, AtomicBool, AtomicUsize, Mutex, Padded, Signal, lock};
use ips_core::internal::Event;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

type Job<'a> = dyn Fn(usize, &ForkJoin) + Sync + 'a;

struct Shared {
    job: *const Job<'static>,
    offered: Box<[Padded<AtomicBool>]>,
    /// The pieces that are on offer or running.
    pending: Padded<AtomicUsize>,
    /// Tells the owner of a new offer, and of the end of the last piece.
    changed: Signal,
    failed: AtomicBool,
    /// Dropping a payload runs user code, so all are kept until the fork-join is over.
    panics: Mutex<Vec<Box<dyn Any + Send>>>,
}

// SAFETY: the job is `Sync`, and is called only while its owner waits for the call to end.
unsafe impl Send for Shared {}
// SAFETY: as for `Send`.
unsafe impl Sync for Shared {}

/// Which pieces are on offer from the start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Offered {
    First,
    All,
}

/// A running piece's access to its fork-join.
#[derive(Clone)]
pub(crate) struct ForkJoin(Arc<Shared>);

impl ForkJoin {
    /// Runs piece 0 of `pieces`, then all that are or get offered. After a panic no further piece
    /// starts, and the first payload is passed on once the running ones have ended.
    pub(crate) fn run(pieces: usize, offered: Offered, job: &Job<'_>) {
        // SAFETY: only the lifetime changes. This function neither returns nor unwinds while a
        // piece is pending, and only a running piece can offer another.
        let job = unsafe { std::mem::transmute::<*const Job<'_>, *const Job<'static>>(job) };
        let pending = if offered == Offered::All { pieces } else { 1 };
        let fork_join = Self(Arc::new(Shared {
            job,
            offered: (0..pieces)
                .map(|piece| Padded(AtomicBool::new((1..pending).contains(&piece))))
                .collect(),
            pending: Padded(AtomicUsize::new(pending)),
            changed: Signal::new(),
            failed: AtomicBool::new(false),
            panics: Mutex::new(Vec::new()),
        }));
        let shared = &*fork_join.0;
        let mut next = Some(0);
        while let Some(last) = next {
            fork_join.run_claimed(last);
            next = shared.changed.wait(|| {
                if shared.pending.0.load(Acquire) == 0 {
                    return Some(None);
                }
                (last + 1..pieces).chain(0..=last).find(|&piece| fork_join.claim(piece)).map(Some)
            });
        }
        let mut panics = std::mem::take(&mut *lock(&shared.panics)).into_iter();
        let first = panics.next();
        panics.for_each(discard);
        if let Some(payload) = first {
            resume_unwind(payload);
        }
    }

    /// Offers `piece`, which may have run before but is not on offer. Call it from a running piece only.
    pub(crate) fn offer(&self, piece: usize) {
        Event::SharedUpdate.count();
        self.0.pending.0.fetch_add(1, Relaxed);
        self.0.offered[piece].0.store(true, Release);
        self.0.changed.notify();
    }

    /// Whether `piece` is on offer.
    pub(crate) fn is_open(&self, piece: usize) -> bool {
        self.0.offered[piece].0.load(Relaxed)
    }

    /// Runs `piece` if it is still on offer.
    pub(crate) fn take(&self, piece: usize) {
        if self.claim(piece) {
            self.run_claimed(piece);
        }
    }

    fn claim(&self, piece: usize) -> bool {
        self.is_open(piece)
            && self.0.offered[piece].0.compare_exchange(true, false, Acquire, Relaxed).is_ok()
    }

    fn run_claimed(&self, piece: usize) {
        // SAFETY: the piece is pending, so the owner still borrows the job.
        let run = AssertUnwindSafe(|| unsafe { (*self.0.job)(piece, self) });
        if !self.0.failed.load(Relaxed)
            && let Err(payload) = catch_unwind(run)
        {
            lock(&self.0.panics).push(payload);
            self.0.failed.store(true, Relaxed);
        }
        Event::SharedUpdate.count();
        if self.0.pending.0.fetch_sub(1, AcqRel) == 1 {
            self.0.changed.notify();
        }
    }
}
