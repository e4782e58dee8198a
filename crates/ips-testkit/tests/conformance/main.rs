//! Every entry point under the contract. A free function is its `Sorter` method with default
//! settings.

mod engine;
mod owners;
mod radix;
mod samplesort;
mod stable;
mod strategies;
