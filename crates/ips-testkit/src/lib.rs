//! Inputs for tests and benchmarks, and the suite that holds every entry point to the contract.

mod allocator;
mod distribution;
mod record;

pub use allocator::CountingAllocator;
pub use distribution::Distribution;
pub use record::{Bytes100, Pair, Quartet, Record, digest, mix};
