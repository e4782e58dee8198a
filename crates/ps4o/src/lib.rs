//! Parallel super scalar samplesort: a stable sort for any element and comparator. It is not in
//! place.
//!
//! ```
//! let mut words = vec!["pear", "fig", "kiwi"];
//! ps4o::par_sort_by_key(&mut words, |word| word.len());
//! assert_eq!(words, ["fig", "pear", "kiwi"]);
//! ```
//!
//! The result is the same for any number of threads.
//!
//! Names follow `std` and rayon. A [`Sorter`] keeps its buffers between calls, and takes a
//! [`Config`] with threads and tuning parameters. Whatever your closures do, the slice keeps each
//! of its elements once.
//!
//! # Features
//! - `std` and `parallel` are on by default. Without them, the sequential API needs only `alloc`.
//! - `rayon` runs parallel calls on the current rayon pool, and starts no thread of ours.
//! - `trace` makes a program that runs with `IPS_TRACE=1` print the plan of each sort, with its reason.
//!
//! The algorithm is from *Engineering In-place (Shared-memory) Sorting Algorithms* by Michael
//! Axtmann, Sascha Witt, Daniel Ferizovic and Peter Sanders.
#![no_std]
#![forbid(unsafe_code)]

mod cached_key;
mod ext;
mod fallible;
mod segments;
mod sort;
mod sorter;
#[cfg(feature = "parallel")]
mod unshared;

pub use cached_key::*;
pub use ext::Ps4oExt;
pub use fallible::*;
pub use ips_driver::Segments;
pub use ips_partition::{Config, ConfigError};
#[cfg(feature = "parallel")]
pub use ips_partition::{
    Executor, Helper, OutOfMemory, Pinning, Placement, Pool, Seat, prefer_huge_pages,
};
pub use segments::*;
pub use sort::*;
pub use sorter::Sorter;
#[cfg(feature = "parallel")]
pub use unshared::Unshared;
