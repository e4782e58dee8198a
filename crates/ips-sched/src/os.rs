//! CPU affinity and priorities. Outside Linux, and under Miri, they do nothing.
//!
//! A sandbox may kill a process that changes either, so nothing is set that holds already.

use crate::per_process::PerProcess;
use std::sync::{Mutex, MutexGuard, PoisonError};
pub(crate) use system::{CpuMask, Nice, current_cpu};

#[cfg_attr(all(target_os = "linux", not(miri)), path = "os/linux.rs")]
#[cfg_attr(not(all(target_os = "linux", not(miri))), path = "os/other.rs")]
mod system;

/// Whose affinity mask or priority is meant. Linux keeps both for each thread.
#[derive(Clone, Copy)]
pub(crate) enum Thread {
    Current,
    /// The first thread of the process. It is the one that `taskset` and `renice` change.
    Main,
}

/// A scheduling policy. A thread with a greater one gets more CPU time, whatever its nice value is.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(all(target_os = "linux", not(miri))), allow(dead_code))]
pub(crate) enum Policy {
    Idle,
    Batch,
    #[default]
    Normal,
    RealTime,
}

/// A change that we made to the mask of a thread.
#[derive(Clone, Copy)]
struct Change {
    former: CpuMask,
    ours: CpuMask,
}

impl Change {
    /// The mask that the user wants, if the thread's is `now`. Any other than ours is their doing.
    fn undo(&self, now: CpuMask) -> CpuMask {
        if now == self.ours { self.former } else { now }
    }
}

/// The change to the main thread while it is pinned for a call. Other calls take the mask of that thread
/// for the mask of the process, and must not mistake ours for it.
fn main_thread_change() -> MutexGuard<'static, Option<Change>> {
    static CHANGE: PerProcess<Mutex<Option<Change>>> = PerProcess::new();
    CHANGE.get(Mutex::default).lock().unwrap_or_else(PoisonError::into_inner)
}

impl CpuMask {
    /// The CPUs that a call from this thread may use: its own and those of the process. A thread
    /// that pins itself thus takes no CPU away from the workers.
    pub(crate) fn for_call() -> Option<Self> {
        let own = Self::of(Thread::Current)?;
        let change = main_thread_change();
        let main =
            Self::of(Thread::Main).map(|main| change.map_or(main, |change| change.undo(main)));
        Some(main.map_or(own, |main| own.union(&main)))
    }

    /// Keeps the calling thread to these CPUs, and says whether the system agreed.
    pub(crate) fn apply(&self) -> bool {
        Self::of(Thread::Current) == Some(*self) || self.set()
    }

    /// Keeps the calling thread to these CPUs until the result is dropped.
    pub(crate) fn enter(&self) -> Option<Pinned> {
        let change = Change { former: Self::of(Thread::Current)?, ours: *self };
        self.apply().then(|| Pinned { change, is_noted: false })
    }
}

/// Gives the thread its former affinity back when dropped, unless the user has set another since.
pub(crate) struct Pinned {
    change: Change,
    /// Whether it is the [`main_thread_change`].
    is_noted: bool,
}

impl Pinned {
    /// Keeps the calling thread to those of `cpus` that it may use now, if there are any.
    pub(crate) fn for_call(cpus: &[usize]) -> Option<Self> {
        let mut noted = main_thread_change();
        let mut pinned = CpuMask::of(Thread::Current)?.restricted_to(cpus).enter()?;
        if noted.is_none() && system::is_main_thread() {
            (*noted, pinned.is_noted) = (Some(pinned.change), true);
        }
        Some(pinned)
    }
}

impl Drop for Pinned {
    fn drop(&mut self) {
        let noted = self.is_noted.then(main_thread_change);
        CpuMask::of(Thread::Current)
            .map_or(self.change.former, |now| self.change.undo(now))
            .apply();
        noted.into_iter().for_each(|mut noted| *noted = None);
    }
}
