//! What one thread does without the block engine: base cases, in-cache sorts, presorted input, and
//! the worst-case fallback.
//!
//! Whatever a comparator or key does, each function leaves a permutation of its input.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod counting;
mod gather;
mod heapsort;
mod indirect;
mod keys;
mod merge;
mod network;
mod packed;
mod presorted;
mod quicksort;
mod stable;
mod two_way;

pub use counting::{count_keys, write_counted};
pub use gather::{gather, gather_bytes};
pub use heapsort::{heapsort, heapsort_with};
pub use indirect::{is_large, sort_by_reference};
pub use keys::{key_range, sort_keys};
pub use packed::{PACKED_BYTES, Words, sort_by_words};
pub use presorted::{Direction, Run, Runs, key_run_len, reverse};
pub use quicksort::{sort, sort_short};
pub use stable::{STABLE_BYTES, sort_stable};
pub use two_way::{Front, choose_pivot, partition};
