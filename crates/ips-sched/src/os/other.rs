//! A system that tells nothing about CPUs and priorities, and changes neither.

use super::{Policy, Thread};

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

    pub(super) fn set(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nice(());

impl Nice {
    pub(crate) fn of(_: Thread) -> Self {
        Self(())
    }

    pub(crate) fn set(self) {}
}

impl Policy {
    pub(crate) fn of(_: Thread) -> Self {
        Self::Normal
    }

    pub(crate) fn set(self) {}
}

pub(super) fn is_main_thread() -> bool {
    false
}

pub(crate) fn current_cpu() -> usize {
    0
}
