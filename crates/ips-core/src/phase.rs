//! What the benchmark measures inside a call. Without the `_phase-timers` feature, all of it compiles to
//! nothing.

#[cfg(not(feature = "_phase-timers"))]
mod off;
#[cfg(feature = "_phase-timers")]
mod on;

#[cfg(not(feature = "_phase-timers"))]
pub use off::{Chain, Fork, PhaseGuard};
#[cfg(feature = "_phase-timers")]
pub use on::{Chain, Fork, PhaseGuard};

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

impl Phase {
    /// Enters the phase if `condition` holds.
    #[inline(always)]
    pub fn enter_if(self, condition: bool) -> Option<PhaseGuard> {
        condition.then(|| self.enter())
    }
}

/// Something that costs more the more threads there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A helper is handed to the executor.
    Invitation,
    /// A sleeping thread is woken.
    WakeUp,
    /// A thread changes an atomic word that other threads change too.
    SharedUpdate,
}

/// How the work of a fork-join is divided among its pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Division {
    /// Each piece has a fixed part, so the phase takes as long as the longest.
    Fixed,
    /// The pieces take work from each other, and so end together if each has a core.
    Dynamic,
}
