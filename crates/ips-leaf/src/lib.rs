//! What one thread does without the block engine: base cases, in-cache sorts, and the worst-case
//! fallback.
//!
//! Whatever a comparator or key does, each function leaves a permutation of its input.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod compared;
mod counting;
mod gather;
mod heapsort;
mod indirect;
mod insertion;
mod keys;
mod network;
mod packed;
mod quicksort;
mod stable;
mod two_way;
mod with_values;
mod words;

pub use compared::sort;
pub use counting::Histogram;
pub use gather::{gather, gather_bytes};
pub use heapsort::heapsort;
pub use indirect::{is_large, sort_by_reference};
pub use insertion::insertion_sort;
pub use keys::{key_range, sort_keys};
pub use packed::{PACKED_BYTES, sort_by_words};
pub use stable::{STABLE_BYTES, sort_stable};
pub use two_way::{Front, choose_pivot, partition};
pub use with_values::sort_with_values;
pub use words::{Difference, MAX_SHORT_WORDS, Words};
