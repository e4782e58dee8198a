//! How a parallel call borrows threads.

use alloc::boxed::Box;
use core::fmt;

/// A source of threads for parallel calls.
///
/// The calling thread always takes part, and does by itself whatever no [`Helper`] has started.
/// So an executor may run a helper late, on any thread, or never, and cannot cause a deadlock.
/// A panic in one of these methods is caught, and the call goes on without what it asked for.
///
/// ```
/// # use ips_core::{Executor, Helper};
/// struct FreshThreads;
///
/// impl Executor for FreshThreads {
///     fn num_threads(&self) -> usize {
///         4
///     }
///     fn spawn(&self, helper: Helper) {
///         // If no thread starts, the helper is dropped and the caller does its work.
///         let _ = std::thread::Builder::new().spawn(|| helper.run());
///     }
/// }
/// ```
pub trait Executor: Send + Sync {
    /// How many threads a call may use, the calling one included.
    fn num_threads(&self) -> usize;

    /// Arranges for [`Helper::run`] to be called on another thread.
    fn spawn(&self, helper: Helper);

    /// How far apart the threads of two seats are. Idle threads steal from near ones first.
    fn distance(&self, from: Seat, to: Seat) -> u32 {
        let _ = (from, to);
        0
    }

    /// Wraps a whole parallel call, on the calling thread. It must call `call`.
    fn enter(&self, call: &mut dyn FnMut()) {
        call();
    }
}

/// One of the threads of a call. Seat `i` works on stripe `i`, and seat 0 is the caller's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seat {
    /// The position among the call's seats.
    pub index: usize,
    /// The number of seats in the call.
    pub count: usize,
}

impl Seat {
    #[doc(hidden)]
    pub fn new(index: usize, count: usize) -> Self {
        Self { index, count }
    }
}

/// Work that the first thread to ask for it gets.
pub trait Offer: Send {
    /// Does whatever is still on offer.
    fn take(self: Box<Self>);
    /// Whether anything is still on offer.
    fn is_open(&self) -> bool;
}

/// An invitation to do one seat's share of a call.
pub struct Helper {
    seat: Seat,
    offer: Box<dyn Offer>,
}

impl Helper {
    #[doc(hidden)]
    pub fn new(seat: Seat, offer: Box<dyn Offer>) -> Self {
        Self { seat, offer }
    }

    /// The seat to fill. Running one seat's helpers on one thread keeps its data local.
    pub fn seat(&self) -> Seat {
        self.seat
    }

    /// Whether another thread has taken the work, so that the helper may as well be dropped.
    pub fn is_stale(&self) -> bool {
        !self.offer.is_open()
    }

    /// Does the seat's work, for as long as the call has some. A panic in it goes to the caller of the
    /// sort.
    ///
    /// Inside [`Executor::spawn`] it returns at once, because that thread will get to the work anyway.
    pub fn run(self) {
        self.offer.take();
    }
}

impl fmt::Debug for Helper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Helper").field("seat", &self.seat).finish_non_exhaustive()
    }
}
