//! The workers that one call has taken from a pool.
//!
//! Each seat gets the least busy worker, and keeps it for the call. So callers spread over the pool, and
//! the data of a seat stays in one cache. `Executor::spawn` is not told which call asks, so the booking
//! is lent to it through a thread-local variable.

use crate::layout::Layout;
use crate::sync::thread_local;
use ips_core::Seat;
use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

thread_local! {
    #[allow(clippy::missing_const_for_thread_local)] // Loom's macro does not take that form.
    static CURRENT: RefCell<Option<Booking>> = RefCell::new(None);
}

#[derive(Clone)]
pub(crate) struct Booking(Arc<Booked>);

struct Booked {
    /// The address of the pool's `Workers`.
    pool: usize,
    layout: Arc<Layout>,
    /// The worker of each seat, once it has been invited.
    workers: Box<[OnceLock<usize>]>,
}

impl Booking {
    pub(crate) fn new(pool: usize, layout: Arc<Layout>) -> Self {
        let workers = (0..layout.threads).map(|_| OnceLock::new()).collect();
        Self(Arc::new(Booked { pool, layout, workers }))
    }

    /// The booking that is lent to this thread.
    pub(crate) fn current() -> Option<Self> {
        CURRENT.try_with(|current| current.borrow().clone()).ok().flatten()
    }

    /// Runs `body`, which does not unwind, with `booking` as the current one.
    pub(crate) fn lend<R>(booking: Option<Self>, body: impl FnOnce() -> R) -> R {
        let outer = CURRENT.try_with(|current| current.replace(booking));
        let result = body();
        let _ = outer.and_then(|outer| CURRENT.try_with(|current| current.replace(outer)));
        result
    }

    pub(crate) fn is_from(&self, pool: usize) -> bool {
        self.0.pool == pool
    }

    pub(crate) fn layout(&self) -> &Arc<Layout> {
        &self.0.layout
    }

    /// The thread that fills `seat`.
    pub(crate) fn thread_of(&self, seat: Seat) -> usize {
        let Booked { layout, workers, .. } = &*self.0;
        let best = layout.thread_of(seat);
        let Some(booked) = workers.get(seat.index).filter(|_| best > 0) else { return best };
        let book = || loop {
            // The workers that follow the best one are on its node first.
            let candidates = (best - 1..layout.threads - 1).chain(0..best - 1);
            let mut least = (usize::MAX, best - 1);
            for worker in candidates {
                least = std::cmp::min_by_key(
                    least,
                    (layout.workers[worker].calls.load(Relaxed), worker),
                    |(calls, _)| *calls,
                );
                if least.0 == 0 {
                    break;
                }
            }
            let (calls, worker) = least;
            if layout.workers[worker]
                .calls
                .compare_exchange(calls, calls + 1, Relaxed, Relaxed)
                .is_ok()
            {
                return worker;
            }
        };
        1 + booked.get_or_init(book)
    }
}

impl Drop for Booked {
    fn drop(&mut self) {
        for &worker in self.workers.iter().filter_map(OnceLock::get) {
            self.layout.workers[worker].calls.fetch_sub(1, Relaxed);
        }
    }
}
