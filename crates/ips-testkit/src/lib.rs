//! Inputs for tests and benchmarks, and the suite that holds every entry point to the contract.

mod adversary;
mod allocator;
#[cfg(doctest)]
mod bounds;
pub mod conformance;
mod distribution;
mod element;
mod harness;
mod record;
mod referee;
mod settings;

pub use adversary::Adversary;
pub use allocator::{CountingAllocator, Usage};
pub use distribution::Distribution;
pub use element::{Element, Large, Owner, Small};
pub use harness::{message_in, message_of, on_small_stack};
pub use record::{Bytes100, Pair, Quartet, Record, digest, mix};
pub use referee::{Fault, Referee, Trigger};
pub use settings::{Seed, on_threads, quickcheck, tiny};

/// The code in the README and the guides is compiled and run with the tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/switching.md")]
#[doc = include_str!("../../../docs/operations.md")]
#[doc = include_str!("../../../docs/keys.md")]
#[doc = include_str!("../../../docs/partitioning.md")]
#[doc = include_str!("../../../docs/classifiers.md")]
#[doc = include_str!("../../../docs/scheduling.md")]
mod manual {}
