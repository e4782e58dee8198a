//! Vector kernels for `u16`, `u32` and `u64`: sorting networks, a partition and a quicksort.
//!
//! Each is written once, over the `Vector` trait. An [`Isa`] picks the back end at run time. [`Opaque`] has
//! partitions for other small elements, by any comparator. A [`Codec`] turns any number into an unsigned one.
//!
//! This crate is internal to `ips4o` and `ips2ra`, and may change in any release.
#![no_std]

#[cfg(x86_vectors)]
mod avx2;
#[cfg(x86_vectors)]
mod avx2_words;
#[cfg(x86_vectors)]
mod avx512;
mod codec;
mod elements;
mod isa;
mod kernels;
mod narrow;
#[cfg(neon)]
mod neon;
mod network;
mod opaque;
mod partition;
mod portable;
mod quicksort;
mod variable;
mod vector;

pub use codec::{Codec, as_numbers, is_number, number_bytes, number_word};
pub use elements::Opaque;
pub use isa::Isa;
pub use kernels::{Kernels, TABLE_GROUP, Width};
pub use narrow::with_halves;
pub use network::TABLE_ROWS;
pub use vector::Unsigned;
