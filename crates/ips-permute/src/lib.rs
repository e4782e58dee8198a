//! The phases of a partitioning step that move blocks: classification into buffer blocks, moving
//! empty blocks, and block permutation.
//!
//! This crate is internal to `ips-partition`, and may change in any release.
#![no_std]

#[cfg(any(feature = "parallel", test))]
extern crate std;

mod buffers;
mod chunks;
mod cursor;
mod empty_blocks;
mod pass;
mod permutation;
mod stripe;
mod swap_buffers;
#[cfg(feature = "parallel")]
mod sync;
mod tracks;

#[cfg(feature = "parallel")]
pub use cursor::SharedCursor;
#[cfg(all(test, not(loom)))]
mod tests;

pub use chunks::Chunks;
pub use cursor::{Cursor, LocalCursor, Pointers};
pub use empty_blocks::FullBlocks;
pub use pass::Pass;
pub use stripe::{Memory, Stripe};
pub use tracks::Rows;
