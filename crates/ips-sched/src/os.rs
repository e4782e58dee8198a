//! CPU affinity, nice values and page advice. Outside Linux, and under Miri, they do nothing.

pub(crate) use system::{CpuMask, Nice, release_pages};

/// Whose affinity mask or nice value is meant. Linux keeps both for each thread.
#[derive(Clone, Copy)]
pub(crate) enum Thread {
    Current,
    /// The first thread of the process. It is the one that `taskset` and `renice` change.
    Main,
}

impl CpuMask {
    /// The CPUs that a call from this thread may use: its own and those of the process. A thread
    /// that pins itself thus takes no CPU away from the workers.
    pub(crate) fn for_call() -> Option<Self> {
        let own = Self::of(Thread::Current)?;
        Some(Self::of(Thread::Main).map_or(own, |main| own.union(&main)))
    }

    /// Keeps the calling thread to these CPUs until the result is dropped.
    pub(crate) fn enter(&self) -> Option<Pinned> {
        let former = Self::of(Thread::Current)?;
        self.apply().then(|| Pinned(former))
    }
}

/// Gives the thread its former affinity back when dropped.
pub(crate) struct Pinned(CpuMask);

impl Pinned {
    /// Keeps the calling thread to those of `cpus` that it may use now, if there are any.
    pub(crate) fn within_own(cpus: &[usize]) -> Option<Self> {
        CpuMask::of(Thread::Current)?.restricted_to(cpus).enter()
    }
}

impl Drop for Pinned {
    fn drop(&mut self) {
        self.0.apply();
    }
}

#[cfg(all(target_os = "linux", not(miri)))]
mod system {
    use super::Thread;
    use rustix::mm::{Advice, madvise};
    use rustix::process::{Pid, getpid, getpriority_process, setpriority_process};
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
    use std::mem::MaybeUninit;
    use std::slice::ChunksMut;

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

    /// Unmaps the whole pages of `memory`, so that the next touch places each anew, and returns
    /// them.
    pub(crate) fn release_pages(memory: &mut [MaybeUninit<u8>]) -> ChunksMut<'_, MaybeUninit<u8>> {
        let page = rustix::param::page_size();
        let start = (memory.as_ptr().addr().wrapping_neg() % page).min(memory.len());
        let len = (memory.len() - start) / page * page;
        let pages = &mut memory[start..][..len];
        // A huge page would put 512 small ones on the node that touches the first.
        for advice in [Advice::LinuxNoHugepage, Advice::LinuxDontNeed] {
            // SAFETY: the pages are borrowed exclusively, and their contents do not matter.
            let _ = unsafe { madvise(pages.as_mut_ptr().cast(), len, advice) };
        }
        pages.chunks_mut(page)
    }
}

#[cfg(not(all(target_os = "linux", not(miri))))]
mod system {
    use super::Thread;
    use std::mem::MaybeUninit;
    use std::slice::ChunksMut;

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

    pub(crate) fn release_pages(memory: &mut [MaybeUninit<u8>]) -> ChunksMut<'_, MaybeUninit<u8>> {
        memory[..0].chunks_mut(1)
    }
}
