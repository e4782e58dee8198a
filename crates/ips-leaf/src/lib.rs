//! What one thread does without the block engine: base cases, in-cache sorts, and the worst-case
//! fallback.
//!
//! Whatever a comparator or key does, each function leaves a permutation of its input.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod columns;
mod counting;
mod gather;
mod groups;
mod heapsort;
mod indirect;
mod insertion;
mod keys;
mod merge_sort;
mod network;
mod packed;
mod quicksort;
mod repeats;
mod scalar;
mod small_sort;
mod stable;
mod tally;
mod two_way;
mod with_values;
mod words;

pub use counting::Histogram;
pub use gather::{gather, gather_bytes};
pub use groups::order_by_groups;
pub use heapsort::{heapsort, heapsort_by_position};
pub use indirect::{is_bulky, sort_by_reference};
pub use insertion::{insert_lesser, insertion_sort};
pub use keys::{key_range, min_pass_len, sort_keys};
pub use packed::{PACKED_BYTES, sort_by_words};
pub use quicksort::sort;
pub use repeats::Census;
pub use stable::{sort_consecutive, sort_stable, stable_bytes};
pub use tally::{Tallied, Tally};
pub use two_way::{Front, choose_pivot, looks_cheap, partition, partition_lopsided};
pub use with_values::sort_with_values;
pub use words::{Difference, MAX_SHORT_WORDS, Words};
