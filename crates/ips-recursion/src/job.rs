//! What the recursion asks of the sort that it runs.

use ips_core::internal::{LINE_BYTES, OutOfScratch, StepInfo, Values};
use ips_core::{BucketState, Scratch};
use ips_partition::internal::Resources;

/// Some elements, and all else that belongs to their positions.
pub struct Rows<'a, T> {
    /// The elements.
    pub elements: &'a mut [T],
    /// The values that move with them.
    pub values: Values<'a>,
    /// Memory in proportion to the elements, for a sort that is not in place.
    pub spare: Scratch<'a>,
}

impl<T> Rows<'_, T> {
    /// The same for a shorter time.
    #[inline]
    pub fn reborrow(&mut self) -> Rows<'_, T> {
        Rows {
            elements: self.elements,
            values: self.values.reborrow(),
            spare: self.spare.reborrow(),
        }
    }
}

impl<'a, T> From<&'a mut [T]> for Rows<'a, T> {
    fn from(elements: &'a mut [T]) -> Self {
        Self { elements, values: Values::NONE, spare: Scratch::default() }
    }
}

/// The buckets of a step, counted from its first element.
pub struct Split<'a> {
    /// The start of each bucket, and the end.
    pub bounds: &'a mut [usize],
    pub(crate) states: &'a [BucketState],
}

impl<'a> Split<'a> {
    /// The scratch that a split into `buckets` takes.
    pub fn bytes(buckets: usize) -> usize {
        (buckets + 1) * (size_of::<usize>() + size_of::<BucketState>()) + 2 * LINE_BYTES
    }

    /// Takes room for `buckets` from `scratch`, and notes the state of each.
    pub fn new(
        scratch: &mut Scratch<'a>,
        buckets: usize,
        state: &dyn Fn(usize) -> BucketState,
    ) -> Result<Self, OutOfScratch> {
        let bounds = scratch.take_with(buckets + 1, |_| 0).ok_or(OutOfScratch)?;
        Ok(Self { bounds, states: scratch.take_with(buckets, state).ok_or(OutOfScratch)? })
    }
}

/// How a step ended.
pub enum Outcome<'a> {
    /// The elements are sorted.
    Sorted,
    /// No step was made, so the elements must be finished without one.
    Declined,
    /// The elements lie in these buckets.
    Split(Split<'a>),
}

/// A way to sort elements of type `T`, step by step.
pub trait Job<T>: Sync {
    /// Up to this length, `finish` is faster than a step.
    const SHORT_LEN: usize;

    /// How many elements make up one row. With more than one, the pending buckets must be on the stack.
    fn stride(&self) -> usize {
        1
    }

    /// The order. Only a job that is ever run with markers needs it.
    fn is_less(&self, _: &T, _: &T) -> bool {
        unreachable!("this job is never run with markers")
    }

    /// Makes one step. A [`Split`] is taken from the scratch of `resources`, and all other scratch
    /// is given back.
    fn step<'a>(
        &self,
        rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a>;

    /// Sorts with O(n log n) comparisons.
    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>);

    /// Like `finish`. A job that is ever run in constant space must do it without recursion.
    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        self.finish(rows, Scratch::default());
    }
}
