//! The operations behind `ips4o`, `ips2ra` and `ps4o`: sort, select, top-k, argsort and the stable
//! sort. `sort.rs` shows the path of a sort. Each kind of order then has a module that asks `ips-plan` for the
//! plan of a task, and runs it.
//!
//! Everything here asks for `Send` and `Sync`. [`sequential`] lifts that for calls on one thread.
//!
//! This crate is internal to the three façades, and may change in any release.
#![no_std]

extern crate alloc;

mod argsort;
mod bits;
mod cached;
mod compared;
mod counting;
mod custom;
mod floats;
mod groups;
mod halves;
mod keyed;
mod keys_values;
mod number_job;
mod numbers;
mod operation;
mod order;
mod radix_map;
mod radix_step;
mod ranking;
mod records;
mod recurse;
mod sample;
mod segments;
mod select;
pub mod sequential;
pub mod shared;
mod small_keys;
mod sort;
mod stable;
mod stable_step;
mod strategies;
mod tree_step;
#[cfg(feature = "parallel")]
pub mod unshared;

#[cfg(feature = "parallel")]
pub use custom::par_sort_unstable_with;
pub use custom::sort_unstable_with;
pub use groups::{FindGroups, Groups};
pub use halves::{SelectMany, SortInParts};
pub use ips_classify::RecordOrder;
pub use ips_recursion::{CheckedSegments, Segments};
pub use operation::{Operation, PartialSort, Select, Sort, StableSort};
pub use ranking::{Argsort, ArgsortInto, PartialArgsort, SortRows};
pub use records::{RecordError, sort_records, sort_records_by, sort_records_by_key};
pub use strategies::{RadixStrategy, TreeStrategy};
