//! What can be done to a slice, in any order.

use crate::order::Order;
use crate::plain::Numbers;
use crate::select::select;
use ips_partition::internal::Call;

/// A two-way partition is about this many times faster per element than a comparison sort.
const SELECT_GRAIN: usize = 16;

/// An operation that reorders a slice.
pub trait Operation: Copy {
    /// Does it to any elements.
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>);

    /// Does it if the elements are plain numbers, and returns `None` otherwise.
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Option<()>;
}

/// Sorts.
#[derive(Clone, Copy, Debug)]
pub struct Sort;

impl Operation for Sort {
    #[inline]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        order.sort(call, v);
    }

    #[inline]
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Option<()> {
        Numbers::of(v).map(|numbers| numbers.sort(call))
    }
}

/// Puts the element of one rank in its place.
#[derive(Clone, Copy, Debug)]
pub struct Select(usize);

impl Select {
    /// # Panics
    /// If `index` is not below `len`.
    #[track_caller]
    pub fn new(index: usize, len: usize) -> Self {
        assert!(index < len, "cannot select index {index} of a slice of length {len}");
        Self(index)
    }

    /// The elements before the selected one, that one, and those after it.
    pub fn split<T>(self, v: &mut [T]) -> (&mut [T], &mut T, &mut [T]) {
        let (before, rest) = v.split_at_mut(self.0);
        let (selected, after) = rest.split_first_mut().expect("checked in `new`");
        (before, selected, after)
    }
}

impl Operation for Select {
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        select(call, v, self.0, order, SELECT_GRAIN);
    }

    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Option<()> {
        Numbers::of(v).map(|numbers| numbers.select(call, self.0))
    }
}

/// Sorts the least elements into the front.
#[derive(Clone, Copy, Debug)]
pub struct PartialSort(usize);

impl PartialSort {
    /// # Panics
    /// If `k` is greater than `len`.
    #[track_caller]
    pub fn new(k: usize, len: usize) -> Self {
        assert!(k <= len, "cannot sort the first {k} elements of a slice of length {len}");
        Self(k)
    }

    fn selection(self, len: usize) -> Option<Select> {
        (1..len).contains(&self.0).then_some(Select(self.0))
    }
}

impl Operation for PartialSort {
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        if let Some(select) = self.selection(v.len()) {
            select.run(call, v, order);
        }
        order.sort(call, &mut v[..self.0]);
    }

    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Option<()> {
        if let Some(select) = self.selection(v.len()) {
            select.run_on_numbers(call, v)?;
        }
        Sort.run_on_numbers(call, &mut v[..self.0])
    }
}
