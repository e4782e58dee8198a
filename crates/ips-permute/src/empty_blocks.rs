//! Moving empty blocks, so that the slots of each bucket are full ones followed by empty ones.
//!
//! Each stripe already looks like that, so only a bucket that crosses the end of a stripe needs it.
//! The n-th gap among the slots that should be full takes the n-th full block beyond them.

use core::ops::Range;
use ips_core::internal::{Geometry, Layout, RawSlice};

/// Which slots classification left full.
pub struct FullBlocks<'a> {
    /// The slots.
    pub geometry: Geometry,
    /// For each stripe and for the end, the number of full blocks before it.
    pub before: &'a [usize],
}

impl FullBlocks<'_> {
    fn stripe(&self, stripe: usize) -> Range<usize> {
        self.geometry.stripe_slots(self.before.len() - 1, stripe)
    }

    /// The number of full blocks before `slot`.
    fn rank(&self, slot: usize) -> usize {
        let (mut stripe, mut end) = (0, self.before.len() - 1);
        while end - stripe > 1 {
            let middle = stripe.midpoint(end);
            *(if self.stripe(middle).start <= slot { &mut stripe } else { &mut end }) = middle;
        }
        let start = if stripe == 0 { 0 } else { self.stripe(stripe).start };
        (self.before[stripe] + (slot - start)).min(self.before[stripe + 1])
    }

    /// The slot of the full block with `rank` others before it.
    fn select(&self, rank: usize) -> usize {
        let stripe = self.before.partition_point(|&before| before <= rank) - 1;
        self.stripe(stripe).start + (rank - self.before[stripe])
    }

    /// The number of full blocks among `slots`.
    pub fn count(&self, slots: Range<usize>) -> usize {
        self.rank(slots.end) - self.rank(slots.start)
    }

    /// Fills the gaps at the end of `stripe`.
    ///
    /// # Safety
    /// `self` must describe `slice`, and each stripe must be done exactly once, with nothing else
    /// touching the slice meanwhile.
    pub unsafe fn fill_gaps(&self, slice: RawSlice, layout: &Layout<'_>, stripe: usize) {
        let Range { start, end } = self.stripe(stripe);
        if start == end {
            return;
        }
        let bucket =
            layout.bounds.partition_point(|&bound| self.geometry.slot_from(bound) < end) - 1;
        let slots = layout.slots(bucket);
        let packed_end = slots.start + self.count(slots.clone());
        let gaps = (start + self.count(start..end)).max(slots.start)..end.min(packed_end);
        let gaps_before = (gaps.start - slots.start) - self.count(slots.start..gaps.start);
        for (gap, rank) in gaps.zip(self.rank(packed_end) + gaps_before..) {
            let source = self.select(rank);
            let block = slice.part(self.geometry.elements(source..source + 1));
            // SAFETY: gaps lie before `packed_end` and sources after it, and they pair off by rank.
            unsafe { block.copy_to(slice, self.geometry.start_of(gap)) };
        }
    }
}
