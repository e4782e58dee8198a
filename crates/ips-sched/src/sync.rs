//! The synchronisation primitives, or loom's models of them.

#[cfg(loom)]
use loom as library;
#[cfg(not(loom))]
use std as library;

use ips_core::internal::Event;
pub(crate) use library::sync::atomic::{AtomicBool, AtomicUsize};
pub(crate) use library::sync::{Arc, Condvar, Mutex, MutexGuard};
pub(crate) use library::{thread, thread_local};
use std::sync::PoisonError;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::time::{Duration, Instant};

/// How long a thread yields before it gives up. That bridges the serial moments between two phases,
/// where waking up again would take longer than they do. As it is a time and not a count, a thread that
/// has no core to itself yields only once.
const PATIENCE: Duration = Duration::from_micros(100);

/// Locks `mutex`. No change that is made under one of ours can panic halfway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A value on cache lines of its own.
#[repr(align(128))]
pub(crate) struct Padded<T>(pub(crate) T);

/// Tells one waiting thread that something has changed. It takes a lock only if that thread sleeps.
///
/// The waiter reads the count before it looks for a change, and goes to sleep only if the count is still
/// the same. So no wake-up is lost.
pub(crate) struct Signal {
    /// Twice the number of notices, plus [`ASLEEP`].
    count: AtomicUsize,
    sleep: Mutex<()>,
    woken: Condvar,
}

const ASLEEP: usize = 1;

impl Signal {
    pub(crate) fn new() -> Self {
        Self { count: AtomicUsize::new(0), sleep: Mutex::new(()), woken: Condvar::new() }
    }

    /// Call it after the change.
    pub(crate) fn notify(&self) {
        if self.count.fetch_add(2, AcqRel) & ASLEEP != 0 {
            Event::WakeUp.count();
            // The waiter holds the lock from setting the bit until it sleeps.
            drop(lock(&self.sleep));
            self.woken.notify_one();
        }
    }

    /// Waits a moment for `poll` to find something.
    pub(crate) fn linger<R>(&self, mut poll: impl FnMut() -> Option<R>) -> Option<R> {
        let mut start = None;
        loop {
            let seen = self.count.load(Acquire);
            if let found @ Some(_) = poll() {
                return found;
            }
            loop {
                if cfg!(loom) || start.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
                    return None;
                }
                thread::yield_now();
                if self.count.load(Relaxed) != seen {
                    break;
                }
            }
        }
    }

    /// Waits until `poll` finds something, at first by yielding and then asleep.
    pub(crate) fn wait<R>(&self, mut poll: impl FnMut() -> Option<R>) -> R {
        let mut found = if cfg!(loom) { None } else { self.linger(&mut poll) };
        loop {
            let seen = self.count.load(Acquire);
            if let Some(found) = found.take().or_else(&mut poll) {
                return found;
            }
            let sleep = lock(&self.sleep);
            if self.count.compare_exchange(seen, seen | ASLEEP, AcqRel, Acquire).is_ok() {
                drop(self.woken.wait(sleep));
                self.count.fetch_and(!ASLEEP, AcqRel);
            }
        }
    }
}

/// State that one thread can wait on.
pub(crate) struct Monitor<T> {
    state: Mutex<T>,
    changed: Signal,
}

impl<T> Monitor<T> {
    pub(crate) fn new(state: T) -> Self {
        Self { state: Mutex::new(state), changed: Signal::new() }
    }

    /// The state, for changes that the waiter need not hear of.
    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        lock(&self.state)
    }

    /// Changes the state, and tells the waiter.
    pub(crate) fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let result = change(&mut self.lock());
        self.changed.notify();
        result
    }

    /// See [`Signal::linger`].
    pub(crate) fn linger<R>(&self, mut poll: impl FnMut(&mut T) -> Option<R>) -> Option<R> {
        self.changed.linger(|| poll(&mut self.lock()))
    }

    /// See [`Signal::wait`].
    pub(crate) fn wait<R>(&self, mut poll: impl FnMut(&mut T) -> Option<R>) -> R {
        self.changed.wait(|| poll(&mut self.lock()))
    }
}
