//! What can be done to a slice, in any order.

use crate::order::{Compared, Order, keyed, keyed_without_state};
use crate::select::select;
use crate::stable::Stable;
use crate::stable_keys::StableKeyed;
use crate::{numbers, sort};
use ips_core::internal::Attempt;
use ips_partition::internal::Call;
use ips_strategy::{Keys, Numbers};

/// An operation that reorders a slice.
pub trait Operation: Copy {
    /// Does it in the order of `is_less`.
    fn by_comparison<T: Send + Sync>(
        self,
        call: &mut Call<'_>,
        v: &mut [T],
        is_less: impl Fn(&T, &T) -> bool + Sync,
    );

    /// Does it in the order of radix keys.
    fn by_keys<T: Send + Sync, K: Keys<T>>(self, call: &mut Call<'_>, v: &mut [T], keys: &K);

    /// Does it if the elements are numbers, and declines otherwise.
    fn on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt;
}

/// An operation that may reorder equal elements, and so works with any [`Order`].
pub trait Unstable: Copy {
    /// Does it to any elements.
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>);

    /// See [`Operation::on_numbers`].
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt;
}

impl<O: Unstable> Operation for O {
    #[inline(always)]
    fn by_comparison<T: Send + Sync>(
        self,
        call: &mut Call<'_>,
        v: &mut [T],
        is_less: impl Fn(&T, &T) -> bool + Sync,
    ) {
        self.run(call, v, &Compared(is_less));
    }

    #[inline(always)]
    fn by_keys<T: Send + Sync, K: Keys<T>>(self, call: &mut Call<'_>, v: &mut [T], keys: &K) {
        if const { size_of::<K>() == 0 && matches!(K::FIXED_WORDS, Some(..=1)) } {
            self.run(call, v, &keyed_without_state(keys));
        } else {
            self.run(call, v, &keyed(keys));
        }
    }

    #[inline(always)]
    fn on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        self.run_on_numbers(call, v)
    }
}

/// Sorts, and keeps equal elements in their order.
#[derive(Clone, Copy, Debug)]
pub struct StableSort;

impl Operation for StableSort {
    #[inline(always)]
    fn by_comparison<T: Send + Sync>(
        self,
        call: &mut Call<'_>,
        v: &mut [T],
        is_less: impl Fn(&T, &T) -> bool + Sync,
    ) {
        sort::sort_directed(call, v, &Stable(is_less));
    }

    #[inline(always)]
    fn by_keys<T: Send + Sync, K: Keys<T>>(self, call: &mut Call<'_>, v: &mut [T], keys: &K) {
        sort::sort_directed(call, v, &StableKeyed(keyed(keys)));
    }

    /// Equal primitive numbers cannot be told apart.
    #[inline(always)]
    fn on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        Sort.run_on_numbers(call, v)
    }
}

/// `v` in the direction of the call, if its elements are numbers.
#[inline(always)]
fn numbers_of<'v, T>(call: &Call<'_>, v: &'v mut [T]) -> Option<Numbers<'v>> {
    Numbers::of(v).map(|numbers| if call.descends() { numbers.reversed() } else { numbers })
}

/// Sorts.
#[derive(Clone, Copy, Debug)]
pub struct Sort;

impl Unstable for Sort {
    #[inline(always)]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        sort::sort_directed(call, v, order);
    }

    #[inline(always)]
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        let Some(v) = numbers_of(call, v) else { return Attempt::Declined };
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

impl Unstable for Select {
    #[inline(always)]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        select(call, v, if call.descends() { v.len() - 1 - self.0 } else { self.0 }, order);
        if call.descends() && size_of::<T>() > 0 {
            ips_runs::reverse(call, v);
        }
    }

    #[inline(always)]
    fn run_on_numbers<T>(self, call: &mut Call<'_>, v: &mut [T]) -> Attempt {
        let Some(v) = numbers_of(call, v) else { return Attempt::Declined };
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
        (1..len).contains(&self.0).then(|| Select(self.0 - 1))
    }
}

impl Unstable for PartialSort {
    #[inline(always)]
    fn run<T: Send + Sync>(self, call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
        if let Some(select) = self.selection(v.len()) {
            select.run(call, v, order);
        }
        Sort.run(call, &mut v[..self.0], order);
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
