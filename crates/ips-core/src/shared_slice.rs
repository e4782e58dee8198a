//! Disjoint parts of one slice, for several threads.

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
