//! The workers of a pool for one set of conditions, and the node of each.

use crate::conditions::Conditions;
use crate::mailbox::Mailbox;
use crate::topology::Topology;
use ips_core::{Helper, Seat};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// Whether the threads of a [`Pool`](crate::Pool) keep to their NUMA node. On one node nothing is ever pinned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pinning {
    /// Each worker keeps to the CPUs of its node. So does a caller that has the pool to itself, for the
    /// time of its call.
    #[default]
    ByNode,
    /// The operating system places all threads.
    Off,
}

/// How many threads a pool has, the calling one included.
#[derive(Clone, Copy)]
pub(crate) enum PoolSize {
    Fixed(usize),
    /// One for each CPU that the affinity mask and the cgroup quota allow at the time of a call.
    AllowedCpus {
        at_most: usize,
    },
}

/// What the user chose for a pool.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) size: PoolSize,
    pub(crate) pinning: Pinning,
    /// `None` leaves it to the standard library.
    pub(crate) stack_bytes: Option<usize>,
    /// Stands in for the machine in tests.
    pub(crate) topology: Option<Topology>,
}

pub(crate) struct Worker {
    mailbox: Mailbox,
    /// The number of calls that have booked it.
    pub(crate) calls: AtomicUsize,
}

pub(crate) struct Layout {
    pub(crate) conditions: Conditions,
    topology: Topology,
    /// Whether threads keep to their nodes.
    is_pinned: bool,
    pub(crate) threads: usize,
    /// Entry `i` is thread `i + 1`. Threads are numbered node by node. An earlier layout may have
    /// left more entries than are in use, whose threads sleep.
    pub(crate) workers: Vec<Arc<Worker>>,
}

impl Layout {
    pub(crate) fn new(
        settings: &Settings,
        conditions: Conditions,
        mut workers: Vec<Arc<Worker>>,
    ) -> Self {
        let allowed =
            settings.topology.clone().unwrap_or_else(|| Topology::within(conditions.cpus));
        let is_pinned = settings.pinning == Pinning::ByNode && allowed.nodes().len() > 1;
        let (threads, topology) = match settings.size {
            PoolSize::Fixed(threads) => (threads, allowed),
            PoolSize::AllowedCpus { at_most } => {
                let quota = conditions.cpu_quota();
                (quota.min(at_most), allowed.around_home(quota))
            }
        };
        let worker =
            || Worker { mailbox: Mailbox::new(settings.stack_bytes), calls: AtomicUsize::new(0) };
        workers.resize_with(workers.len().max(threads - 1), || Arc::new(worker()));
        Self { conditions, topology, is_pinned, threads, workers }
    }

    /// The thread that suits `seat` best. A call with fewer seats than threads is spread over all nodes,
    /// as a striped slice is.
    pub(crate) fn thread_of(&self, seat: Seat) -> usize {
        seat.index * self.threads / seat.count
    }

    /// The CPUs of the node that `thread` must keep to, if there is one.
    pub(crate) fn node_cpus(&self, thread: usize) -> Option<&[usize]> {
        self.is_pinned
            .then(|| &self.topology.nodes()[self.topology.node_of(thread, self.threads)].cpus[..])
    }

    /// Hands `helper` to `thread`. Thread 0 is the caller, which needs none.
    pub(crate) fn post(&self, thread: usize, helper: Helper) {
        let Some(worker) = thread.checked_sub(1) else { return };
        let mut conditions = self.conditions;
        if let Some(node) = self.node_cpus(thread) {
            conditions.cpus = conditions.cpus.map(|cpus| cpus.restricted_to(node));
        }
        self.workers[worker].mailbox.post(helper, conditions);
    }

    pub(crate) fn distance(&self, from: Seat, to: Seat) -> u32 {
        let [from, to] =
            [from, to].map(|seat| self.topology.node_of(self.thread_of(seat), self.threads));
        self.topology.nodes()[from].distances[to]
    }
}
