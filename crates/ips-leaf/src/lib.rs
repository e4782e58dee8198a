//! What one thread does without the block engine: base cases, in-cache sorts, and the worst-case
//! fallback. Each does what it is told, and `ips-plan` chooses among them.
//!
//! Whatever a comparator or key does, each function leaves a permutation of its input.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod columns;
mod counting;
mod gather;
mod heapsort;
mod indirect;
mod insertion;
mod merge_sort;
mod network;
mod packed;
mod quicksort;
mod records;
mod scalar;
mod scatter;
mod small_sort;
mod stable;
mod tally;
mod two_way;
mod with_values;

pub use columns::{max_columns_len, sort_by_columns};
pub use counting::{Histogram, key_range, sort_by_counting};
pub use gather::{gather, gather_bytes};
pub use heapsort::{heapsort, heapsort_by_position};
pub use indirect::sort_by_reference;
pub use insertion::{insert_lesser, insertion_sort};
pub use packed::{PACKED_BYTES, Packing, SortEntries, sort_by_words};
pub use quicksort::sort;
pub use records::Records;
pub use scalar::sort_by_leading_bits;
pub use scatter::sort_by_scatter;
pub use small_sort::is_bulky;
pub use stable::{sort_consecutive, sort_stable, stable_bytes};
pub use tally::{order_by_tally, sort_by_tally};
pub use two_way::{Front, choose_pivot, looks_cheap, partition, partition_lopsided};
pub use with_values::sort_with_values;
