//! One pass over a part of an input.

use core::ops::Range;
use ips_core::internal::{Descent, Input, RawSlice, index_out_of_range};

/// Some elements of an [`Input`], and the buckets that this pass sends them to.
///
/// With more classifier buckets than one pass can serve, each bucket of the pass stands for
/// `1 << shift` neighbouring ones.
#[derive(Clone)]
pub struct Pass<'a> {
    input: &'a Input<'a>,
    slice: RawSlice,
    indices: Range<usize>,
    shift: u32,
}

impl<'a> Pass<'a> {
    /// All of `input` into all of its buckets.
    #[inline]
    pub fn whole(input: &'a Input<'a>) -> Self {
        Self { input, slice: input.slice(), indices: 0..input.buckets(), shift: 0 }
    }

    /// The `elements` of `input`, whose classifier buckets lie in `indices`.
    pub fn part(
        input: &'a Input<'a>,
        elements: Range<usize>,
        indices: Range<usize>,
        shift: u32,
    ) -> Self {
        Self { input, slice: input.slice().part(elements), indices, shift }
    }

    /// The elements.
    #[inline]
    pub fn slice(&self) -> RawSlice {
        self.slice
    }

    /// The number of buckets.
    #[inline]
    pub fn buckets(&self) -> usize {
        self.indices.len().div_ceil(1 << self.shift)
    }

    /// Like [`Input::classify`]: an index may be out of range, and is then for [`Self::reject`].
    ///
    /// # Safety
    /// As for [`Input::classify`].
    #[inline]
    pub unsafe fn classify(&self, first: *const u8, buckets: &mut [usize]) {
        // SAFETY: the caller passes live elements of this input that no other thread uses.
        unsafe { self.input.classify(first, buckets) };
        if self.shift > 0 || self.indices.len() < self.input.buckets() {
            for bucket in buckets {
                if !self.indices.contains(bucket) {
                    self.reject(*bucket);
                }
                *bucket = (*bucket - self.indices.start) >> self.shift;
            }
        }
    }

    /// Whether the elements are to be classified by [`partition_below`](Self::partition_below). That moves no values.
    pub(crate) fn has_partitions(&self) -> bool {
        self.input.descent() == Some(Descent::Partitions) && self.slice.columns().1.is_none()
    }

    /// Panics over an element that was given two different buckets, unless the classifier is a tree of the
    /// samplesort. A quicksort then takes over, which an inconsistent comparator cannot disturb.
    #[cold]
    pub fn contradicted(&self) {
        if self.input.descent().is_none() {
            contradiction();
        }
    }

    /// Moves the `elements` whose bucket is below `bucket` to their front, and returns where the others start.
    ///
    /// # Safety
    /// They must be live, and nothing else may use them.
    pub(crate) unsafe fn partition_below(&self, elements: Range<usize>, bucket: usize) -> usize {
        let index = self.indices.start + (bucket << self.shift);
        // SAFETY: the caller has the elements to itself.
        let count = unsafe { self.input.partition_below(self.slice.part(elements.clone()), index) };
        elements.start + count.min(elements.len())
    }

    /// Panics over an index that is not one of this pass.
    #[cold]
    pub fn reject(&self, index: usize) -> ! {
        if index >= self.input.buckets() {
            index_out_of_range(index, self.input.buckets());
        }
        contradiction()
    }
}

/// Reports that an element was given two different buckets.
#[cold]
fn contradiction() -> ! {
    panic!(
        "inconsistent comparator, key or classifier: it put the same element in different buckets"
    )
}
