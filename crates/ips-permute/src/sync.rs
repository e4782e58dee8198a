//! The atomics, or loom's models of them.

#[cfg(loom)]
pub(crate) use loom::{
    sync::atomic::{AtomicU32, AtomicU64},
    thread::yield_now as pause,
};
#[cfg(not(loom))]
pub(crate) use portable_atomic::{AtomicU32, AtomicU64};

#[cfg(all(not(loom), not(feature = "std")))]
pub(crate) use core::hint::spin_loop as pause;
// The thread that is waited for may need this very core.
#[cfg(all(not(loom), feature = "std"))]
pub(crate) use std::thread::yield_now as pause;
