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
mod call;
mod entry;
mod numbers;
mod operations;
mod order;
mod orders;
mod records;
mod segments;
mod select;
mod sort;
mod steps;
mod update;

pub use argsort::groups::{FindGroups, Groups};
pub use argsort::ranking::{Argsort, ArgsortInto, PartialArgsort, SortRows};
pub use call::{SortCall, SortState};
pub use entry::custom::sort_unstable_with;
pub use entry::strategies::{RadixStrategy, TreeStrategy};
#[cfg(feature = "parallel")]
pub use entry::{custom::par_sort_unstable_with, unshared};
pub use entry::{sequential, shared};
pub use ips_classify::RecordOrder;
pub use operations::halves::{SelectMany, SortInParts};
pub use operations::{Operation, PartialSort, Select, Sort, StableSort};
pub use records::{RecordError, sort_records, sort_records_by, sort_records_by_key};
pub use segments::{CheckedSegments, Segments};
