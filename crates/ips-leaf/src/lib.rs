//! What one thread does without the block engine: base cases, in-cache sorts, and the worst-case
//! fallback. `ips-plan` chooses among them, and each picks its own base case from the type of its elements.
//!
//! Whatever a comparator or key does, each function leaves a permutation of its input.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod gather;
mod heapsort;
mod indirect;
mod insertion;
mod merge_sort;
mod network;
mod packed;
mod quicksort;
mod records;
mod small_sort;
mod stable;
mod two_way;
mod with_values;

pub use gather::{gather, gather_bytes};
pub use heapsort::{heapsort, heapsort_by_position};
pub use indirect::sort_by_reference;
pub use insertion::{insert_lesser, insertion_sort};
pub use packed::{Packing, sort_by_words};
pub use quicksort::sort;
pub use records::Records;
pub use stable::{sort_consecutive, sort_stable, stable_bytes};
pub use two_way::{Front, choose_pivot, partition, partition_lopsided, partition_off_greater};
pub use with_values::sort_with_values;
