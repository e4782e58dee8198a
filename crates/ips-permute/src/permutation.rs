//! The block permutation, apart from what a block is.

use crate::cursor::{Claim, Cursor, Take};
use ips_core::internal::prefetch;

/// The slots of a slice and one thread's swap buffer, which holds at most one block.
pub(crate) trait Blocks {
    /// The bucket of the block in the swap buffer. It may unwind.
    fn bucket_in_swap_buffer(&mut self) -> usize;
    /// The bucket of the block in `slot`. It may unwind.
    fn bucket_in(&mut self, slot: usize) -> usize;
    /// Moves the block in `slot` to the empty swap buffer.
    fn take(&mut self, slot: usize);
    /// Exchanges the blocks in `slot` and in the swap buffer.
    fn exchange(&mut self, slot: usize);
    /// Moves the block in the swap buffer to the empty `slot`.
    fn put(&mut self, slot: usize);
    /// Starts loading `slot`, which need not exist. A chain cannot go on until its next block is
    /// there.
    fn prefetch(&self, _slot: usize) {}
}

/// A bucket got more blocks than classification counted. The surplus one is still in the swap buffer.
#[derive(Debug)]
pub(crate) struct OverQuota;

/// Places blocks until no bucket has an unprocessed one, starting with bucket `first`.
///
/// Wherever it stops, every slot before a cursor's first empty one holds a block.
pub(crate) fn permute(
    cursors: &[impl Cursor],
    first: usize,
    blocks: &mut impl Blocks,
) -> Result<(), OverQuota> {
    for primary in cursors[first..].iter().chain(&cursors[..first]) {
        while primary.read(|slot| blocks.take(slot)) == Take::Taken {
            let mut bucket = blocks.bucket_in_swap_buffer();
            loop {
                match cursors[bucket].claim().ok_or(OverQuota)? {
                    Claim::Empty(slot) => break blocks.put(slot),
                    Claim::Unprocessed(slot) => {
                        let other = blocks.bucket_in(slot);
                        if other != bucket {
                            // Another core may hold the next cursor, and the exchange hides the wait for it.
                            prefetch(core::ptr::from_ref(&cursors[other]).cast());
                            blocks.exchange(slot);
                            blocks.prefetch(slot + 1);
                            bucket = other;
                        }
                    }
                }
            }
        }
    }
    Ok(())
}

#[cfg(all(test, loom))]
mod model;
