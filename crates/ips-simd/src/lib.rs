//! The choice of instruction set, and vector partitions by any comparator.
//!
//! An [`Isa`] is an instruction set that the CPU has, found at run time. [`Opaque`] partitions small elements a
//! register at a time, without knowing what their bits mean. The kernels for numbers are in `ips-numbers`.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod elements;
mod isa;
mod opaque;
pub mod shuffles;
mod variable;

pub use elements::Opaque;
pub use isa::{Isa, Level};
