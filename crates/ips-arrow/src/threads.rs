//! How many threads some work is worth.

use arrow_schema::ArrowError;
use ips2ra::Config;
use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

/// The most threads of the pool that may do some work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Threads(pub(crate) NonZeroUsize);

/// So many rows repay waking a thread. The tests reach the parallel code with fewer.
const ROWS_PER_THREAD: usize = if cfg!(test) { 16 } else { 1 << 15 };

impl Threads {
    pub(crate) const ONE: Self = Self(NonZeroUsize::MIN);
    pub(crate) const ALL: Self = Self(NonZeroUsize::MAX);

    pub(crate) fn count(self) -> usize {
        self.0.get()
    }

    fn config(self) -> Config {
        Config::new().max_threads(self.0)
    }

    fn of(config: &Config) -> Self {
        NonZeroUsize::new(config.num_threads()).map_or(Self::ONE, Self)
    }

    /// As many of them as `rows` are worth.
    pub(crate) fn for_rows(self, rows: usize) -> Self {
        match NonZeroUsize::new(rows / ROWS_PER_THREAD) {
            None => Self::ONE,
            // The tests cut the work for more threads than the pool has.
            Some(worth) if cfg!(test) && self != Self::ALL => Self(self.0.min(worth)),
            Some(worth) => Self::of(&Self(self.0.min(worth)).config()),
        }
    }

    /// Those of them for which there is memory beside `bytes`.
    pub(crate) fn fit_to_memory(self, bytes: usize) -> Result<Self, ArrowError> {
        /// Asking for less would take longer than the work.
        const LEAST_BYTES: usize = 1 << 20;
        if bytes < LEAST_BYTES {
            return Ok(self);
        }
        let config = self.config().fit_to_memory(bytes);
        config
            .map(|config| Self::of(&config))
            .map_err(|refusal| ArrowError::MemoryError(refusal.to_string()))
    }

    /// The length of a stripe of `len` rows.
    pub(crate) fn stripe_len(self, len: usize) -> usize {
        len.div_ceil(self.count()).max(1)
    }

    /// A sorter that runs on as many.
    pub(crate) fn sorter(self) -> ips2ra::Sorter {
        ips2ra::Sorter::with_config(self.config())
    }

    /// The results of `work` on all `items`, in their order.
    pub(crate) fn map<X: Send, R: Send>(
        self,
        items: impl IntoIterator<Item = X>,
        work: impl Fn(X) -> R + Sync,
    ) -> Vec<R> {
        self.config().map(items, work)
    }

    /// The same with buffers, which go from one item to a later one.
    pub(crate) fn map_with<X: Send, Buffers: Default + Send, R: Send>(
        self,
        items: impl IntoIterator<Item = X>,
        work: impl Fn(&mut Buffers, X) -> R + Sync,
    ) -> Vec<R> {
        let idle = Mutex::new(Vec::new());
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        self.map(items, |item| {
            let mut buffers = idle().pop().unwrap_or_default();
            let result = work(&mut buffers, item);
            idle().push(buffers);
            result
        })
    }
}
