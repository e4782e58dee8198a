//! The k-way steps, the sample from which they are planned, and the start of the recursion over them.

pub(crate) mod dominant;
pub(crate) mod radix_map;
pub(crate) mod radix_step;
pub(crate) mod recurse;
pub(crate) mod sample;
pub(crate) mod stable_step;
pub(crate) mod tree_step;
