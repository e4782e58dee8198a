//! The buffer blocks of one array, and the loop that fills them.

use crate::chunks::Taken;
use core::ops::Range;
use core::ptr;
use ips_core::internal::{
    BATCH_LEN, READ_AHEAD_BYTES, RawSlice, cold_path, copy_element, element_size, prefetch,
};
use ips_core::{Scratch, with_element_size};

/// One buffer block per bucket, for a stripe's elements or for their values.
pub(crate) struct Buffers<'a> {
    slice: RawSlice,
    blocks: RawSlice,
    block_len: usize,
    /// For each bucket, the next free item of `blocks`.
    pub(crate) next: &'a mut [u32],
    /// For each bucket, the number of blocks written back.
    pub(crate) flushed: &'a mut [u32],
    /// The number of items written back.
    pub(crate) written: usize,
    /// The rest of the chunk that full blocks go to, and the number of chunks that they have entered.
    room: Range<usize>,
    entered: usize,
}

impl<'a> Buffers<'a> {
    /// Empty buffers for the items of `slice`.
    pub(crate) fn new(
        slice: RawSlice,
        blocks: RawSlice,
        block_len: usize,
        scratch: &mut Scratch<'a>,
    ) -> Option<Self> {
        u32::try_from(blocks.len()).ok()?;
        let buckets = blocks.len() / block_len;
        let next = scratch.take_with(buckets, |bucket| (bucket * block_len) as u32)?;
        let flushed = scratch.take_with(buckets, |_| 0)?;
        Some(Self { slice, blocks, block_len, next, flushed, written: 0, room: 0..0, entered: 0 })
    }

    /// Moves the items from `start` on into `buckets`, and writes each full buffer back. It stops
    /// at an index out of range, and returns how many it has moved.
    ///
    /// # Safety
    /// They must be the next items of the `taken` chunks, which nothing else may use.
    #[inline]
    pub(crate) unsafe fn fill(&mut self, start: usize, buckets: &[usize], taken: &Taken) -> usize {
        // SAFETY: they are the next items of the chunks, and the macro passes their true size.
        unsafe {
            with_element_size!(self.slice.size(), Self::fill_sized(self, start, buckets, taken))
        }
    }

    /// # Safety
    /// As for [`fill`](Self::fill), and `SIZE` must be the size of an item or 0.
    #[inline(never)]
    unsafe fn fill_sized<const SIZE: usize>(
        &mut self,
        start: usize,
        buckets: &[usize],
        taken: &Taken,
    ) -> usize {
        let size = element_size::<SIZE>(self.slice);
        let block_len = self.block_len;
        let from = self.slice.at(start);
        let to = self.blocks.at(0);
        let mut next = &mut *self.next;
        for (offset, &bucket) in buckets.iter().enumerate() {
            let Some(place) = next.get_mut(bucket) else { return offset };
            // The classifier reads in bursts, which the CPU's own prefetcher does not keep up with.
            prefetch(from.wrapping_add(offset * size + READ_AHEAD_BYTES.max(BATCH_LEN * size)));
            let free = *place as usize;
            // SAFETY: `free` lies in the bucket's block, which is emptied as soon as it is full.
            unsafe { copy_element::<SIZE>(from.add(offset * size), to.add(free * size), size) };
            *place = free as u32 + 1;
            if (free + 1) & (block_len - 1) == 0 {
                cold_path();
                // SAFETY: the buffer is full, and its items have left a hole.
                unsafe { self.flush(bucket, taken) };
                next = &mut *self.next;
            }
        }
        buckets.len()
    }

    /// Moves all of `items` into `bucket`. Whole blocks of them need not pass its buffer.
    ///
    /// # Safety
    /// They must be the next items of the `taken` chunks, which nothing else may use.
    pub(crate) unsafe fn fill_one(
        &mut self,
        mut items: Range<usize>,
        bucket: usize,
        taken: &Taken,
    ) {
        let end = (bucket + 1) * self.block_len;
        while !items.is_empty() {
            let free = self.next[bucket] as usize;
            let is_block = items.len() >= self.block_len;
            let len = if is_block { self.block_len } else { items.len().min(end - free) };
            let part = self.slice.part(items.start..items.start + len);
            items.start += len;
            // SAFETY: the items are the next ones, and the bucket's block has room for those that go there.
            unsafe {
                if is_block {
                    self.write_back(part, bucket, taken);
                } else {
                    part.copy_to(self.blocks, free);
                    self.next[bucket] += len as u32;
                    if free + len == end {
                        self.flush(bucket, taken);
                    }
                }
            }
        }
    }

    /// Writes the buffer of `bucket` back.
    ///
    /// # Safety
    /// It must be full, and all items in buffers must have come from the `taken` chunks in turn.
    #[inline(never)]
    unsafe fn flush(&mut self, bucket: usize, taken: &Taken) {
        let block = bucket * self.block_len..(bucket + 1) * self.block_len;
        self.next[bucket] = block.start as u32;
        // SAFETY: the buffer is full.
        unsafe { self.write_back(self.blocks.part(block), bucket, taken) }
    }

    /// Moves `block` to the front of the hole.
    ///
    /// # Safety
    /// It must be a full buffer, or the next items of the `taken` chunks.
    #[inline]
    unsafe fn write_back(&mut self, block: RawSlice, bucket: usize, taken: &Taken) {
        if self.room.is_empty() {
            self.room = taken.elements(self.entered);
            self.entered += 1;
        }
        // SAFETY: with the places that the block has left, the hole is at least as long, and starts with a whole slot.
        unsafe {
            ptr::copy(block.at(0), self.slice.at(self.room.start), block.len() * block.size())
        };
        self.room.start += self.block_len;
        self.written += self.block_len;
        self.flushed[bucket] += 1;
    }
}
