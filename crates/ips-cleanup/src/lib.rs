//! The last phase of a partitioning step, which returns every element to the slice. It runs no
//! user code.
//!
//! After the permutation, a bucket's full blocks start at a slot border, so they leave a head
//! free, and either leave a tail free or hang over into what follows:
//!
//! ```text
//! bucket  | head | block | block | tail |      | head | block | blo|ck |
//!                                                                  overhang
//! ```
//!
//! The overhang and the partial buffers are poured into the head and the tail.
//!
//! This crate is internal to `ips-partition`, and may change in any release.
#![no_std]

use core::ops::Range;
use ips_core::internal::{Layout, RawSlice};

/// Copies `pieces` into the `holes` of `slice`, both in order.
///
/// # Safety
/// The pieces must be live elements, disjoint from the holes, and as many as those have room for.
/// No other thread may use either.
#[inline]
pub unsafe fn pour(
    slice: RawSlice,
    mut holes: impl Iterator<Item = Range<usize>>,
    pieces: impl Iterator<Item = RawSlice>,
) {
    let mut hole = 0..0;
    pieces.for_each(|mut piece| {
        while !piece.is_empty() {
            if hole.is_empty() {
                hole = holes.next().expect("as many holes as elements");
            }
            let len = piece.len().min(hole.len());
            // SAFETY: the piece is live, and as many places of the hole are free and apart from it.
            unsafe { piece.part(0..len).copy_to(slice, hole.start) };
            hole.start += len;
            piece = piece.part(len..piece.len());
        }
    });
    debug_assert!(hole.is_empty() && holes.all(|hole| hole.is_empty()), "a hole was left");
}

/// A slice whose full blocks are all in place.
pub struct Cleanup<'a> {
    /// The elements.
    pub slice: RawSlice,
    /// The buckets.
    pub layout: Layout<'a>,
    /// The block that stands in for a slot which reaches past the slice.
    pub overflow: RawSlice,
}

impl Cleanup<'_> {
    /// Where the last block of `bucket` is, and how much of it lies inside the bucket.
    fn last_block(&self, bucket: usize) -> (RawSlice, usize) {
        let end = self.layout.body(bucket).end;
        let start = end - self.overflow.len();
        let block =
            if end > self.slice.len() { self.overflow } else { self.slice.part(start..end) };
        (block, self.layout.bounds[bucket + 1].min(end) - start)
    }

    /// The only one of `buckets` whose overhang can reach beyond them all.
    fn last_with_blocks(&self, mut buckets: Range<usize>) -> Option<usize> {
        buckets.rfind(|&bucket| self.layout.quotas[bucket] > 0)
    }

    /// Copies to `spare` the block that may reach past `buckets`, before another thread fills the
    /// heads there. If that is the overflow block, its inner part goes to the slice.
    ///
    /// # Safety
    /// The fields must be true, `spare` a free block, and no thread may be in `fill`.
    pub unsafe fn save_overhang(&self, buckets: Range<usize>, spare: RawSlice) {
        let Some(bucket) = self.last_with_blocks(buckets) else { return };
        let (block, inside) = self.last_block(bucket);
        let end = self.layout.body(bucket).end;
        // SAFETY: `spare` is free, and so is the slot that the overflow block stands in for.
        unsafe {
            block.copy_to(spare, 0);
            if end > self.slice.len() {
                block.part(0..inside).copy_to(self.slice, end - block.len());
            }
        }
    }

    /// Completes `buckets`. `buffered` gives the elements of a bucket that are still in buffers.
    ///
    /// # Safety
    /// The buckets must be cut into ranges, and `save_overhang` must have run for all of them.
    /// Each range is then filled once, with the same `spare`.
    pub unsafe fn fill<I: Iterator<Item = RawSlice>>(
        &self,
        buckets: Range<usize>,
        spare: RawSlice,
        buffered: impl Fn(usize) -> I,
    ) {
        let saved = self.last_with_blocks(buckets.clone());
        for bucket in buckets {
            let start = self.layout.bounds[bucket];
            let end = self.layout.bounds[bucket + 1];
            let body = self.layout.body(bucket);
            let overhang = (!body.is_empty()).then(|| {
                let (block, inside) = self.last_block(bucket);
                (if saved == Some(bucket) { spare } else { block }).part(inside..block.len())
            });
            let holes = [start..body.start.min(end), body.end.min(end)..end];
            // SAFETY: head and tail are as long as the bucket has elements outside its range. Going
            // from left to right, whatever hung over into them has been moved or saved.
            unsafe {
                pour(self.slice, holes.into_iter(), overhang.into_iter().chain(buffered(bucket)))
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ips_core::internal::Geometry;

    #[test]
    fn overhangs_cross_small_buckets_and_the_end_of_the_slice() {
        // Blocks of four. Bucket 1 hangs over all of bucket 2, and bucket 3 has the overflow block.
        const HOLE: u8 = 9;
        let layout = Layout {
            geometry: Geometry::new(11, 4),
            bounds: &[0, 1, 5, 6, 11],
            quotas: &[0, 1, 0, 1],
        };
        for cut in 0..=4 {
            let mut items = [HOLE, HOLE, HOLE, HOLE, 1, 1, 1, 1, HOLE, HOLE, HOLE];
            let mut overflow = [3_u8; 4];
            let mut buffers = [0_u8, 1, 2, 3];
            let mut spares = [[HOLE; 4]; 2];
            let buffers = RawSlice::new(&mut buffers);
            let cleanup = Cleanup {
                slice: RawSlice::new(&mut items),
                layout,
                overflow: RawSlice::new(&mut overflow),
            };
            let [first, second] = spares.each_mut().map(|spare| RawSlice::new(spare));
            let buffered =
                |bucket: usize| (bucket != 1).then(|| buffers.part(bucket..bucket + 1)).into_iter();
            // SAFETY: the layout describes `items`, and both overhangs are saved first.
            unsafe {
                cleanup.save_overhang(0..cut, first);
                cleanup.save_overhang(cut..4, second);
                cleanup.fill(cut..4, second, buffered);
                cleanup.fill(0..cut, first, buffered);
            }
            assert_eq!(items, [0, 1, 1, 1, 1, 2, 3, 3, 3, 3, 3]);
        }
    }
}
