//! What can be done to a slice, in any order.

use crate::order::Order;
use crate::select::select;
use crate::{numbers, sort};
use ips_core::internal::Attempt;
use ips_partition::internal::Call;
use ips_strategy::Numbers;

/// An operation that reorders a slice.
pub trait Operation: Copy {
    /// Does it to any elements.
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>);

    /// Does it if the elements are numbers, and declines otherwise.
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt;
}

/// Sorts.
#[derive(Clone, Copy, Debug)]
pub struct Sort;

impl Operation for Sort {
    #[inline(always)]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        sort::sort(call, v, order);
    }

    #[inline(always)]
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        let Some(v) = Numbers::of(v) else { return Attempt::Declined };
        numbers::sort(call, v);
        Attempt::Sorted
    }
}

/// Puts the element of one rank in its place.
#[derive(Clone, Copy, Debug)]
pub struct Select(usize);

impl Select {
    /// # Panics
    /// If `index` is not below `len`.
    #[inline]
    #[track_caller]
    pub fn new(index: usize, len: usize) -> Self {
        assert!(index < len, "cannot select index {index} of a slice of length {len}");
        Self(index)
    }

    /// The elements before the selected one, that one, and those after it.
    #[inline]
    pub fn split<T>(self, v: &mut [T]) -> (&mut [T], &mut T, &mut [T]) {
        let (before, rest) = v.split_at_mut(self.0);
        let (selected, after) = rest.split_first_mut().expect("checked in `new`");
        (before, selected, after)
    }
}

impl Operation for Select {
    #[inline(always)]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        select(call, v, self.0, order);
    }

    #[inline(always)]
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        let Some(v) = Numbers::of(v) else { return Attempt::Declined };
        numbers::select(call, v, self.0)
    }
}

/// Sorts the least elements into the front.
#[derive(Clone, Copy, Debug)]
pub struct PartialSort(usize);

impl PartialSort {
    /// # Panics
    /// If `k` is greater than `len`.
    #[inline]
    #[track_caller]
    pub fn new(k: usize, len: usize) -> Self {
        assert!(k <= len, "cannot sort the first {k} elements of a slice of length {len}");
        Self(k)
    }

    #[inline]
    fn selection(self, len: usize) -> Option<Select> {
        (1..len).contains(&self.0).then_some(Select(self.0))
    }
}

impl Operation for PartialSort {
    #[inline(always)]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        if let Some(select) = self.selection(v.len()) {
            select.run(call, v, order);
        }
        sort::sort(call, &mut v[..self.0], order);
    }

    #[inline(always)]
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        if let Some(select) = self.selection(v.len())
            && select.run_on_numbers(call, v) == Attempt::Declined
        {
            return Attempt::Declined;
        }
        Sort.run_on_numbers(call, &mut v[..self.0])
    }
}
