//! The settings that users choose.

use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};
use ips_core::ConfigError;
use ips_core::internal::{MAX_PASS_BUCKETS, MIN_PASS_BUCKETS, Tuning, WORK_BYTES, check_range};
#[cfg(feature = "parallel")]
use {
    alloc::sync::Arc,
    ips_core::{Executor, internal::MAX_THREADS},
};

/// Threads and tuning parameters for a `Sorter` or a `Partitioner`.
///
/// The parameters change the speed and the order of equal elements, and nothing else. No setting
/// lifts the memory bound.
///
/// ```
/// # use ips_partition::Config;
/// let config = Config::new().block_bytes(1024)?.max_buckets(256)?;
/// let error = config.block_bytes(0).unwrap_err();
/// assert_eq!(error.to_string(), "`block_bytes` is 0, but must be from 1 to 65536");
/// # Ok::<(), ips_partition::ConfigError>(())
/// ```
#[derive(Clone)]
pub struct Config {
    pub(crate) tuning: Tuning,
    #[cfg(feature = "parallel")]
    pub(crate) threads: usize,
    #[cfg(feature = "parallel")]
    pub(crate) executor: Option<Arc<dyn Executor>>,
}

impl Config {
    /// The settings of the free functions.
    #[inline]
    pub const fn new() -> Self {
        Self {
            tuning: Tuning::DEFAULT,
            #[cfg(feature = "parallel")]
            threads: MAX_THREADS,
            #[cfg(feature = "parallel")]
            executor: None,
        }
    }

    /// Uses at most this many of the executor's threads, the calling one included.
    ///
    /// # Errors
    /// If it is not from 1 to 4096.
    #[cfg(feature = "parallel")]
    pub fn threads(mut self, threads: usize) -> Result<Self, ConfigError> {
        self.threads = check_range("threads", threads, 1..=MAX_THREADS)?;
        Ok(self)
    }

    /// Runs parallel calls on a [`Pool`](crate::Pool) or another executor, not on the default one.
    ///
    /// ```
    /// # use ips_partition::{Config, Partitioner, Pool};
    /// let pool = std::sync::Arc::new(Pool::new(4)?);
    /// let partitioner = Partitioner::with_config(Config::new().executor(pool));
    /// # Ok::<(), ips_partition::ConfigError>(())
    /// ```
    #[cfg(feature = "parallel")]
    #[must_use]
    pub fn executor(mut self, executor: Arc<dyn Executor>) -> Self {
        self.executor = Some(executor);
        self
    }

    /// Takes one thread for this many elements, or for a multiple where elements are cheap. Where they look
    /// costly to compare, a thread needs only a quarter as many.
    ///
    /// # Errors
    /// If it is 0.
    #[cfg(feature = "parallel")]
    pub fn min_stripe_len(mut self, len: usize) -> Result<Self, ConfigError> {
        self.tuning.min_stripe_len = check_range("min_stripe_len", len, 1..=usize::MAX)?;
        Ok(self)
    }

    /// Limits the size of a block. A block holds a power of two of elements, at least one.
    ///
    /// # Errors
    /// If it is not from 1 to 65536.
    pub fn block_bytes(mut self, bytes: usize) -> Result<Self, ConfigError> {
        self.tuning.block_bytes = check_range("block_bytes", bytes, 1..=1 << 16)?;
        Ok(self)
    }

    /// Limits the number of buckets in one pass.
    ///
    /// # Errors
    /// If it is not from 4 to 4096.
    pub fn max_buckets(mut self, buckets: usize) -> Result<Self, ConfigError> {
        self.tuning.max_buckets =
            check_range("max_buckets", buckets, MIN_PASS_BUCKETS..=MAX_PASS_BUCKETS)?;
        Ok(self)
    }

    /// Sets how many bytes a thread works on in cache. The default follows the CPU.
    ///
    /// # Errors
    /// If it is above 1 MiB.
    pub fn cache_bytes(mut self, bytes: usize) -> Result<Self, ConfigError> {
        self.tuning.cache_bytes = Some(check_range("cache_bytes", bytes, 0..=WORK_BYTES)?);
        Ok(self)
    }
}

// A panic in an executor is caught, so a setting holds nothing that one could leave broken. Without
// these, switching on `parallel` would take the traits away from a `Sorter`.
impl UnwindSafe for Config {}
impl RefUnwindSafe for Config {}

impl Default for Config {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Config");
        #[cfg(feature = "parallel")]
        fields.field("threads", &self.threads);
        fields.field("tuning", &self.tuning).finish_non_exhaustive()
    }
}
