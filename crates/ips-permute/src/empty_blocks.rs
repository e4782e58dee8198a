//! Moving empty blocks, so that the slots of each bucket are full ones followed by empty ones.
//!
//! Each chunk already looks like that, so only a bucket that crosses the end of a chunk needs it.
//! The n-th gap among the slots that should be full takes the n-th full block beyond them.

use crate::Chunks;
use core::ops::Range;
use ips_core::internal::{Layout, RawSlice};

/// Which slots classification left full.
pub struct FullBlocks<'a> {
    /// The chunks.
    pub chunks: Chunks,
    /// For each chunk and for the end, the number of full blocks before it.
    pub before: &'a [usize],
}

impl FullBlocks<'_> {
    /// The number of full blocks before `slot`.
    fn rank(&self, slot: usize) -> usize {
        let chunk = self.chunks.at(slot);
        (self.before[chunk] + (slot - self.chunks.slots(chunk).start)).min(self.before[chunk + 1])
    }

    /// The slot of the full block with `rank` others before it.
    fn select(&self, rank: usize) -> usize {
        let chunk = self.before.partition_point(|&before| before <= rank) - 1;
        self.chunks.slots(chunk).start + (rank - self.before[chunk])
    }

    /// The number of full blocks among `slots`.
    pub fn count(&self, slots: Range<usize>) -> usize {
        self.rank(slots.end) - self.rank(slots.start)
    }

    /// Fills the gaps at the end of `chunk`.
    ///
    /// # Safety
    /// `self` must describe `slice`, and each chunk must be done exactly once, with nothing else
    /// touching the slice meanwhile.
    pub unsafe fn fill_gaps(&self, slice: RawSlice, layout: &Layout<'_>, chunk: usize) {
        let Range { start, end } = self.chunks.slots(chunk);
        if start == end {
            return;
        }
        let bucket =
            layout.bounds.partition_point(|&bound| self.chunks.geometry.slot_from(bound) < end) - 1;
        let slots = layout.slots(bucket);
        let packed_end = slots.start + self.count(slots.clone());
        let gaps = (start + self.count(start..end)).max(slots.start)..end.min(packed_end);
        let gaps_before = (gaps.start - slots.start) - self.count(slots.start..gaps.start);
        for (gap, rank) in gaps.zip(self.rank(packed_end) + gaps_before..) {
            let source = self.select(rank);
            let block = slice.part(self.chunks.geometry.elements(source..source + 1));
            // SAFETY: gaps lie before `packed_end` and sources after it, and they pair off by rank.
            unsafe { block.copy_to(slice, self.chunks.geometry.start_of(gap)) };
        }
    }
}
