//! Sorts more than fits in memory, within a budget in bytes and on all cores.
//!
//! ```
//! let mut sorter = ips_external::Builder::new(1 << 20).by_key(|row: &(u64, String)| row.0);
//! for id in (0..100_000).rev() {
//!     sorter.push((id, format!("row {id}")))?;
//! }
//! for (id, row) in (0..).zip(sorter.finish()?) {
//!     assert_eq!(row?.0, id);
//! }
//! # Ok::<(), ips_external::Error>(())
//! ```
//!
//! A [`Builder`] takes the settings, and makes a [`Sorter`] for any type that implements [`Encode`], or
//! a [`BytesSorter`] for byte strings or records. Equal elements may be reordered, unless you ask for
//! [`stable`](Builder::stable). [`merge()`] joins inputs that are sorted already.
//!
//! Input that fits in the budget never touches the disk. Other input is written as sorted *runs* to a
//! file without a name, which the system removes however the process ends.
#![forbid(unsafe_code)]

mod batch;
mod budget;
mod builder;
mod bytes;
mod collect;
mod error;
mod inputs;
mod items;
mod merge;
mod order;
mod pipeline;
mod progress;
mod records;
mod run;
mod settings;
mod strings;
mod typed;
mod whole;
#[cfg(feature = "serde")]
mod with_serde;

/// The code in the guide is compiled and run with the tests.
#[cfg(doctest)]
#[doc = include_str!("../manual.md")]
mod manual {}

pub use builder::Builder;
pub use bytes::{BytesSorter, SortedBytes};
pub use error::Error;
pub use inputs::merge;
pub use ips_encode::{Encode, encode_fields};
pub use ips2ra::RadixKey;
pub use progress::{Progress, Stage};
pub use typed::{Sorted, Sorter};
pub use whole::{BytesBatch, SortedBatch};
#[cfg(feature = "serde")]
pub use with_serde::Serde;
