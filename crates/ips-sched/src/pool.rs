//! Our own executor.

use crate::layout::{Pinning, PoolSize, Settings};
use crate::per_process::PerProcess;
use crate::workers::Workers;
use ips_core::internal::{MAX_THREADS, check_range};
use ips_core::{ConfigError, Executor, Helper, Seat};
use std::fmt;

/// Threads that persist between calls and sleep when idle.
///
/// A pool of `n` threads starts up to `n - 1` workers as they are needed: the caller is the other
/// one. If a worker cannot be started, calls finish without it. Dropping the pool joins them.
///
/// Workers run on the CPUs and at the priority of the process, whichever thread happened to start
/// them. They block the signals that are sent to the process. In the child of a `fork`, the pool starts workers of its own.
///
/// ```
/// # use {ips_core::Executor, ips_sched::Pool};
/// let pool = Pool::new(4)?;
/// assert_eq!(pool.num_threads(), 4);
/// # Ok::<(), ips_core::ConfigError>(())
/// ```
pub struct Pool {
    settings: Settings,
    workers: PerProcess<Workers>,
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
        Ok(Self::of_size(PoolSize::Fixed(threads), pinning))
    }

    /// Gives each worker a stack of `bytes`, for comparators that need a deep one. The default is that of
    /// `std::thread`. Workers that the pool has started before are joined.
    ///
    /// ```
    /// # use ips_sched::Pool;
    /// let pool = Pool::new(4)?.stack_bytes(64 << 20)?;
    /// # Ok::<(), ips_core::ConfigError>(())
    /// ```
    ///
    /// # Errors
    /// If it is below the 128 KiB that a sort itself may need.
    pub fn stack_bytes(self, bytes: usize) -> Result<Self, ConfigError> {
        let stack_bytes = Some(check_range("stack_bytes", bytes, 128 << 10..=isize::MAX as usize)?);
        Ok(Self::with_settings(Settings { stack_bytes, ..self.settings }))
    }

    fn with_settings(settings: Settings) -> Self {
        Self { settings, workers: PerProcess::new() }
    }

    pub(crate) fn of_size(size: PoolSize, pinning: Pinning) -> Self {
        Self::with_settings(Settings { size, pinning, stack_bytes: None, topology: None })
    }

    #[cfg(test)]
    pub(crate) fn on(
        topology: crate::topology::Topology,
        threads: usize,
        pinning: Pinning,
    ) -> Self {
        let settings = Self::of_size(PoolSize::Fixed(threads), pinning).settings;
        Self::with_settings(Settings { topology: Some(topology), ..settings })
    }

    fn workers(&self) -> &Workers {
        self.workers.get(|| Workers::new(self.settings.clone()))
    }
}

impl Executor for Pool {
    fn num_threads(&self) -> usize {
        match self.settings.size {
            PoolSize::Fixed(threads) => threads,
            PoolSize::AllowedCpus { .. } => self.workers().threads_for_call(),
        }
    }

    fn spawn(&self, helper: Helper) {
        self.workers().post(helper);
    }

    fn distance(&self, from: Seat, to: Seat) -> u32 {
        self.workers().distance(from, to)
    }

    fn enter(&self, call: &mut dyn FnMut()) {
        self.workers().enter(call);
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool")
            .field("threads", &self.num_threads())
            .field("pinning", &self.settings.pinning)
            .finish()
    }
}
