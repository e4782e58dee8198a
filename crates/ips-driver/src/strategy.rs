//! The built-in strategies. They use nothing that [`ips_core::Strategy`] does not give to anyone.

mod keys;
mod radix;
mod tree;

pub(crate) use keys::{ByKey, ByRef, Keys, LeafLen, sort_packed};
pub(crate) use radix::RadixStrategy;
pub(crate) use tree::{TreeShape, TreeStrategy};
