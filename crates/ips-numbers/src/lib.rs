//! The sort of primitive numbers, once they fit a thread.
//!
//! A [`Codec`] turns any number into an unsigned integer of its [`Width`]. That trait has the entry points. They are
//! not generic, so each is compiled once, and a program links only the widths that it sorts.
//!
//! The sort is a quicksort on vector [`Kernels`]. Before each partition, `method.rs` looks at the sample for the pivot,
//! and may name a faster way to finish that part. All thresholds stand in that file.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

extern crate alloc;

mod codec;
mod columns;
mod counting;
mod histogram;
mod kernels;
mod method;
mod narrow;
mod scalar;
mod scatter;
mod sort;
mod tally;
mod unsigned;
mod width;

pub use codec::{Codec, as_numbers, is_number, number_bytes, number_word};
pub use counting::{Counters, profile};
pub use histogram::{Histogram, key_range};
pub use kernels::{Kernels, Lane};
pub use sort::{is_best_compared, sort_entries, sort_sample};
pub use tally::order_by_tally;
pub use unsigned::Unsigned;
pub use width::Width;

/// The parts that a sort reaches only on some CPUs or on rare input, so that they can be tested on their own.
#[doc(hidden)]
pub mod parts {
    pub use crate::columns::sort_by_columns;
    pub use crate::narrow::{Grid, with_halves};
    pub use crate::scalar::sort_by_leading_bits;
    pub use crate::tally::sort_by_tally;
}
