//! The measurements, switched off. `on.rs` says what each item does.
#![allow(missing_docs)]

use super::{Division, Event, Phase};

pub struct PhaseGuard;

impl Drop for PhaseGuard {
    #[inline(always)]
    fn drop(&mut self) {}
}

impl Phase {
    #[inline(always)]
    pub fn enter(self) -> PhaseGuard {
        PhaseGuard
    }
}

impl Event {
    #[inline(always)]
    pub fn count(self) {}
}

impl Division {
    #[inline(always)]
    pub fn applies_next(self) {}
}

#[derive(Clone, Copy)]
pub struct Chain;

impl Chain {
    #[inline(always)]
    pub fn here() -> Self {
        Self
    }

    #[inline(always)]
    pub fn resume(self) {}
}

pub struct Fork;

impl Fork {
    #[inline(always)]
    pub fn here() -> Self {
        Self
    }

    #[inline(always)]
    pub fn branch(&self, work: impl FnOnce()) {
        work();
    }

    #[inline(always)]
    pub fn join(&self) {}
}
