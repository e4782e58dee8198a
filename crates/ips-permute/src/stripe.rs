//! Classification into buffer blocks by one thread. Its *stripe* is the chunks that it takes, in a row.
//!
//! ```text
//! | full blocks | hole | unread |      buffers: | 0 | 1 | … | k - 1 |
//!            written
//! ```
//!
//! The hole is always as long as the buffers have elements. User code sees an element only where
//! it lives, before it is moved, so no stale copy exists when it panics.

use crate::buffers::Buffers;
use crate::chunks::{Chunks, Taken};
use crate::cursor::Cursor;
use crate::pass::Pass;
use crate::permutation::permute;
use crate::swap_buffers::{Slots, SwapBuffers};
use crate::tracks::{Rows, permute_tracks};
use core::mem;
use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::{Arena, BATCH_LEN, Geometry, LINE_BYTES, RawSlice};

/// So much is classified by partitions at a time. It fits any L2 cache.
const PARTITIONED_BYTES: usize = 128 << 10;

/// Moves `part` into the buffers of `buckets`, by halving it along with them.
///
/// # Safety
/// It must be the next elements of the `taken` chunks, which nothing else may use.
unsafe fn descend(
    pass: &Pass<'_>,
    part: Range<usize>,
    buckets: Range<usize>,
    buffers: &mut Buffers<'_>,
    taken: &Taken,
) {
    // SAFETY: a partition only permutes unread elements, and the front has left before the back is looked at.
    unsafe {
        if buckets.len() == 1 {
            buffers.fill_one(part, buckets.start, taken);
        } else if !part.is_empty() {
            let middle = buckets.start.midpoint(buckets.end);
            let border = pass.partition_below(part.clone(), middle);
            descend(pass, part.start..border, buckets.start..middle, buffers, taken);
            descend(pass, border..part.end, middle..buckets.end, buffers, taken);
        }
    }
}

/// Where a stripe gets its buffers.
pub enum Memory<'a> {
    /// From memory at hand.
    Ready(Scratch<'a>),
    /// From this many bytes that the stripe's own thread allocates, so that they lie on its node.
    Lazy(&'a mut Arena, usize),
}

/// What a stripe keeps in its memory.
struct Store<'a> {
    /// One block per bucket. `elements` and `values` each fill one column of it.
    blocks: RawSlice,
    elements: Buffers<'a>,
    values: Option<Buffers<'a>>,
    swap: SwapBuffers,
    /// For each bucket, the blocks that the thread has placed in its track.
    placed: &'a mut [u32],
}

/// One thread's part of a step, and the elements that it holds outside the slice.
// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub struct Stripe<'a> {
    geometry: Geometry,
    taken: Taken,
    memory: Memory<'a>,
    store: Option<Store<'a>>,
    /// Whether it has given up the permutation, because a block did not belong where it was counted.
    pub is_contradicted: bool,
}

impl<'a> Stripe<'a> {
    /// A stripe that has none of `chunks` yet.
    pub fn new(chunks: Chunks, memory: Memory<'a>) -> Self {
        Self {
            geometry: chunks.geometry,
            taken: Taken::new(chunks),
            memory,
            store: None,
            is_contradicted: false,
        }
    }

    /// The memory that a stripe of `slice` needs beside `buckets + 2` blocks.
    pub fn overhead_bytes(buckets: usize, slice: RawSlice) -> usize {
        let columns = 1 + usize::from(slice.columns().1.is_some());
        let table = buckets * size_of::<u32>() + LINE_BYTES;
        // Elements and values take turns, so each piece may be padded anew.
        let padding = if columns > 1 { slice.align().max(LINE_BYTES) } else { LINE_BYTES };
        table + 2 * columns * (table + padding)
    }

    fn allocate(&mut self, slice: RawSlice, buckets: usize) -> Option<Store<'a>> {
        let mut scratch = match mem::replace(&mut self.memory, Memory::Ready(Scratch::default())) {
            Memory::Ready(scratch) => scratch,
            Memory::Lazy(arena, bytes) => arena.scratch(bytes),
        };
        let block_len = self.geometry.block_len();
        let blocks = scratch.take_like(slice, buckets * block_len)?;
        let swap = SwapBuffers::new(scratch.take_like(slice, 2 * block_len)?);
        let placed = scratch.take_with(buckets, |_| 0)?;
        let mut buffers = |(column, blocks)| Buffers::new(column, blocks, block_len, &mut scratch);
        let (elements, values) = slice.columns();
        let (element_blocks, value_blocks) = blocks.columns();
        let elements = buffers((elements, element_blocks))?;
        let values = match values.zip(value_blocks) {
            Some(column) => Some(buffers(column)?),
            None => None,
        };
        Some(Store { blocks, elements, values, swap, placed })
    }

    /// Moves the elements of the chunks that `claim` gives into buffers and full blocks. It asks at most
    /// [`Chunks::MAX_TAKEN`] times, and not after the last chunk. Without memory it does nothing.
    ///
    /// # Safety
    /// Call it once, and give it chunks that nothing else uses. Whether it returns or unwinds, the
    /// elements in [`held`](Self::held) must find their way back into the slice.
    pub unsafe fn classify(&mut self, pass: &Pass<'_>, claim: &mut dyn FnMut() -> Option<usize>) {
        self.store = self.allocate(pass.slice(), pass.buckets());
        let Some(Store { elements, values, .. }) = &mut self.store else { return };
        let mut batch = [0; BATCH_LEN];
        let has_partitions = pass.has_partitions();
        while let Some(chunk) = self.taken.take(claim) {
            if has_partitions {
                let len = (PARTITIONED_BYTES / pass.slice().size().max(1)).max(1);
                for start in chunk.clone().step_by(len) {
                    let part = start..chunk.end.min(start + len);
                    // SAFETY: these are the first unread elements, and they have no values.
                    unsafe { descend(pass, part, 0..pass.buckets(), elements, &self.taken) };
                }
                continue;
            }
            for start in chunk.clone().step_by(BATCH_LEN) {
                let batch = &mut batch[..BATCH_LEN.min(chunk.end - start)];
                // SAFETY: these are the first unread elements, so they are live. Their values get the
                // same buckets, and so stop at the same place.
                let moved = unsafe {
                    pass.classify(pass.slice().at(start), batch);
                    values.iter_mut().for_each(|values| _ = values.fill(start, batch, &self.taken));
                    elements.fill(start, batch, &self.taken)
                };
                if let Some(&bucket) = batch.get(moved) {
                    pass.reject(bucket);
                }
            }
        }
    }

    /// Permutes the tracks of `thread` in `rows`.
    ///
    /// # Safety
    /// The slots of the rows must be full. No other thread may touch those of this one.
    pub unsafe fn permute_tracks(&mut self, pass: &Pass<'_>, rows: &[Rows], thread: usize) {
        let Some(Store { swap, placed, .. }) = &mut self.store else { return };
        // A full slot does not overflow.
        let no_overflow = swap.spare();
        // SAFETY: a track names only full slots that belong to this thread.
        let mut slots = unsafe { Slots::new(pass, self.geometry, swap, no_overflow) };
        permute_tracks(rows, thread as u32, placed, &mut slots);
    }

    /// How many leading blocks of its track in `bucket` belong there.
    #[inline]
    pub fn placed_in_track(&self, bucket: usize) -> usize {
        self.store.as_ref().map_or(0, |store| store.placed[bucket] as usize)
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
        let Some(store) = &mut self.store else { return };
        // SAFETY: the permutation names only slots that it has claimed through true cursors.
        let mut slots = unsafe { Slots::new(pass, self.geometry, &mut store.swap, overflow) };
        if permute(cursors, first, &mut slots).is_err() {
            self.is_contradicted = true;
            pass.contradicted();
        }
    }

    /// Whether `classify` had its memory.
    pub fn has_buffers(&self) -> bool {
        self.store.is_some()
    }

    /// The number of elements in full blocks after classification.
    fn written(&self) -> usize {
        self.store.as_ref().map_or(0, |store| store.elements.written)
    }

    /// Each of its chunks, with the number of full blocks at its front after classification.
    pub fn full_blocks(&self) -> impl Iterator<Item = (usize, usize)> {
        self.taken
            .parts(0..self.written())
            .map(|(chunk, full)| (chunk, self.geometry.slot_from(full.len())))
    }

    /// How many full blocks of `bucket` this stripe made.
    #[inline]
    pub fn blocks_of(&self, bucket: usize) -> usize {
        self.store.as_ref().map_or(0, |store| store.elements.flushed[bucket] as usize)
    }

    /// The elements of `bucket` that are left in its buffer.
    #[inline]
    pub fn buffered(&self, bucket: usize) -> Option<RawSlice> {
        let Store { blocks, elements, .. } = self.store.as_ref()?;
        Some(blocks.part(self.geometry.start_of(bucket)..elements.next[bucket] as usize))
    }

    /// A block that is free once the permutation has ended well.
    pub fn spare_block(&self) -> Option<RawSlice> {
        self.store.as_ref().map(|store| store.swap.spare())
    }

    /// All elements that this stripe holds outside the slice.
    pub fn held(&self) -> impl Iterator<Item = RawSlice> {
        self.store.iter().flat_map(|store| {
            (0..store.elements.next.len())
                .filter_map(|bucket| self.buffered(bucket))
                .chain(store.swap.held())
        })
    }

    /// The holes in the stripe, until blocks are moved.
    pub fn holes(&self) -> impl Iterator<Item = Range<usize>> {
        let held: usize = self.held().map(RawSlice::len).sum();
        self.taken.parts(self.written()..self.written() + held).map(|(_, hole)| hole)
    }
}
