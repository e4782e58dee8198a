//! Every threshold that chooses between steps and leaves.
//!
//! Each says what it trades, and gives the arguments of `cargo xtask bench` that show the trade.

mod comparisons;
mod radix;

pub use comparisons::*;
pub use radix::*;

use ips_core::internal::NO_ALLOC_LEN;

/// Up to this length, insertion sort runs before anything is set up. It makes more comparisons than
/// other sorts on random input, but the fewest on nearly sorted input, and it is small enough to inline.
///
/// Shown by `--type Pair,String --dist Uniform,AlmostSorted --size 2-5.5`.
pub const TINY_LEN: usize = 20;

/// The fewest buckets of a step on several `threads`. Fewer would save classification work, but the
/// threads would not finish together.
///
/// Shown by `scale`, and by `--sorter par-ips4o,par-ips2ra,rayon --dist Exponential --size 16,18`.
fn buckets_for(threads: usize) -> usize {
    (4 * threads).max(32)
}

/// The strictly in-place sort leaves buckets of up to this many times the cache to the ordinary
/// recursion. Below it, a further step and its markers cost more than the levels of a quicksort.
///
/// Shown by `--sorter ips4o-strict,ips4o --peer ips4o --size 18-24`.
const STACKED_CACHES: usize = 4;

/// The longest bucket that the strictly in-place sort leaves to the ordinary recursion.
pub fn stacked_len(cache_bytes: usize, size: usize) -> usize {
    (STACKED_CACHES * cache_bytes / size.max(1)).max(NO_ALLOC_LEN)
}
