//! Classification of one thread's stripe into buffer blocks.
//!
//! ```text
//! | full blocks | hole | unread |      buffers: | 0 | 1 | … | k - 1 |
//!            written
//! ```
//!
//! The hole is always as long as the buffers have elements. User code sees an element only where
//! it lives, before it is moved, so no stale copy exists when it panics.

use crate::cursor::Cursor;
use crate::hand::{Hand, Slots};
use crate::pass::{Pass, contradiction};
use crate::permutation::permute;
use core::ops::Range;
use core::{mem, ptr};
use ips_core::internal::{
    Arena, BATCH_LEN, Geometry, READ_AHEAD_BYTES, RawSlice, element_size, prefetch,
};
use ips_core::{Scratch, with_element_size};

/// Where a stripe gets its buffers.
pub enum Memory<'a> {
    /// From memory at hand.
    Ready(Scratch<'a>),
    /// From this many bytes that the stripe's own thread allocates, so that they lie on its node.
    Lazy(&'a mut Arena, usize),
}

struct Buffers<'a> {
    /// One block per bucket.
    blocks: RawSlice,
    /// For each bucket, the next free element of `blocks`.
    next: &'a mut [u32],
    /// For each bucket, the number of blocks written back.
    flushed: &'a mut [u32],
    hand: Hand,
}

/// One thread's part of a step, and the elements that it holds outside the slice.
// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub struct Stripe<'a> {
    geometry: Geometry,
    elements: Range<usize>,
    written: usize,
    memory: Memory<'a>,
    buffers: Option<Buffers<'a>>,
}

impl<'a> Stripe<'a> {
    /// The stripe of the given `slots`.
    pub fn new(geometry: Geometry, slots: Range<usize>, memory: Memory<'a>) -> Self {
        let elements = geometry.elements(slots);
        Self { geometry, written: elements.start, elements, memory, buffers: None }
    }

    /// The memory that a stripe needs beside `buckets + 2` blocks.
    pub fn overhead_bytes(buckets: usize, align: usize) -> usize {
        2 * buckets * size_of::<u32>() + 4 * align.max(64)
    }

    fn allocate(&mut self, slice: RawSlice, buckets: usize) -> Option<Buffers<'a>> {
        let mut scratch = match mem::replace(&mut self.memory, Memory::Ready(Scratch::default())) {
            Memory::Ready(scratch) => scratch,
            Memory::Lazy(arena, bytes) => arena.scratch(bytes),
        };
        let block_len = self.geometry.block_len();
        u32::try_from(buckets * block_len).ok()?;
        Some(Buffers {
            blocks: scratch.take_like(slice, buckets * block_len)?,
            hand: Hand::new(scratch.take_like(slice, 2 * block_len)?),
            next: scratch.take_with(buckets, |bucket| (bucket * block_len) as u32)?,
            flushed: scratch.take_with(buckets, |_| 0)?,
        })
    }

    /// Moves the stripe's elements into buffers and full blocks. Without memory it does nothing.
    ///
    /// # Safety
    /// Call it once, with the stripe's elements to itself. Whether it returns or unwinds, the
    /// elements in [`held`](Self::held) must find their way back into the slice.
    pub unsafe fn classify(&mut self, pass: &Pass<'_>) {
        self.buffers = self.allocate(pass.slice(), pass.buckets());
        // SAFETY: the caller's promise.
        unsafe { with_element_size!(pass.slice().size(), Self::classify_sized(self, pass)) }
    }

    unsafe fn classify_sized<const SIZE: usize>(&mut self, pass: &Pass<'_>) {
        let Some(Buffers { blocks, next, flushed, .. }) = &mut self.buffers else { return };
        let (blocks, next, slice) = (*blocks, &mut **next, pass.slice());
        let (size, block_len, base) =
            (element_size::<SIZE>(slice), self.geometry.block_len(), blocks.at(0));
        let mut batch = [0; BATCH_LEN];
        for start in self.elements.clone().step_by(BATCH_LEN) {
            let batch = &mut batch[..BATCH_LEN.min(self.elements.end - start)];
            let first = slice.at(start);
            // SAFETY: these elements are unread, so they are live.
            unsafe { pass.classify(first, batch) };
            for (offset, &bucket) in batch.iter().enumerate() {
                let Some(next) = next.get_mut(bucket) else { pass.reject(bucket) };
                // The classifier reads in bursts, which the CPU's own prefetcher does not keep up with.
                prefetch(
                    first.wrapping_add(offset * size + READ_AHEAD_BYTES.max(BATCH_LEN * size)),
                );
                let free = *next as usize;
                // SAFETY: `free` lies in the bucket's block, which is emptied as soon as it is full.
                unsafe {
                    ptr::copy_nonoverlapping(first.add(offset * size), base.add(free * size), size)
                };
                *next = free as u32 + 1;
                if (free + 1) & (block_len - 1) == 0 {
                    core::hint::cold_path();
                    *next -= block_len as u32;
                    // SAFETY: the hole is at least as long as this full buffer.
                    unsafe {
                        blocks.part(free + 1 - block_len..free + 1).copy_to(slice, self.written)
                    };
                    self.written += block_len;
                    flushed[bucket] += 1;
                }
            }
        }
    }

    /// Takes part in the block permutation, starting with the blocks in bucket `first`.
    ///
    /// # Safety
    /// `cursors` must describe the slots of `pass` truly, and other threads may touch those only
    /// through the same cursors. `overflow` must be a free block.
    pub unsafe fn permute(
        &mut self,
        pass: &Pass<'_>,
        cursors: &[impl Cursor],
        first: usize,
        overflow: RawSlice,
    ) {
        let Some(buffers) = &mut self.buffers else { return };
        // SAFETY: the caller's promise.
        let mut slots = unsafe { Slots::new(pass, self.geometry, &mut buffers.hand, overflow) };
        if permute(cursors, first, &mut slots).is_err() {
            contradiction();
        }
    }

    /// Whether `classify` had its memory.
    pub fn has_buffers(&self) -> bool {
        self.buffers.is_some()
    }

    /// The number of full blocks at the front of the stripe after classification.
    pub fn full_blocks(&self) -> usize {
        self.geometry.slot_from(self.written - self.elements.start)
    }

    /// How many full blocks of `bucket` this stripe made.
    #[inline]
    pub fn blocks_of(&self, bucket: usize) -> usize {
        self.buffers.as_ref().map_or(0, |buffers| buffers.flushed[bucket] as usize)
    }

    /// The elements of `bucket` that are left in its buffer.
    #[inline]
    pub fn buffered(&self, bucket: usize) -> Option<RawSlice> {
        let buffers = self.buffers.as_ref()?;
        Some(buffers.blocks.part(self.geometry.start_of(bucket)..buffers.next[bucket] as usize))
    }

    /// A block that is free once the permutation has ended well.
    pub fn spare_block(&self) -> Option<RawSlice> {
        self.buffers.as_ref().map(|buffers| buffers.hand.spare())
    }

    /// All elements that this stripe holds outside the slice.
    pub fn held(&self) -> impl Iterator<Item = RawSlice> {
        self.buffers.iter().flat_map(|buffers| {
            (0..buffers.next.len())
                .filter_map(|bucket| self.buffered(bucket))
                .chain(buffers.hand.held())
        })
    }

    /// The hole in the stripe, until blocks are moved.
    pub fn hole(&self) -> Range<usize> {
        self.written..self.written + self.held().map(RawSlice::len).sum::<usize>()
    }
}
