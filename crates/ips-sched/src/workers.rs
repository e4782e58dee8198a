//! The threads of a pool in one process, and where each of them runs.

use crate::Pinning;
use crate::conditions::Conditions;
use crate::mailbox::Mailbox;
use crate::os::Pinned;
use crate::topology::Topology;
use ips_core::{Helper, Seat};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many threads a pool has, the calling one included.
#[derive(Clone, Copy)]
pub(crate) enum PoolSize {
    Fixed(usize),
    /// One for each CPU that the affinity mask and the cgroup quota allow at the time of a call.
    AllowedCpus {
        at_most: usize,
    },
}

/// The pool as it is laid out for one set of conditions.
struct Layout {
    conditions: Conditions,
    topology: Topology,
    threads: usize,
    /// Entry `i` is thread `i + 1`. Threads are numbered node by node. An earlier layout may have
    /// left more entries than are in use, whose threads sleep.
    mailboxes: Vec<Arc<Mailbox>>,
}

impl Layout {
    fn new(
        size: PoolSize,
        conditions: Conditions,
        topology: Option<&Topology>,
        mut mailboxes: Vec<Arc<Mailbox>>,
    ) -> Self {
        let threads = match size {
            PoolSize::Fixed(threads) => threads,
            PoolSize::AllowedCpus { at_most } => {
                // The standard library knows the quota, but looks at the calling thread's mask.
                let _widened = conditions.cpus.and_then(|cpus| cpus.enter());
                std::thread::available_parallelism().map_or(1, NonZeroUsize::get).min(at_most)
            }
        };
        mailboxes.resize_with(mailboxes.len().max(threads - 1), || Arc::new(Mailbox::new()));
        let topology = topology.cloned().unwrap_or_else(|| Topology::within(conditions.cpus));
        Self { conditions, topology, threads, mailboxes }
    }

    /// A call with fewer seats than threads is spread over all nodes, as a striped slice is.
    fn thread_of(&self, seat: Seat) -> usize {
        seat.index * self.threads / seat.count
    }

    fn node_of(&self, seat: Seat) -> usize {
        self.topology.node_of(self.thread_of(seat), self.threads)
    }

    /// The CPUs of the node that the thread in `seat` must keep to, if there is one.
    fn node_cpus(&self, seat: Seat, pinning: Pinning) -> Option<&[usize]> {
        let nodes = self.topology.nodes();
        (pinning == Pinning::ByNode && nodes.len() > 1).then(|| &nodes[self.node_of(seat)].cpus[..])
    }
}

pub(crate) struct Workers {
    size: PoolSize,
    pinning: Pinning,
    topology: Option<Topology>,
    layout: Mutex<Arc<Layout>>,
    /// A call holds a clone while it has pinned its caller. The narrowed mask is then ours, and must
    /// not be taken for a change that the user made.
    pinned_calls: Arc<()>,
}

impl Workers {
    pub(crate) fn new(size: PoolSize, pinning: Pinning, topology: Option<Topology>) -> Self {
        let layout = Layout::new(size, Conditions::for_call(), topology.as_ref(), Vec::new());
        Self {
            size,
            pinning,
            topology,
            layout: Mutex::new(layout.into()),
            pinned_calls: Arc::new(()),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Layout>> {
        self.layout.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The layout for a call that starts now, on this thread.
    fn layout_for_call(&self) -> Arc<Layout> {
        let (conditions, mut layout) = (Conditions::for_call(), self.lock());
        if layout.conditions != conditions && Arc::strong_count(&self.pinned_calls) == 1 {
            let mailboxes = layout.mailboxes.clone();
            *layout = Layout::new(self.size, conditions, self.topology.as_ref(), mailboxes).into();
        }
        layout.clone()
    }

    pub(crate) fn threads_for_call(&self) -> usize {
        self.layout_for_call().threads
    }

    pub(crate) fn enter(&self, call: &mut dyn FnMut()) {
        let layout = self.layout_for_call();
        let node = layout.node_cpus(Seat::new(0, 1), self.pinning);
        let _counted = node.map(|_| self.pinned_calls.clone());
        let _pinned = node.and_then(Pinned::within_own);
        call();
    }

    pub(crate) fn post(&self, helper: Helper) {
        let (layout, seat) = (self.lock().clone(), helper.seat());
        let Some(worker) = layout.thread_of(seat).checked_sub(1) else { return };
        let mut conditions = layout.conditions;
        if let Some(node) = layout.node_cpus(seat, self.pinning) {
            conditions.cpus = conditions.cpus.map(|cpus| cpus.restricted_to(node));
        }
        layout.mailboxes[worker].post(helper, conditions);
    }

    pub(crate) fn distance(&self, from: Seat, to: Seat) -> u32 {
        let layout = self.lock();
        layout.topology.nodes()[layout.node_of(from)].distances[layout.node_of(to)]
    }
}
