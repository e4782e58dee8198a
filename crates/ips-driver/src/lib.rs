//! The one recursion behind `ips4o`, `ips2ra` and `ps4o`, their strategies, and the operations
//! that are built from them.
//!
//! Everything here asks for `Send` and `Sync`. [`sequential`] lifts that for calls on one thread.
//!
//! This crate is internal to the three façades, and may change in any release.
#![no_std]

extern crate alloc;

mod argsort;
mod cached;
mod custom;
mod descending;
mod keys_values;
mod operation;
mod order;
mod plain;
mod presorted;
mod recursion;
mod select;
pub mod sequential;
pub mod shared;
mod stable;
mod strategy;
mod two_way;

#[cfg(feature = "parallel")]
pub use custom::par_sort_unstable_with;
pub use custom::sort_unstable_with;
pub use descending::{descending, descending_ref};
pub use operation::{Operation, PartialSort, Select, Sort};
