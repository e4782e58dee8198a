//! State that starts afresh in the child of a `fork`.
//!
//! A child inherits its parent's memory, but only the thread that forked. A lock that another
//! thread held stays locked for ever, and a thread handle names a thread that does not exist. So the
//! child must neither use nor drop such state. It is reached through one atomic pointer, which needs
//! no lock, and it carries the number of the process that made it.

use std::marker::PhantomData;
use std::ptr;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

/// The number of this process, on systems that can fork.
pub(crate) fn process_id() -> u32 {
    if cfg!(all(unix, not(miri))) { std::process::id() } else { 0 }
}

struct Entry<T> {
    process: u32,
    value: T,
}

/// A value that each process makes for itself when it first needs it.
pub(crate) struct PerProcess<T: Send + Sync> {
    /// Null or a box. One that is replaced is leaked, so it is never freed before `self`.
    entry: AtomicPtr<Entry<T>>,
    owns: PhantomData<T>,
}

impl<T: Send + Sync> PerProcess<T> {
    pub(crate) const fn new() -> Self {
        Self { entry: AtomicPtr::new(ptr::null_mut()), owns: PhantomData }
    }

    /// The value of this process. Threads that race may each call `make`, and one result is kept.
    pub(crate) fn get(&self, make: impl Fn() -> T) -> &T {
        let process = process_id();
        loop {
            let seen = self.entry.load(Acquire);
            // SAFETY: a published entry is complete, and lives at least as long as `self`.
            if let Some(entry) = unsafe { seen.as_ref() }.filter(|entry| entry.process == process) {
                return &entry.value;
            }
            let new = Box::into_raw(Box::new(Entry { process, value: make() }));
            if self.entry.compare_exchange(seen, new, AcqRel, Acquire).is_err() {
                // SAFETY: it was just made from a box, and no other thread has seen it.
                drop(unsafe { Box::from_raw(new) });
            }
        }
    }
}

impl<T: Send + Sync> Drop for PerProcess<T> {
    fn drop(&mut self) {
        let entry = *self.entry.get_mut();
        // SAFETY: it is null or a box that `self` owns, and nothing borrows `self` any more.
        unsafe {
            if entry.as_ref().is_some_and(|entry| entry.process == process_id()) {
                drop(Box::from_raw(entry));
            }
        }
    }
}
