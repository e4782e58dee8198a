//! Sorting keys, with values in a second slice that follow every move.
//!
//! The radix strategy sees the keys alone. It moves them only through the engine and through
//! [`Keys::sort_leaf`], and both are given the values too.

use crate::presorted::{self, Effort};
use crate::recursion::{Job, Outcome, Plan, strategy_step};
use crate::strategy::{ByRef, Keys, LeafLen, RadixStrategy, sort_packed};
use core::ops::Range;
use ips_classify::{KeyWidth, RadixKey};
use ips_core::internal::{NO_ALLOC_LEN, RawSlice, SharedSlice, StepInfo, swap_elements};
use ips_core::{Scratch, Strategy};
use ips_leaf::Direction;
use ips_partition::internal::{Call, Resources};

#[track_caller]
pub(crate) fn sort<X: Send + Sync, K: RadixKey + ?Sized, V: Send>(
    call: &mut Call<'_>,
    keys: &mut [X],
    values: &mut [V],
    key: impl Fn(&X) -> &K + Sync,
) {
    let len = keys.len();
    assert!(len == values.len(), "there are {len} keys, but {} values", values.len());
    if len < 2 || size_of::<X>() == 0 {
        return;
    }
    let order = ByRef::new(key);
    let run = presorted::first_run(call, keys, &|a, b| order.is_less(a, b));
    if run.len == len {
        if run.direction == Direction::Descending {
            presorted::reverse(call, keys);
            presorted::reverse(call, values);
        }
        return;
    }
    let columns = Columns {
        order,
        first_key: keys.as_ptr().addr(),
        keys: SharedSlice::new(keys),
        values: SharedSlice::new(values),
    };
    if len <= NO_ALLOC_LEN {
        // SAFETY: the columns borrow both slices exclusively.
        return columns.sort_short(unsafe { columns.keys.slice(0..len) });
    }
    // SAFETY: as above.
    call.scope(call.threads_for(len, Effort::KEYS.grain), &mut |scope| unsafe {
        Plan::Stack(&columns).run(len, scope)
    });
}

/// Whoever has some of the keys to itself has their values too.
struct Columns<'a, X, V, O> {
    order: O,
    keys: SharedSlice<'a, X>,
    values: SharedSlice<'a, V>,
    /// Its address.
    first_key: usize,
}

impl<X, V, O> Columns<'_, X, V, O> {
    /// The values of `keys`.
    ///
    /// # Safety
    /// They must be a part of `self.keys`, and no other borrow of their values may be alive.
    #[allow(clippy::mut_from_ref)] // The borrow of the keys stands for that of the values.
    unsafe fn values_of(&self, keys: &mut [X]) -> &mut [V] {
        let start = (keys.as_ptr().addr() - self.first_key) / size_of::<X>().max(1);
        // SAFETY: the caller's promise.
        unsafe { self.values.slice(start..start + keys.len()) }
    }
}

impl<X: Send, V: Send, O: Keys<X>> Keys<X> for Columns<'_, X, V, O> {
    const WIDTH: KeyWidth = O::WIDTH;

    #[inline(always)]
    fn word(&self, key: &X, index: usize) -> u64 {
        self.order.word(key, index)
    }

    #[inline(always)]
    fn num_words(&self, key: &X) -> usize {
        self.order.num_words(key)
    }

    #[inline(always)]
    fn is_less(&self, a: &X, b: &X) -> bool {
        self.order.is_less(a, b)
    }

    fn leaf_len(&self, cache_bytes: usize) -> LeafLen {
        LeafLen::packed(size_of::<X>() + size_of::<V>(), cache_bytes)
    }

    fn sort_leaf(
        &self,
        keys: &mut [X],
        index: usize,
        _: usize,
        scratch: Scratch<'_>,
    ) -> Option<()> {
        // SAFETY: the strategy passes the keys of its step, and the engine is not using the values.
        let values = unsafe { self.values_of(keys) };
        sort_packed(self, keys, Some(values), index, scratch)
    }
}

impl<X: Send, V: Send, O: Keys<X>> Job for Columns<'_, X, V, O> {
    fn short_len(&self) -> usize {
        <RadixStrategy<'_, Self> as Strategy<X>>::SHORT_LEN
    }

    fn element_size(&self) -> usize {
        size_of::<X>() + size_of::<V>()
    }

    unsafe fn step<'t>(
        &self,
        elements: Range<usize>,
        info: StepInfo,
        tables: Scratch<'t>,
        resources: Resources<'_>,
    ) -> Outcome<'t> {
        // SAFETY: the caller has the elements to itself, and so their values. The radix strategy
        // sets no splitters aside, and sorts a leaf only in place of a partition.
        unsafe {
            let values = || RawSlice::new(self.values.slice(elements.clone()));
            let keys = self.keys.slice(elements.clone());
            strategy_step(&RadixStrategy(self), keys, Some(&values), info, tables, resources)
        }
    }

    unsafe fn finish(&self, elements: Range<usize>) {
        // SAFETY: the caller has the elements to itself, and so their values.
        let (keys, values) =
            unsafe { (self.keys.slice(elements.clone()), self.values.slice(elements)) };
        let follow = |a, b| swap_elements(values, a, b);
        ips_leaf::heapsort_with(keys, &|a, b| self.is_less(a, b), follow);
    }
}
