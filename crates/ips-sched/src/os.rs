//! CPU affinity and nice values. Outside Linux, and under Miri, they do nothing.

use crate::per_process::PerProcess;
use std::sync::{Mutex, MutexGuard, PoisonError};
pub(crate) use system::{CpuMask, Nice, current_cpu};

/// Whose affinity mask or nice value is meant. Linux keeps both for each thread.
#[derive(Clone, Copy)]
pub(crate) enum Thread {
    Current,
    /// The first thread of the process. It is the one that `taskset` and `renice` change.
    Main,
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
        let (own, change) = (Self::of(Thread::Current)?, main_thread_change());
        let main =
            Self::of(Thread::Main).map(|main| change.map_or(main, |change| change.undo(main)));
        Some(main.map_or(own, |main| own.union(&main)))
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

#[cfg(all(target_os = "linux", not(miri)))]
mod system {
    use super::Thread;

    use rustix::process::{Pid, getpid, getpriority_process, setpriority_process};
    use rustix::thread::{CpuSet, gettid, sched_getaffinity, sched_getcpu, sched_setaffinity};

    fn id(thread: Thread) -> Option<Pid> {
        matches!(thread, Thread::Main).then(getpid)
    }

    /// The CPUs that a thread may run on.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct CpuMask(CpuSet);

    impl CpuMask {
        pub(crate) fn of(thread: Thread) -> Option<Self> {
            sched_getaffinity(id(thread)).ok().map(Self)
        }

        pub(crate) fn cpus(&self) -> Vec<usize> {
            (0..CpuSet::MAX_CPU).filter(|&cpu| self.0.is_set(cpu)).collect()
        }

        pub(super) fn union(mut self, other: &Self) -> Self {
            if self != *other {
                other.cpus().into_iter().for_each(|cpu| self.0.set(cpu));
            }
            self
        }

        pub(crate) fn restricted_to(&self, cpus: &[usize]) -> Self {
            let mut mask = CpuSet::new();
            let allowed = |&&cpu: &&usize| cpu < CpuSet::MAX_CPU && self.0.is_set(cpu);
            cpus.iter().filter(allowed).for_each(|&cpu| mask.set(cpu));
            Self(mask)
        }

        /// Keeps the calling thread to these CPUs, and says whether the system agreed.
        pub(crate) fn apply(&self) -> bool {
            sched_setaffinity(None, &self.0).is_ok()
        }
    }

    /// A nice value. A thread with a greater one gets less CPU time.
    #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Nice(i32);

    impl Nice {
        pub(crate) fn of(thread: Thread) -> Self {
            Self(getpriority_process(id(thread)).unwrap_or(0))
        }

        /// Gives it to the calling thread. Without privileges, only a greater one is accepted.
        pub(crate) fn apply(self) {
            let _ = setpriority_process(None, self.0);
        }
    }

    pub(super) fn is_main_thread() -> bool {
        gettid() == getpid()
    }

    /// The CPU that this thread is running on.
    pub(crate) fn current_cpu() -> usize {
        sched_getcpu()
    }
}

#[cfg(not(all(target_os = "linux", not(miri))))]
mod system {
    use super::Thread;

    /// No mask is known on this system, so `of` never gives one.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct CpuMask(());

    impl CpuMask {
        pub(crate) fn of(_: Thread) -> Option<Self> {
            None
        }

        pub(crate) fn cpus(&self) -> Vec<usize> {
            Vec::new()
        }

        pub(super) fn union(self, _: &Self) -> Self {
            self
        }

        pub(crate) fn restricted_to(&self, _: &[usize]) -> Self {
            *self
        }

        pub(crate) fn apply(&self) -> bool {
            false
        }
    }

    #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Nice(());

    impl Nice {
        pub(crate) fn of(_: Thread) -> Self {
            Self(())
        }

        pub(crate) fn apply(self) {}
    }

    pub(super) fn is_main_thread() -> bool {
        false
    }

    pub(crate) fn current_cpu() -> usize {
        0
    }
}
