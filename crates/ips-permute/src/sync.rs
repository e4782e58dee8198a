//! The atomics, or loom's models of them.

#[cfg(loom)]
pub(crate) use loom::{
    sync::atomic::{AtomicU32, AtomicU64},
    thread::yield_now as pause,
};
#[cfg(not(loom))]
pub(crate) use portable_atomic::{AtomicU32, AtomicU64};

// The thread that is waited for may need this very core.
#[cfg(not(loom))]
pub(crate) use std::thread::yield_now as pause;
