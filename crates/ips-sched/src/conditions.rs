//! The CPUs and the priority with which a worker serves a call.
//!
//! A new thread inherits both from whichever thread starts it, and workers outlive that thread's
//! call. So each call says what it wants, and a worker adapts whenever that changes.

use crate::os::{CpuMask, Nice, Policy, Thread};

/// What a call asks of a worker.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Conditions {
    /// `None` if the system does not tell.
    pub(crate) cpus: Option<CpuMask>,
    caller: Priority,
    process: Priority,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Priority {
    policy: Policy,
    nice: Nice,
}

impl Priority {
    fn of(thread: Thread) -> Self {
        Self { policy: Policy::of(thread), nice: Nice::of(thread) }
    }
}

/// Whether a worker can go on serving its pool.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fitness {
    Fit,
    /// It is stuck with a low priority, and a thread that this caller starts would not be.
    Replace,
}

impl Conditions {
    /// Those for a call from the current thread.
    pub(crate) fn for_call() -> Self {
        Self {
            cpus: CpuMask::for_call(),
            caller: Priority::of(Thread::Current),
            process: Priority::of(Thread::Main),
        }
    }

    /// How many CPUs the mask and the cgroup quota allow.
    pub(crate) fn cpu_quota(&self) -> usize {
        // The standard library knows the quota, but looks at the calling thread's mask.
        let _widened = self.cpus.and_then(|cpus| cpus.enter());
        std::thread::available_parallelism().map_or(1, std::num::NonZeroUsize::get)
    }

    /// Applies them to the current thread, as far as the system allows.
    pub(crate) fn adopt(&self) -> Fitness {
        self.cpus.iter().for_each(|cpus| _ = cpus.apply());
        let Self { caller, process, .. } = self;
        let own = Priority::of(Thread::Current);
        let policy = caller.policy.max(process.policy);
        let nice = caller.nice.min(process.nice);
        // A worker may inherit a real-time policy, but never asks for one.
        if own.policy != policy && own.policy != policy.min(Policy::Normal) {
            policy.set();
        }
        if own.nice != nice {
            nice.set();
        }
        let own = Priority::of(Thread::Current);
        let is_behind = own.policy < caller.policy.min(Policy::Normal) || own.nice > caller.nice;
        if is_behind { Fitness::Replace } else { Fitness::Fit }
    }
}
