//! The measurements. All times are CPU times of one thread, so they hold with more threads than cores.

extern crate std;

use super::{Division, Event, Phase};
use core::cell::Cell;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
use core::time::Duration;
use rustix::time::{ClockId, clock_gettime};

static NANOS: [AtomicU64; Phase::Serial as usize + 1] = [const { AtomicU64::new(0) }; _];
static COUNTS: [AtomicU64; Event::SharedUpdate as usize + 1] = [const { AtomicU64::new(0) }; _];

std::thread_local! {
    static IN_PHASE: Cell<bool> = const { Cell::new(false) };
    /// The chain that leads to this thread, less the thread's CPU time.
    static CHAIN_OFFSET: Cell<u64> = const { Cell::new(0) };
    static NEXT_DIVISION: Cell<Division> = const { Cell::new(Division::Fixed) };
}

fn thread_nanos() -> u64 {
    Duration::try_from(clock_gettime(ClockId::ThreadCPUTime))
        .map_or(0, |time| time.as_nanos() as u64)
}

/// Ends its phase when dropped.
pub struct PhaseGuard(Option<(Phase, u64)>);

impl Phase {
    /// Books the thread's time to this phase while the guard lives. The outermost phase gets the time of
    /// those inside it. `Serial` is counted on top of the others.
    pub fn enter(self) -> PhaseGuard {
        let counts = self == Self::Serial || !IN_PHASE.replace(true);
        PhaseGuard(counts.then(|| (self, thread_nanos())))
    }

    /// The time booked by all threads since the last call.
    pub fn take_time(self) -> Duration {
        Duration::from_nanos(NANOS[self as usize].swap(0, Relaxed))
    }
}

impl Drop for PhaseGuard {
    fn drop(&mut self) {
        if let Some((phase, start)) = self.0 {
            NANOS[phase as usize].fetch_add(thread_nanos() - start, Relaxed);
            IN_PHASE.set(IN_PHASE.get() && phase == Phase::Serial);
        }
    }
}

impl Event {
    /// Counts one.
    pub fn count(self) {
        COUNTS[self as usize].fetch_add(1, Relaxed);
    }

    /// How many there were since the last call.
    pub fn take_count(self) -> u64 {
        COUNTS[self as usize].swap(0, Relaxed)
    }
}

impl Division {
    /// Says that the next fork of this thread is divided in this way.
    pub fn applies_next(self) {
        NEXT_DIVISION.set(self);
    }
}

/// The length of the longest chain of dependent work that leads to some point.
#[derive(Clone, Copy)]
pub struct Chain(u64);

impl Chain {
    /// The chain that leads to what this thread is doing.
    pub fn here() -> Self {
        Self(thread_nanos().wrapping_add(CHAIN_OFFSET.get()))
    }

    /// Says that what this thread does next depends on this chain alone.
    pub fn resume(self) {
        CHAIN_OFFSET.set(self.0.wrapping_sub(thread_nanos()));
    }

    /// How much longer it is than an `earlier` one.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.wrapping_sub(earlier.0))
    }
}

/// A point from which several branches of work start.
pub struct Fork {
    start: Chain,
    division: Division,
    longest: AtomicU64,
    total: AtomicU64,
    branches: AtomicU64,
}

impl Fork {
    /// A fork at what this thread is doing.
    pub fn here() -> Self {
        let [longest, total, branches] = [0; 3].map(AtomicU64::new);
        let division = NEXT_DIVISION.replace(Division::Fixed);
        Self { start: Chain::here(), division, longest, total, branches }
    }

    /// Runs `work` as one branch.
    pub fn branch(&self, work: impl FnOnce()) {
        self.start.resume();
        work();
        let nanos = Chain::here().0.wrapping_sub(self.start.0);
        self.longest.fetch_max(nanos, Relaxed);
        self.total.fetch_add(nanos, Relaxed);
        self.branches.fetch_add(1, Relaxed);
    }

    /// Has this thread go on after all branches.
    pub fn join(&self) {
        let mean = self.total.load(Relaxed) / self.branches.load(Relaxed).max(1);
        let nanos = match self.division {
            Division::Fixed => self.longest.load(Relaxed),
            // The last piece of work may start just as the others end. It is a sixteenth of a stripe.
            Division::Dynamic => mean + mean / 16,
        };
        Chain(self.start.0.wrapping_add(nanos)).resume();
    }
}
