//! In-place parallel super scalar samplesort: a faster `sort_unstable` for any element and
//! comparator.
//!
//! ```
//! let mut words = vec!["pear", "fig", "apple"];
//! ips4o::sort_unstable(&mut words);
//! assert_eq!(words, ["apple", "fig", "pear"]);
//!
//! ips4o::Sorter::new().descending().par_sort_unstable(&mut words);
//! assert_eq!(words, ["pear", "fig", "apple"]);
//! ```
//!
//! Several threads share a step of the samplesort. One thread makes such steps where they pay, which is on large
//! elements and far beyond the cache, and otherwise runs a branchless quicksort. Primitive integers are sorted as
//! in `ips2ra`.
//!
//! If the order is that of an integer, float, tuple or string key, `ips2ra` is faster still.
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

extern crate alloc;

mod argsort;
mod cached_key;
mod ext;
mod fallible;
mod indices;
mod partial_argsort;
mod partial_sort;
mod records;
#[cfg(feature = "parallel")]
mod reproducible;
mod select;
mod select_many;
mod sort;
mod sorter;
mod strategy;
#[cfg(feature = "parallel")]
mod unshared;

pub use argsort::*;
pub use cached_key::*;
pub use ext::Ips4oExt;
pub use fallible::*;
pub use ips_core::{BucketState, Classifier, Rest, RowIndex, Scratch, Step, Strategy};
pub use ips_driver::{RecordError, RecordOrder, TreeStrategy};
pub use ips_partition::{Config, ConfigError};
#[cfg(feature = "parallel")]
pub use ips_partition::{
    Executor, Helper, OutOfMemory, Pinning, Placement, Pool, Seat, prefer_huge_pages,
};
pub use partial_argsort::*;
pub use partial_sort::*;
#[cfg(feature = "parallel")]
pub use reproducible::Reproducible;
pub use select::*;
pub use select_many::*;
pub use sort::*;
pub use sorter::Sorter;
pub use strategy::*;
#[cfg(feature = "parallel")]
pub use unshared::Unshared;
