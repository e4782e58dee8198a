//! A second slice whose items follow the elements of a sort.

use crate::raw::RawSlice;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;

/// An exclusive borrow of the values that belong to some elements, with their type erased. A sort
/// without values has none, and then every method does nothing.
pub struct Values<'a> {
    slice: Option<RawSlice>,
    borrow: PhantomData<&'a mut ()>,
}

impl<'a> Values<'a> {
    /// Those of a sort without values.
    pub const NONE: Self = Self { slice: None, borrow: PhantomData };

    /// Erases the type of `values`.
    #[inline]
    pub fn new<V: Send>(values: &'a mut [V]) -> Self {
        Self { slice: (size_of::<V>() > 0).then(|| RawSlice::new(values)), borrow: PhantomData }
    }

    /// The bytes of one value, or 0 if there are none.
    #[inline]
    pub fn size(&self) -> usize {
        self.slice.map_or(0, RawSlice::size)
    }

    /// The same values for a shorter time.
    #[inline]
    pub fn reborrow(&mut self) -> Values<'_> {
        Values { slice: self.slice, borrow: PhantomData }
    }

    /// The values in `range`, for a shorter time.
    #[inline]
    pub fn part(&mut self, range: Range<usize>) -> Values<'_> {
        // SAFETY: the result borrows `self` exclusively.
        unsafe { self.shared_part(range) }
    }

    /// Like [`part`](Self::part), for threads that each take their own.
    ///
    /// # Safety
    /// Nothing else may use `range` while the result lives.
    #[inline]
    pub unsafe fn shared_part(&self, range: Range<usize>) -> Values<'_> {
        Values { slice: self.slice.map(|slice| slice.part(range)), borrow: PhantomData }
    }

    /// `elements`, with these values beside them.
    #[inline]
    pub fn beside(&mut self, elements: RawSlice) -> RawSlice {
        self.slice.map_or(elements, |values| elements.with_values(values))
    }

    /// Exchanges two values.
    pub fn swap(&mut self, a: usize, b: usize) {
        if let Some(slice) = self.slice.filter(|_| a != b) {
            let [a, b] =
                [a, b].map(|index| slice.part(index..index + 1).at(0).cast::<MaybeUninit<u8>>());
            // SAFETY: they are two different values of a slice that `self` borrows exclusively.
            unsafe { core::ptr::swap_nonoverlapping(a, b, slice.size()) }
        }
    }
}
