//! Our own executor.

use crate::mailbox::Mailbox;
use crate::os::Pinned;
use crate::topology::Topology;
use ips_core::internal::{MAX_THREADS, check_range};
use ips_core::{ConfigError, Executor, Helper, Seat};
use std::fmt;

/// Whether the threads of a [`Pool`] keep to their NUMA node. On one node nothing is ever pinned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pinning {
    /// Each worker keeps to the CPUs of its node. So does the caller, for the time of a call.
    #[default]
    ByNode,
    /// The operating system places all threads.
    Off,
}

/// Threads that persist between calls and sleep when idle.
///
/// A pool of `n` threads starts up to `n - 1` workers as they are needed: the caller is the other
/// one. If a worker cannot be started, calls finish without it. Dropping the pool joins them.
///
/// ```
/// # use {ips_core::Executor, ips_sched::Pool};
/// let pool = Pool::new(4)?;
/// assert_eq!(pool.num_threads(), 4);
/// # Ok::<(), ips_core::ConfigError>(())
/// ```
pub struct Pool {
    /// Thread `i + 1`. Threads are numbered node by node.
    workers: Box<[Mailbox]>,
    topology: Topology,
    pinning: Pinning,
}

impl Pool {
    /// A pool of `threads` threads that keep to their nodes.
    ///
    /// # Errors
    /// If `threads` is not from 1 to 4096.
    pub fn new(threads: usize) -> Result<Self, ConfigError> {
        Self::with_pinning(threads, Pinning::default())
    }

    /// A pool of `threads` threads.
    ///
    /// # Errors
    /// If `threads` is not from 1 to 4096.
    pub fn with_pinning(threads: usize, pinning: Pinning) -> Result<Self, ConfigError> {
        check_range("threads", threads, 1..=MAX_THREADS)?;
        Ok(Self::on(Topology::of_machine().clone(), threads, pinning))
    }

    pub(crate) fn on(topology: Topology, threads: usize, pinning: Pinning) -> Self {
        Self { workers: (1..threads).map(|_| Mailbox::new()).collect(), topology, pinning }
    }

    /// A call with fewer seats than threads is spread over all nodes, as a striped slice is.
    fn thread_of(&self, seat: Seat) -> usize {
        seat.index * self.num_threads() / seat.count
    }

    fn node_of(&self, seat: Seat) -> usize {
        self.topology.node_of(self.thread_of(seat), self.num_threads())
    }

    /// The CPUs that the thread in `seat` must keep to, if any.
    fn cpus_of(&self, seat: Seat) -> Option<&[usize]> {
        let nodes = self.topology.nodes();
        (self.pinning == Pinning::ByNode && nodes.len() > 1)
            .then(|| &nodes[self.node_of(seat)].cpus[..])
    }
}

impl Executor for Pool {
    fn num_threads(&self) -> usize {
        self.workers.len() + 1
    }

    fn spawn(&self, helper: Helper) {
        let seat = helper.seat();
        let Some(worker) = self.thread_of(seat).checked_sub(1) else { return };
        self.workers[worker].post(helper, || {
            let cpus = self.cpus_of(seat).map(<[usize]>::to_vec);
            move || cpus.iter().for_each(|cpus| Pinned::for_good(cpus))
        });
    }

    fn distance(&self, from: Seat, to: Seat) -> u32 {
        self.topology.nodes()[self.node_of(from)].distances[self.node_of(to)]
    }

    fn enter(&self, call: &mut dyn FnMut()) {
        let _pinned = self.cpus_of(Seat::new(0, 1)).and_then(Pinned::within_own);
        call();
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool")
            .field("threads", &self.num_threads())
            .field("pinning", &self.pinning)
            .finish()
    }
}
