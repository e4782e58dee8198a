//! The swap buffers, and the block moves between them and the slice.

use crate::pass::Pass;
use crate::permutation::Blocks;
use ips_core::internal::{Geometry, LINE_BYTES, RawSlice, prefetch};

/// Two swap buffers, of which at most one holds a block between moves.
pub(crate) struct SwapBuffers {
    current: RawSlice,
    spare: RawSlice,
    full: bool,
}

impl SwapBuffers {
    /// Uses the two blocks of `memory`.
    pub(crate) fn new(memory: RawSlice) -> Self {
        let half = memory.len() / 2;
        Self { current: memory.part(0..half), spare: memory.part(half..2 * half), full: false }
    }

    pub(crate) fn held(&self) -> Option<RawSlice> {
        self.full.then_some(self.current)
    }

    pub(crate) fn spare(&self) -> RawSlice {
        self.spare
    }
}

/// The real [`Blocks`].
pub(crate) struct Slots<'a> {
    pass: &'a Pass<'a>,
    geometry: Geometry,
    swap: &'a mut SwapBuffers,
    overflow: RawSlice,
}

impl<'a> Slots<'a> {
    /// # Safety
    /// The result may only be given slots that its thread has claimed, in the state that each
    /// method of [`Blocks`] names.
    pub(crate) unsafe fn new(
        pass: &'a Pass<'a>,
        geometry: Geometry,
        swap: &'a mut SwapBuffers,
        overflow: RawSlice,
    ) -> Self {
        Self { pass, geometry, swap, overflow }
    }

    #[inline]
    fn block(&self, slot: usize) -> RawSlice {
        self.pass.slice().part(self.geometry.start_of(slot)..self.geometry.start_of(slot + 1))
    }

    #[inline]
    fn bucket_of(&self, block: RawSlice) -> usize {
        let mut bucket = [0];
        // SAFETY: the block is full, and this thread's alone.
        unsafe { self.pass.classify(block.at(0), &mut bucket) };
        if bucket[0] >= self.pass.buckets() {
            self.pass.reject(bucket[0]);
        }
        bucket[0]
    }
}

impl Blocks for Slots<'_> {
    #[inline]
    fn bucket_in_swap_buffer(&mut self) -> usize {
        self.bucket_of(self.swap.current)
    }

    #[inline]
    fn bucket_in(&mut self, slot: usize) -> usize {
        self.bucket_of(self.block(slot))
    }

    #[inline]
    fn take(&mut self, slot: usize) {
        // SAFETY: the slot is claimed, and the swap buffer is empty.
        unsafe { self.block(slot).copy_to(self.swap.current, 0) };
        self.swap.full = true;
    }

    #[inline]
    fn exchange(&mut self, slot: usize) {
        // SAFETY: the slot is claimed, and its block is saved before it is overwritten.
        unsafe {
            self.block(slot).copy_to(self.swap.spare, 0);
            self.swap.current.copy_to(self.block(slot), 0);
        }
        core::mem::swap(&mut self.swap.current, &mut self.swap.spare);
    }

    #[inline]
    fn put(&mut self, slot: usize) {
        let target = if self.geometry.overflows(slot) { self.overflow } else { self.block(slot) };
        // SAFETY: the slot is claimed and empty. Only the last slot can overflow, and it is claimed
        // once.
        unsafe { self.swap.current.copy_to(target, 0) };
        self.swap.full = false;
    }

    #[inline]
    fn prefetch(&self, slot: usize) {
        let load = |column: RawSlice| {
            let bytes = self.geometry.block_len() * column.size();
            let block = column.at(0).wrapping_add(slot * bytes);
            (0..bytes).step_by(LINE_BYTES).for_each(|offset| prefetch(block.wrapping_add(offset)));
        };
        let (elements, values) = self.pass.slice().columns();
        load(elements);
        values.into_iter().for_each(load);
    }
}
