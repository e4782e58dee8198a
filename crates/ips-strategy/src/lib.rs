//! Which step or leaf suits a task: the tree for comparators, a radix step for keys, and vector
//! kernels for numbers. Every threshold between them is in [`thresholds`].
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

#[cfg(test)]
extern crate alloc;

mod codec;
mod keys;
mod numbers;
mod radix;
mod radix_map;
mod records;
pub mod thresholds;
mod tree;
mod words;

#[cfg(test)]
mod tests;

pub use codec::{Codec, Numbers, is_number, number_word};
pub use keys::{ByKey, ByParts, ByRef, Keys};
pub use numbers::NumberKeys;
pub use radix::RadixSteps;
pub use records::Records;
pub use tree::TreeSteps;
