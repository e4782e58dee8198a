//! In-place k-way partitioning, on one thread or on all. It is the engine of `ips4o` and `ips2ra`.
//!
//! ```
//! let mut words = ["fig", "banana", "kiwi", "lime", "yam"];
//! let buckets = ips_partition::partition_by(&mut words, 3, |word| word.len().min(5) - 3);
//! assert!(buckets.counts().eq([2, 2, 1]));
//! assert_eq!(words[buckets.range(2)], ["banana"]);
//! ```
//!
//! The ready classifiers are [`Splitters`], [`Digit`] and [`FromFn`]. A [`Partitioner`] keeps its
//! buffers between calls, and takes a [`Config`].
//!
//! # Features
//! - `std` and `parallel` are on by default. Without them, the sequential functions need only
//!   `alloc`.
//! - `rayon` runs parallel calls on the current rayon pool, and starts no thread of ours.
#![no_std]

extern crate alloc;

mod block_step;
mod buckets;
mod config;
mod interleave;
mod oracle;
#[cfg(feature = "parallel")]
mod parallel_step;
mod partitioner;
mod passes;
mod resources;
mod scatter;
#[cfg(feature = "parallel")]
mod sharing;
mod step;
mod threads;
mod workspace;

pub use buckets::Buckets;
pub use config::Config;
pub use ips_classify::{Digit, FromFn, KeyWidth, RadixKey, Splitters, UnsortedSplitters};
pub use ips_core::{Classifier, ConfigError};
#[cfg(feature = "parallel")]
pub use ips_core::{Executor, Helper, Seat};
#[cfg(feature = "parallel")]
pub use ips_sched::{Pinning, Placement, Pool, prefer_huge_pages};
pub use partitioner::Partitioner;
#[cfg(feature = "parallel")]
pub use sharing::OutOfMemory;

/// Shared between the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::oracle::Oracle;
    pub use crate::resources::Resources;
    pub use crate::step::{PendingMoves, partition_step};
    pub use crate::threads::{SharedTask, Threads};
    pub use crate::workspace::{Call, Scope, Workspace};
    pub use ips_permute::Pass;
}

/// The most buckets in one call: 2^20.
pub const MAX_BUCKETS: usize = ips_core::internal::MAX_BUCKETS;

/// Moves the elements of each bucket together, the buckets in the order of their indices.
///
/// The order inside a bucket is unspecified, and the same on every run. One pass serves up to 4096
/// buckets, fewer for elements over 256 bytes, and more take further passes.
///
/// ```
/// use ips_partition::Splitters;
///
/// let mut ages = [71, 4, 35, 17, 66];
/// let buckets = ips_partition::partition(&mut ages, &Splitters::new(vec![17, 64])?);
/// assert_eq!(buckets.boundaries(), [0, 2, 3, 5]);
/// # Ok::<(), ips_partition::UnsortedSplitters>(())
/// ```
///
/// # Panics
/// - If the number of buckets is 0 or above [`MAX_BUCKETS`]. The slice is then untouched.
/// - If the classifier panics or returns an index out of range, or memory runs out. It may also
///   panic if it gives one element different buckets. The slice then holds all its elements.
///
/// # Memory
/// At most 2 MiB beside the boundaries, for elements up to 1 KiB. Larger ones add 8 elements.
pub fn partition<T, C: Classifier<T> + ?Sized>(v: &mut [T], classifier: &C) -> Buckets {
    Partitioner::new().partition(v, classifier)
}

/// Like [`partition`], into `k` buckets whose indices come from a closure.
///
/// ```
/// let mut numbers = [1, 2, 3, 4, 5];
/// let buckets = ips_partition::partition_by(&mut numbers, 2, |number| number % 2);
/// assert!(buckets.ranges().eq([0..2, 2..5]));
/// ```
///
/// # Panics
/// As [`partition`].
///
/// # Memory
/// As [`partition`].
pub fn partition_by<T, F: FnMut(&T) -> usize>(v: &mut [T], k: usize, bucket_of: F) -> Buckets {
    Partitioner::new().partition_by(v, k, bucket_of)
}

/// Like [`partition`], in parallel. The order inside a bucket may differ from run to run.
///
/// ```
/// let mut keys: Vec<u32> = (0..1 << 16).collect();
/// let buckets = ips_partition::par_partition(&mut keys, &ips_partition::Digit::new(0, 4)?);
/// assert!(buckets.counts().all(|count| count == 1 << 12));
/// # Ok::<(), ips_partition::ConfigError>(())
/// ```
///
/// # Panics
/// As [`partition`].
///
/// # Memory
/// As [`partition`], per thread.
#[cfg(feature = "parallel")]
pub fn par_partition<T: Send + Sync, C: Classifier<T> + Sync + ?Sized>(
    v: &mut [T],
    classifier: &C,
) -> Buckets {
    Partitioner::new().par_partition(v, classifier)
}

/// Like [`partition_by`], in parallel. The order inside a bucket may differ from run to run.
///
/// ```
/// let mut keys: Vec<usize> = (0..90_000).collect();
/// let buckets = ips_partition::par_partition_by(&mut keys, 3, |key| key % 3);
/// assert!(keys[buckets.range(1)].iter().all(|key| key % 3 == 1));
/// ```
///
/// # Panics
/// As [`partition`].
///
/// # Memory
/// As [`partition`], per thread.
#[cfg(feature = "parallel")]
pub fn par_partition_by<T: Send + Sync, F: Fn(&T) -> usize + Sync>(
    v: &mut [T],
    k: usize,
    bucket_of: F,
) -> Buckets {
    Partitioner::new().par_partition_by(v, k, bucket_of)
}
