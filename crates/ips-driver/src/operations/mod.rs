//! What can be done to a slice, in any order.

pub(crate) mod cached;
pub(crate) mod halves;
pub(crate) mod keys_values;
pub(crate) mod segments;

use crate::call::SortCall;
use crate::numbers::{floats, small_keys};
use crate::order::Order;
use crate::orders::compared::Compared;
use crate::orders::keyed::{keyed, keyed_without_state};
use crate::orders::stable::Stable;
use crate::select::select;
use crate::{numbers, sort};
use ips_classify::RadixKey;
use ips_classify::internal::Keys;
use ips_core::internal::{Attempt, Stability};
use ips_numbers::{Codec, Width, as_numbers, number_bytes};

/// An operation that reorders a slice.
pub trait Operation: Copy {
    /// Whether equal elements keep their order.
    const STABILITY: Stability = Stability::Unstable;

    /// Whether it sorts the whole slice, which repays a pass before and after it.
    const SORTS_ALL: bool = false;

    /// Does it in `order`.
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O);

    /// Does it in the order of `is_less`.
    #[inline(always)]
    fn by_comparison<T: Send + Sync>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [T],
        is_less: impl Fn(&T, &T) -> bool + Sync,
    ) {
        if const { matches!(Self::STABILITY, Stability::Stable) } {
            self.run(call, v, &Stable(is_less));
        } else {
            self.run(call, v, &Compared(is_less));
        }
    }

    /// Does it in the order of radix keys.
    #[inline(always)]
    fn by_keys<T: Send + Sync, K: Keys<T>>(self, call: &mut SortCall<'_>, v: &mut [T], keys: &K) {
        if const { matches!(Self::STABILITY, Stability::Stable) } {
            self.run(call, v, &keyed(keys).stable());
        } else if const { size_of::<K>() == 0 && matches!(K::FIXED_WORDS, Some(..=2)) } {
            self.run(call, v, &keyed_without_state(keys));
        } else {
            self.run(call, v, &keyed(keys));
        }
    }

    /// Does it to numbers in the order of `codec`, or declines if the way for any elements is faster.
    fn on_numbers<K: Width>(self, call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>)
    -> Attempt;

    /// The same for the bits of [`NanLast`](ips_classify::NanLast) floats, with the codec of the plain ones.
    fn on_floats<K: Width>(self, call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>) -> Attempt {
        if floats::are_plain(v, Self::STABILITY) {
            self.on_numbers(call, v, codec)
        } else {
            Attempt::Declined
        }
    }

    /// Does it if the elements are numbers or small tuples of them, and declines otherwise.
    #[inline(always)]
    fn try_as_keys<T: RadixKey>(self, call: &mut SortCall<'_>, v: &mut [T]) -> Attempt {
        match self.try_as_numbers(call, v) {
            Attempt::Declined if Self::SORTS_ALL => small_keys::sort(call, v),
            attempt => attempt,
        }
    }

    /// Does it if the elements are numbers, and declines otherwise.
    #[inline(always)]
    fn try_as_numbers<T>(self, call: &mut SortCall<'_>, v: &mut [T]) -> Attempt {
        #[inline(always)]
        fn try_as<T, K: Width>(
            operation: impl Operation,
            call: &mut SortCall<'_>,
            v: &mut [T],
        ) -> Attempt {
            let descends = call.descends();
            let directed = |codec: Codec<K>| if descends { codec.reversed() } else { codec };
            if const { K::BITS >= 32 }
                && let Some((v, codec)) = floats::as_bits::<T, K>(v)
            {
                return operation.on_floats(call, v, directed(codec));
            }
            let Some((v, codec)) = as_numbers::<T, K>(v) else { return Attempt::Declined };
            operation.on_numbers(call, v, directed(codec))
        }
        match const { number_bytes::<T>() } {
            1 => try_as::<T, u8>(self, call, v),
            2 => try_as::<T, u16>(self, call, v),
            4 => try_as::<T, u32>(self, call, v),
            8 => try_as::<T, u64>(self, call, v),
            _ => Attempt::Declined,
        }
    }
}

/// Sorts, and keeps equal elements in their order.
#[derive(Clone, Copy, Debug)]
pub struct StableSort;

impl Operation for StableSort {
    const STABILITY: Stability = Stability::Stable;
    const SORTS_ALL: bool = true;

    #[inline(always)]
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        sort::sort_directed(call, v, order);
    }

    fn on_floats<K: Width>(self, call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>) -> Attempt {
        floats::sort_stably(call, v, codec)
    }

    /// Equal primitive numbers cannot be told apart.
    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        Sort.on_numbers(call, v, codec)
    }
}

/// Sorts.
#[derive(Clone, Copy, Debug)]
pub struct Sort;

impl Operation for Sort {
    const SORTS_ALL: bool = true;

    #[inline(always)]
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        sort::sort_directed(call, v, order);
    }

    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        numbers::sort(call, v, codec);
        Attempt::Done
    }

    fn on_floats<K: Width>(self, call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>) -> Attempt {
        floats::sort(call, v, codec);
        Attempt::Done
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
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        select(call, v, if call.descends() { v.len() - 1 - self.0 } else { self.0 }, order);
        if call.descends() && size_of::<T>() > 0 {
            ips_runs::reverse(call, v);
        }
    }

    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        numbers::select(call, v, codec, self.0)
    }
}

/// Sorts the least elements into the front.
#[derive(Clone, Copy, Debug)]
pub struct PartialSort(pub(crate) usize);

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

impl Operation for PartialSort {
    #[inline(always)]
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        if let Some(select) = self.selection(v.len()) {
            select.run(call, v, order);
        }
        Sort.run(call, &mut v[..self.0], order);
    }

    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        if let Some(select) = self.selection(v.len())
            && select.on_numbers(call, v, codec) == Attempt::Declined
        {
            return Attempt::Declined;
        }
        Sort.on_numbers(call, &mut v[..self.0], codec)
    }
}
