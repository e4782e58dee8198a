//! The synchronisation primitives, or loom's models of them.

#[cfg(loom)]
use loom as library;
#[cfg(not(loom))]
use std as library;

pub(crate) use library::sync::atomic::AtomicBool;
pub(crate) use library::sync::{Arc, Condvar, Mutex, MutexGuard};
pub(crate) use library::thread;
use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

/// How often a thread yields before it sleeps. It bridges the serial moments between two phases,
/// where waking up again would take longer than they do.
const YIELDS_BEFORE_SLEEP: usize = if cfg!(loom) { 0 } else { 256 };

/// State that one thread can wait on, at first by yielding and then asleep.
///
/// The state changes only under the lock, and the waiter checks it under the same lock before it
/// sleeps, so no wake-up is lost. The flag only spares the waiter the lock while it yields.
pub(crate) struct Monitor<T> {
    state: Mutex<T>,
    changed: Condvar,
    hint: AtomicBool,
}

impl<T> Monitor<T> {
    pub(crate) fn new(state: T) -> Self {
        Self { state: Mutex::new(state), changed: Condvar::new(), hint: AtomicBool::new(false) }
    }

    /// The state, for changes that the waiter need not hear of.
    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        // No change to a state can panic halfway.
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state, and wakes the waiter.
    pub(crate) fn update(&self, change: impl FnOnce(&mut T)) {
        change(&mut self.lock());
        self.hint.store(true, Relaxed);
        self.changed.notify_one();
    }

    /// Waits until `poll` finds something.
    pub(crate) fn wait<R>(&self, mut poll: impl FnMut(&mut T) -> Option<R>) -> R {
        let mut yields = YIELDS_BEFORE_SLEEP;
        let mut state = self.lock();
        loop {
            if let Some(found) = poll(&mut state) {
                return found;
            }
            state = if yields == 0 {
                self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
            } else {
                self.hint.store(false, Relaxed);
                drop(state);
                while yields > 0 && !self.hint.load(Relaxed) {
                    yields -= 1;
                    thread::yield_now();
                }
                self.lock()
            };
        }
    }
}
