//! What the recursion asks of the sort that it runs.

use crate::Split;
use ips_core::Scratch;
use ips_core::internal::{StepInfo, Values};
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

impl<'a, T> From<&'a mut [T]> for Rows<'a, T> {
    fn from(elements: &'a mut [T]) -> Self {
        Self { elements, values: Values::NONE, spare: Scratch::default() }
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

/// A way to sort, step by step.
pub trait Job: Sync {
    /// What it sorts.
    type Element: Send;

    /// Up to this length, `finish` is faster than a step.
    const SHORT_LEN: usize;

    /// How many elements make up one row. With more than one, the pending buckets must be on the stack.
    fn stride(&self) -> usize {
        1
    }

    /// The order.
    fn is_less(&self, a: &Self::Element, b: &Self::Element) -> bool;

    /// Makes one step. A [`Split`] is taken from the scratch of `resources`, and all other scratch
    /// is given back.
    fn step<'a>(
        &self,
        rows: Rows<'_, Self::Element>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a>;

    /// Sorts with O(n log n) comparisons.
    fn finish(&self, rows: Rows<'_, Self::Element>, scratch: Scratch<'_>);

    /// Like `finish`. A job that is ever run in constant space must do it without recursion.
    fn finish_in_constant_space(&self, rows: Rows<'_, Self::Element>) {
        self.finish(rows, Scratch::default());
    }

    /// Makes a quicksort step on all threads of `team` if the job allows it, and returns the elements
    /// that are then in place.
    #[cfg(feature = "parallel")]
    fn bisect(
        &self,
        _elements: &mut [Self::Element],
        _team: &dyn ips_core::internal::Team,
    ) -> Option<core::ops::Range<usize>> {
        None
    }
}
