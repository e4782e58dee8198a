//! A thread's one allocation, and the borrowing of pieces from it.

use crate::cache::LINE_BYTES;
use crate::polyfill::assume_init;
use crate::raw::RawSlice;
use alloc::alloc::{Layout, alloc, dealloc};
use core::mem::{self, MaybeUninit};
use core::ptr::NonNull;
use core::{fmt, slice};

const PAGE_BYTES: usize = 4096;

/// Uninitialised memory that is kept between calls. It starts at a page border, so it shares no
/// page with another thread's, and how much fits into it does not depend on its address.
#[derive(Debug, Default)]
pub struct Arena {
    block: Option<(NonNull<u8>, Layout)>,
    /// Gets each new allocation before it is used.
    pub prepare: Option<fn(&mut [MaybeUninit<u8>])>,
}

// SAFETY: it owns plain memory, and hands it out through `&mut self` only.
unsafe impl Send for Arena {}
// SAFETY: `&Arena` gives access to nothing.
unsafe impl Sync for Arena {}

impl Arena {
    /// An arena that has allocated nothing.
    pub const fn new() -> Self {
        Self { block: None, prepare: None }
    }

    /// Exactly `bytes` bytes, or none at all if they cannot be allocated.
    pub fn scratch(&mut self, bytes: usize) -> Scratch<'_> {
        // Padding by hand is faster than asking the allocator for an aligned block.
        let padded = bytes.saturating_add(PAGE_BYTES);
        if bytes > 0 && self.block.is_none_or(|(_, layout)| layout.size() < padded) {
            *self = Self { block: None, prepare: self.prepare };
            self.block = Layout::array::<u8>(padded).ok().and_then(|layout| {
                // SAFETY: the layout is not empty.
                let base = NonNull::new(unsafe { alloc(layout) })?;
                if let Some(prepare) = self.prepare {
                    // SAFETY: it was just allocated.
                    prepare(unsafe { slice::from_raw_parts_mut(base.as_ptr().cast(), padded) });
                }
                Some((base, layout))
            });
        }
        match self.block {
            // SAFETY: the allocation has room for the padding and `bytes`, and is borrowed from
            // `self`.
            Some((base, _)) if bytes > 0 => Scratch(unsafe {
                let start = base.add(base.addr().get().wrapping_neg() % PAGE_BYTES);
                slice::from_raw_parts_mut(start.as_ptr().cast(), bytes)
            }),
            _ => Scratch::default(),
        }
    }
}

impl Drop for Arena {
    #[inline]
    fn drop(&mut self) {
        if let Some((base, layout)) = self.block {
            // SAFETY: allocated in `scratch` with this layout.
            unsafe { dealloc(base.as_ptr(), layout) }
        }
    }
}

/// Spare memory of the current thread. Taking from it never allocates.
#[derive(Default)]
pub struct Scratch<'a>(&'a mut [MaybeUninit<u8>]);

impl<'a> Scratch<'a> {
    /// Lends out `bytes`.
    #[doc(hidden)]
    #[inline]
    pub fn new(bytes: &'a mut [MaybeUninit<u8>]) -> Self {
        Self(bytes)
    }

    /// The bytes that are left. Each piece taken may lose some to alignment.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.0.len()
    }

    /// The same memory for a shorter time: what is taken from the result comes back afterwards.
    #[inline]
    pub fn reborrow(&mut self) -> Scratch<'_> {
        Scratch(self.0)
    }

    /// A piece with more than a cache line's alignment comes from the back, so that several such
    /// pieces in a row lose bytes to alignment only once.
    #[inline]
    fn take_bytes(&mut self, size: usize, align: usize, len: usize) -> Option<*mut u8> {
        let bytes = size.checked_mul(len)?;
        if bytes == 0 {
            return Some(core::ptr::without_provenance_mut(align));
        }
        let address = self.0.as_ptr().addr();
        let room = self.0.len().checked_sub(bytes)?;
        let taken;
        if align <= LINE_BYTES {
            let padding =
                Some(address.wrapping_neg() % LINE_BYTES).filter(|&bytes| bytes <= room)?;
            (taken, self.0) = mem::take(&mut self.0)[padding..].split_at_mut(bytes);
        } else {
            let start = room.checked_sub((address + room) & (align - 1))?;
            (self.0, taken) = mem::take(&mut self.0).split_at_mut(start);
        }
        Some(taken.as_mut_ptr().cast())
    }

    /// Room for `len` values, if there is enough left.
    #[inline]
    pub fn take<X>(&mut self, len: usize) -> Option<&'a mut [MaybeUninit<X>]> {
        let base = self.take_bytes(size_of::<X>(), align_of::<X>(), len)?;
        // SAFETY: the bytes are aligned, enough, and no longer part of `self`.
        Some(unsafe { slice::from_raw_parts_mut(base.cast(), len) })
    }

    /// The values `make(0)` to `make(len - 1)`, if there is enough left. They are never dropped.
    #[inline]
    pub fn take_with<X>(
        &mut self,
        len: usize,
        mut make: impl FnMut(usize) -> X,
    ) -> Option<&'a mut [X]> {
        let values = self.take(len)?;
        for (index, value) in values.iter_mut().enumerate() {
            value.write(make(index));
        }
        // SAFETY: the loop wrote them all.
        Some(unsafe { assume_init(values) })
    }

    /// Room for `len` elements of the type in `like`, valid for `'a`.
    #[doc(hidden)]
    #[inline]
    pub fn take_like(&mut self, like: RawSlice, len: usize) -> Option<RawSlice> {
        like.like(len, |size, align| self.take_bytes(size, align, len))
    }
}

/// There was too little scratch for a piece of work. The slice still holds all its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfScratch;

impl fmt::Debug for Scratch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scratch").field("remaining", &self.remaining()).finish()
    }
}

#[test]
fn over_aligned_pieces_are_padded_only_once() {
    #[repr(align(65536))]
    struct Aligned(#[allow(dead_code)] u8);
    let mut arena = Arena::new();
    let mut scratch = arena.scratch(4 * size_of::<Aligned>() + 3 * LINE_BYTES);
    for _ in 0..3 {
        assert!(scratch.take::<Aligned>(1).unwrap().as_ptr().is_aligned());
        assert!(scratch.take::<u8>(1).is_some());
    }
    assert!(scratch.take::<Aligned>(2).is_none());
    assert!(Scratch::default().take::<[Aligned; 0]>(usize::MAX).unwrap().as_ptr().is_aligned());
}
