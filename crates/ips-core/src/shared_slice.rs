//! Disjoint parts of one slice, for several threads.

use crate::raw::RawSlice;
use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;
use core::slice;

/// A mutable slice that several threads cut disjoint parts from.
pub struct SharedSlice<'a, T> {
    items: NonNull<[T]>,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: sharing it hands `&mut` parts to other threads, which is a send.
unsafe impl<T: Send> Sync for SharedSlice<'_, T> {}

impl<'a, T> SharedSlice<'a, T> {
    /// Shares `items`.
    #[inline]
    pub fn new(items: &'a mut [T]) -> Self {
        Self { items: items.into(), borrow: PhantomData }
    }

    /// The memory of all items. Each access through it needs the same care as one through `slice`.
    #[inline]
    pub fn memory(&self) -> RawSlice {
        RawSlice::at_pointer(self.items.as_ptr())
    }

    /// The items in `range`, which other threads may read too.
    ///
    /// # Safety
    /// Nothing may borrow `range` mutably while the result lives.
    #[inline]
    pub unsafe fn read(&self, Range { start, end }: Range<usize>) -> &'a [T]
    where
        T: Sync,
    {
        assert!(start <= end && end <= self.items.len());
        // SAFETY: the range is in bounds, and nobody changes it.
        unsafe { slice::from_raw_parts(self.items.cast::<T>().as_ptr().add(start), end - start) }
    }

    /// The items in `range`.
    ///
    /// # Safety
    /// Nothing else may use `range` while the result lives.
    #[inline]
    pub unsafe fn slice(&self, Range { start, end }: Range<usize>) -> &'a mut [T] {
        assert!(start <= end && end <= self.items.len());
        // SAFETY: the range is in bounds, and the caller has it to itself.
        unsafe {
            slice::from_raw_parts_mut(self.items.cast::<T>().as_ptr().add(start), end - start)
        }
    }
}
