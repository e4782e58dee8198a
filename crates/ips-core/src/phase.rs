//! Time per phase. Without the `_phase-timers` feature, all of it compiles to nothing.

/// What a thread is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Drawing and sorting a sample, and building a classifier.
    Sampling,
    /// Classifying into buffer blocks.
    Classification,
    /// Moving empty blocks, and permuting full ones.
    Permutation,
    /// Filling heads and tails.
    Cleanup,
    /// Everything that runs in cache.
    BaseCase,
    /// Detecting and merging presorted input.
    Presorted,
    /// A part of a parallel call that every other thread waits for.
    Serial,
}

#[cfg(not(feature = "_phase-timers"))]
mod timer {
    /// Ends its phase when dropped.
    pub struct PhaseGuard;

    impl Drop for PhaseGuard {
        #[inline(always)]
        fn drop(&mut self) {}
    }

    impl super::Phase {
        /// Books the thread's time to this phase while the guard lives.
        #[inline(always)]
        pub fn enter(self) -> PhaseGuard {
            PhaseGuard
        }
    }
}

#[cfg(feature = "_phase-timers")]
mod timer {
    extern crate std;
    use super::Phase;
    use core::cell::Cell;
    use core::sync::atomic::{AtomicU64, Ordering::Relaxed};
    use std::time::{Duration, Instant};

    static NANOS: [AtomicU64; Phase::Serial as usize + 1] = [const { AtomicU64::new(0) }; _];

    std::thread_local! {
        static BUSY: Cell<bool> = const { Cell::new(false) };
    }

    /// Ends its phase when dropped.
    pub struct PhaseGuard(Option<(Phase, Instant)>);

    impl Phase {
        /// Books the thread's time to this phase while the guard lives. The outermost phase gets
        /// the time of those inside it. `Serial` is counted on top of the others.
        pub fn enter(self) -> PhaseGuard {
            let counts = self == Self::Serial || !BUSY.replace(true);
            PhaseGuard(counts.then(|| (self, Instant::now())))
        }

        /// The time booked by all threads since the last call.
        pub fn take_time(self) -> Duration {
            Duration::from_nanos(NANOS[self as usize].swap(0, Relaxed))
        }
    }

    impl Drop for PhaseGuard {
        fn drop(&mut self) {
            if let Some((phase, start)) = self.0 {
                NANOS[phase as usize].fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
                BUSY.set(BUSY.get() && phase == Phase::Serial);
            }
        }
    }
}

pub use timer::PhaseGuard;

impl Phase {
    /// Enters the phase if `condition` holds.
    #[inline(always)]
    pub fn enter_if(self, condition: bool) -> Option<PhaseGuard> {
        condition.then(|| self.enter())
    }
}
