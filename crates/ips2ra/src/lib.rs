//! In-place parallel super scalar radix sort, for keys that are numbers, tuples, arrays or strings.
//!
//! ```
//! let mut readings = vec![(2_u16, 0.5_f64), (1, 9.0), (2, -3.0)];
//! ips2ra::sort_unstable(&mut readings);
//! assert_eq!(readings, [(1, 9.0), (2, -3.0), (2, 0.5)]);
//!
//! ips2ra::Sorter::new().descending().par_sort_unstable(&mut readings);
//! assert_eq!(readings[0], (2, 0.5));
//! ```
//!
//! [`RadixKey`] lists the key types. For an order that no key describes, use `ips4o`.
//!
//! Names follow `std` and rayon. A [`Sorter`] keeps its buffers between calls, and takes a
//! [`Config`] with threads and tuning parameters. Whatever your closures do, the slice keeps each
//! of its elements once.
//!
//! # Features
//! - `std` and `parallel` are on by default. Without them, the sequential API needs only `alloc`.
//! - `rayon` runs parallel calls on the current rayon pool, and starts no thread of ours.
//! - `trace` makes a program that runs with `IPS_TRACE=1` print the plan of each sort, with its reason.
//! - `derive` adds `#[derive(RadixKey)]`.
//! - `uuid`, `ordered-float`, `half` and `chrono` make keys of the types of those crates.
//!
//! The algorithm is from *Engineering In-place (Shared-memory) Sorting Algorithms* by Michael
//! Axtmann, Sascha Witt, Daniel Ferizovic and Peter Sanders.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod argsort;
mod composite_key;
mod ext;
mod groups;
mod indices;
mod keys_values;
mod partial_argsort;
mod partial_sort;
mod records;
#[cfg(feature = "parallel")]
mod reproducible;
mod segments;
mod select;
mod select_many;
mod sort;
mod sorter;
mod stable;
mod strategy;

pub use argsort::*;
pub use composite_key::*;
pub use ext::Ips2raExt;
pub use ips_classify::{Composite, KeyWidth, NanLast, RadixKey, RecordKey, composite, nan_last};
pub use ips_core::{BucketState, Classifier, Rest, RowIndex, Scratch, Step, Strategy};
#[cfg(feature = "derive")]
pub use ips_derive::RadixKey;
pub use ips_driver::{Groups, RadixStrategy, RecordError, Segments};
pub use ips_partition::{Config, ConfigError};
#[cfg(feature = "parallel")]
pub use ips_partition::{
    Executor, Helper, OutOfMemory, Pinning, Placement, Pool, Seat, prefer_huge_pages,
};
pub use keys_values::*;
pub use partial_argsort::*;
pub use partial_sort::*;
pub use records::*;
#[cfg(feature = "parallel")]
pub use reproducible::Reproducible;
pub use segments::*;
pub use select::*;
pub use select_many::*;
pub use sort::*;
pub use sorter::Sorter;
pub use stable::*;
pub use strategy::*;

/// What derived code calls. It may change in any release.
#[cfg(feature = "derive")]
#[doc(hidden)]
pub use ips_classify::internal::derive as internal;
