//! The threads of a pool in one process, and the calls that use them.

use crate::booking::Booking;
use crate::conditions::Conditions;
use crate::layout::{Layout, Settings};
use crate::os::Pinned;
use ips_core::{Helper, Seat};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) struct Workers {
    settings: Settings,
    layout: Mutex<Arc<Layout>>,
    /// The calls that are under way.
    calls: AtomicUsize,
}

impl Workers {
    pub(crate) fn new(settings: Settings) -> Self {
        let layout = Layout::new(&settings, Conditions::for_call(), Vec::new());
        Self { settings, layout: Mutex::new(layout.into()), calls: AtomicUsize::new(0) }
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Layout>> {
        self.layout.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The layout for a call that starts now, on this thread.
    fn layout_for_call(&self) -> Arc<Layout> {
        let conditions = Conditions::for_call();
        let mut layout = self.lock();
        if layout.conditions != conditions {
            *layout = Layout::new(&self.settings, conditions, layout.workers.clone()).into();
        }
        layout.clone()
    }

    pub(crate) fn threads_for_call(&self) -> usize {
        self.layout_for_call().threads
    }

    fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub(crate) fn enter(&self, call: &mut dyn FnMut()) {
        let layout = self.layout_for_call();
        // The first stripe lies on the first node. Several callers would only crowd there.
        let is_alone = self.calls.fetch_add(1, Relaxed) == 0;
        let pinned = layout.node_cpus(0).filter(|_| is_alone).and_then(Pinned::for_call);
        let booking = Booking::new(self.address(), layout);
        let result = Booking::lend(Some(booking), || catch_unwind(AssertUnwindSafe(call)));
        drop(pinned);
        self.calls.fetch_sub(1, Relaxed);
        result.unwrap_or_else(|payload| resume_unwind(payload));
    }

    /// That of the call that asks. One that has bypassed `enter` has none, and gets one for the moment.
    fn booking(&self) -> Booking {
        let own = Booking::current().filter(|booking| booking.is_from(self.address()));
        own.unwrap_or_else(|| Booking::new(self.address(), self.lock().clone()))
    }

    pub(crate) fn post(&self, helper: Helper) {
        let booking = self.booking();
        booking.layout().post(booking.thread_of(helper.seat()), helper);
    }

    pub(crate) fn distance(&self, from: Seat, to: Seat) -> u32 {
        self.booking().layout().distance(from, to)
    }
}
