//! The threads of a [`Config`], for the work that a user does around a sort.

use crate::Config;
use crate::threads::{Pooled, Threads};
use alloc::vec::Vec;
use core::fmt;
use core::num::NonZeroUsize;
use ips_core::internal::MAX_THREADS;

extern crate std;
use std::sync::Mutex;

/// The most that the buffers of one thread take, for elements of up to 1 KiB.
const BUFFER_BYTES: usize = 2 << 20;

/// A worker also needs a stack, and some bookkeeping.
const WORKER_BYTES: usize = BUFFER_BYTES + (3 << 20);

/// The allocator has refused the memory for a call, before that has changed anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory {
    bytes: usize,
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot allocate {} bytes", self.bytes)
    }
}

impl core::error::Error for OutOfMemory {}

/// Whether the allocator grants `bytes` now. The memory is not touched.
fn is_available(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    // The compiler would leave out an allocation that nothing uses.
    core::hint::black_box(probe);
    is_granted
}

impl Config {
    /// Uses at most this many threads. Unlike [`threads`](Self::threads), it takes any number.
    #[must_use]
    pub fn max_threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = threads.get().min(MAX_THREADS);
        self
    }

    /// How many threads a long parallel call would get now, the calling one included.
    pub fn num_threads(&self) -> usize {
        Pooled.count(self, MAX_THREADS)
    }

    /// Asks the allocator for what a call needs, for programs that must not end when memory is refused.
    ///
    /// Rust aborts if a `Vec` cannot be allocated. Call this right before a sort, with the `bytes` that the sort states
    /// beyond its buffers. If there is no room for further threads, the result has only one. Nothing is reserved, so
    /// another thread can still take the memory in between.
    ///
    /// ```
    /// # use ips_partition::Config;
    /// assert!(Config::new().fit_to_memory(1 << 20).is_ok());
    /// assert!(Config::new().fit_to_memory(usize::MAX).is_err());
    /// ```
    ///
    /// # Errors
    /// If there is no room for `bytes` and the buffers of one thread.
    pub fn fit_to_memory(self, bytes: usize) -> Result<Self, OutOfMemory> {
        let bytes = bytes.saturating_add(BUFFER_BYTES);
        // Counting the threads may start the pool, which allocates too.
        if !is_available(bytes) {
            return Err(OutOfMemory { bytes });
        }
        let workers = self.num_threads() - 1;
        if workers == 0 || is_available(bytes.saturating_add(workers.saturating_mul(WORKER_BYTES)))
        {
            Ok(self)
        } else {
            Ok(self.max_threads(NonZeroUsize::MIN))
        }
    }

    /// Has the threads of a parallel sort take `items` one after another, and do `work` on each.
    ///
    /// It suits coarse pieces of work around a sort, such as building keys or gathering rows. A panic in `work` reaches
    /// the caller. `work` may sort in parallel, but must not wait for a later item.
    ///
    /// ```
    /// # use ips_partition::Config;
    /// let mut numbers = vec![1; 100_000];
    /// Config::new().for_each(numbers.chunks_mut(10_000), |chunk| chunk.fill(2));
    /// assert!(numbers.iter().all(|&number| number == 2));
    /// ```
    pub fn for_each<I>(&self, items: I, work: impl Fn(I::Item) + Sync)
    where
        I: IntoIterator<IntoIter: Send>,
    {
        let items = items.into_iter();
        let most_items = items.size_hint().1.unwrap_or(usize::MAX);
        let items = Mutex::new(items);
        // The lock is poisoned only if the iterator has panicked, and then all threads stop.
        let next = || items.lock().ok()?.next();
        Pooled::on_each_thread(self, most_items, &|| core::iter::from_fn(next).for_each(&work));
    }

    /// Like [`for_each`](Self::for_each), and returns the results in the order of the items.
    ///
    /// ```
    /// # use ips_partition::Config;
    /// assert_eq!(Config::new().map([1, 2, 3], |number| number * 10), [10, 20, 30]);
    /// ```
    pub fn map<I, R: Send>(&self, items: I, work: impl Fn(I::Item) -> R + Sync) -> Vec<R>
    where
        I: IntoIterator<Item: Send>,
    {
        let items: Vec<_> = items.into_iter().collect();
        let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
        self.for_each(items.into_iter().zip(&mut results), |(item, result)| {
            *result = Some(work(item));
        });
        results.into_iter().flatten().collect()
    }
}
