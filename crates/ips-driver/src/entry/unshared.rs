//! The parallel entry points for elements that are only `Send`.
//!
//! Each wraps the elements in [`Local`], which claims `Sync`. That is sound because the operations here give an element
//! to one thread at a time, and every `unsafe` block relies on it.

use crate::call::SortCall;
use crate::operations::cached;
use crate::operations::halves::SortInParts;
use crate::operations::{Operation, StableSort};
use crate::order::Order;
use crate::sort;
use ips_core::internal::{Attempt, Local, Stability};
use ips_numbers::{Codec, Width, is_number, number_word};

/// Each thread sorts a stripe stably. Then each pair of sorted stripes is sorted by one thread, which finds the two runs.
#[derive(Clone, Copy)]
struct MergeStripes;

impl Operation for MergeStripes {
    const STABILITY: Stability = Stability::Stable;

    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        let threads = call.threads_for(O::COST.grain().weigh(v.len()));
        let stripe_len = v.len().div_ceil(threads).max(1);
        for level in 0..=threads.next_power_of_two().ilog2() {
            let stripes = v.chunks_mut(stripe_len.saturating_mul(1 << level));
            call.share(stripes.len(), stripes, |call, stripe| {
                sort::sort_directed(call, stripe, order)
            });
        }
    }

    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        StableSort.on_numbers(call, v, codec)
    }
}

/// Sorts in the order of `Ord`.
#[inline(always)]
pub fn by_ord<T: Ord + Send, const IS_STABLE: bool>(mut call: SortCall<'_>, v: &mut [T]) {
    if StableSort.try_as_numbers(&mut call, v) == Attempt::Declined {
        by_comparison::<T, IS_STABLE>(call, v, T::lt);
    }
}

/// Sorts in the order of `is_less`.
#[inline(always)]
pub fn by_comparison<T: Send, const IS_STABLE: bool>(
    mut call: SortCall<'_>,
    v: &mut [T],
    is_less: impl Fn(&T, &T) -> bool + Sync,
) {
    // SAFETY: the elements are `Send`, and neither operation shares one.
    let v = unsafe { Local::slice_mut(v) };
    let is_less = move |a: &Local<T>, b: &Local<T>| is_less(a.get(), b.get());
    if IS_STABLE {
        MergeStripes.by_comparison(&mut call, v, is_less);
    } else {
        SortInParts::UNSHARED.by_comparison(&mut call, v, is_less);
    }
}

/// Sorts stably by a key that is computed once per element.
pub fn by_cached_key<T: Send, K: Ord + Send>(
    mut call: SortCall<'_>,
    v: &mut [T],
    key: impl Fn(&T) -> K + Sync,
) {
    // SAFETY: the elements are `Send`. One thread makes the key of each, and after that they only move.
    let v = unsafe { Local::slice_mut(v) };
    if is_number::<K>() {
        let word = |item: &Local<T>| number_word(&key(item.get())).unwrap_or_default();
        return cached::sort_by_words(&mut call, v, Stability::Stable, word);
    }
    // SAFETY: the keys are `Send`. A key is reached only through its own entry, and the operation shares no entry.
    let key = |item: &Local<T>| unsafe { Local::new(key(item.get())) };
    cached::sort(&mut call, v, Stability::Stable, SortInParts::UNSHARED, key, |a, b| {
        a.get().cmp(b.get())
    });
}
