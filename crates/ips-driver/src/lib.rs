//! The operations behind `ips4o`, `ips2ra` and `ps4o`: sort, select, top-k, argsort and the stable
//! sort. The function `sort` in `sort.rs` shows the path that every sort takes.
//!
//! Everything here asks for `Send` and `Sync`. [`sequential`] lifts that for calls on one thread.
//!
//! This crate is internal to the three façades, and may change in any release.
#![no_std]

extern crate alloc;

mod argsort;
mod cached;
mod counting;
mod custom;
mod descending;
mod frequent;
#[cfg(feature = "parallel")]
mod halving;
mod keys_values;
mod numbers;
mod operation;
mod order;
mod records;
mod select;
pub mod sequential;
pub mod shared;
mod sort;
mod stable;
mod stable_keys;
mod stable_step;
mod strategies;

#[cfg(feature = "parallel")]
pub use custom::par_sort_unstable_with;
pub use custom::sort_unstable_with;
pub use descending::{descending, descending_ref};
pub use operation::{Operation, PartialSort, Select, Sort, StableSort};
pub use records::{RecordError, sort_records};
pub use strategies::{RadixStrategy, TreeStrategy};
