//! The order of a slice as indices, with ties in index order.
//!
//! The indices start in their own order, so this is a stable sort of them: runs are merged as in
//! `ps4o`. The parts between runs are sorted in place, in a way that puts ties back in order.

use crate::compared::Compared;
use crate::keyed::keyed;
use crate::order::Order;
use crate::sort::{sort, sort_directed};
use crate::stable::{sort_on_stack, sort_through_copy};
use crate::{numbers, sample};
use alloc::{vec, vec::Vec};
use ips_classify::internal::ByKey;
use ips_classify::{KeyWidth, RadixKey};
use ips_core::internal::{Attempt, Grain, Stability, WORK_BYTES};
use ips_leaf::{Packing, order_by_tally, sort_consecutive, stable_bytes};
use ips_partition::internal::Call;
use ips_runs::Ties;
use ips_simd::{Codec, Isa, as_numbers};
use ips_strategy::{Cost, Key, Plan, Task};

#[cfg(target_pointer_width = "64")]
type IndexBits = u64;
#[cfg(not(target_pointer_width = "64"))]
type IndexBits = u32;

/// Sets each of `values` to `make` of its position. Each thread is the first to touch its pages.
fn fill<X: Send>(call: &mut Call<'_>, values: &mut [X], make: impl Fn(usize) -> X + Sync) {
    let fill = |first: usize, part: &mut [X]| {
        (first..).zip(part).for_each(|(index, value)| *value = make(index))
    };
    match call.threads_for(values.len(), Grain::KEYS) {
        1 => fill(0, values),
        threads => call.scope(threads, &mut |scope| {
            scope.team.for_parts(values, |_, first, part| fill(first, part))
        }),
    }
}

/// An order of indices, and a sort that leaves the indices of ties ascending. `HAS_WORDS` says whether the keys
/// are radix keys.
struct Indices<F, S, const HAS_WORDS: bool> {
    is_less: F,
    sort_part: S,
}

impl<F, S: Fn(&mut Call<'_>, &mut [usize], &F), const HAS_WORDS: bool> Indices<F, S, HAS_WORDS> {
    fn new(is_less: F, sort_part: S) -> Self {
        Self { is_less, sort_part }
    }
}

impl<F, S, const HAS_WORDS: bool> Order<usize> for Indices<F, S, HAS_WORDS>
where
    F: Fn(&usize, &usize) -> bool + Sync,
    S: Fn(&mut Call<'_>, &mut [usize], &F) + Sync,
{
    const COST: Cost = Cost::of::<usize>(
        if HAS_WORDS { Key::Index } else { Key::ComparatorWithState },
        Stability::Stable,
    );
    const TIES: Ties = Ties::Kept;

    fn is_less(&self) -> &(impl Fn(&usize, &usize) -> bool + Sync) {
        &self.is_less
    }

    fn sort_short(&self, indices: &mut [usize]) {
        sort_on_stack(indices, &self.is_less);
    }

    fn sort_by_plan(&self, call: &mut Call<'_>, indices: &mut [usize]) {
        (self.sort_part)(call, indices, &self.is_less);
    }
}

#[inline]
fn argsort(call: &mut Call<'_>, len: usize, order: &impl Order<usize>) -> Vec<usize> {
    let mut indices;
    if call.threads_for(len, Grain::KEYS) == 1 {
        indices = (0..len).collect();
    } else {
        indices = vec![0; len];
        fill(call, &mut indices, |index| index);
    }
    sort_directed(call, &mut indices, order);
    indices
}

pub(crate) fn by_comparison<'v, T: Sync>(
    call: &mut Call<'_>,
    v: &'v [T],
    is_less: impl Fn(&'v T, &'v T) -> bool + Sync,
) -> Vec<usize> {
    // Checking the bounds would take as many instructions as a cheap comparison.
    // SAFETY: it gets only the indices of `v`, because a sort permutes them whatever `is_less` does.
    // `sort_consecutive` counts up from the first index of a part. That gives the same indices, because
    // nothing moves in an unsorted part before it is sorted.
    let element = move |index: usize| unsafe { v.get_unchecked(index) };
    let is_less = move |&a: &usize, &b: &usize| is_less(element(a), element(b));
    let order = Indices::<_, _, false>::new(is_less, |call, indices, is_less| {
        // The stable quicksort is the fastest, but a copy of many indices would exceed the stated memory.
        if call.threads_for(indices.len(), Grain::COMPARISONS) == 1 {
            if stable_bytes::<usize>(indices.len()) <= WORK_BYTES {
                return sort_through_copy(call, indices, is_less);
            } else if sort_consecutive(indices, is_less) == Attempt::Done {
                return;
            }
        }
        Compared(is_less).sort_by_plan(call, indices);
        // This is cheaper than making the index a part of the order, which would turn few values into many.
        for tie in indices.chunk_by_mut(|a, b| !is_less(a, b)).filter(|tie| tie.len() > 1) {
            let (tie, codec) = as_numbers::<_, IndexBits>(tie).expect("indices are numbers");
            numbers::sort(call, tie, codec);
        }
    });
    argsort(call, v.len(), &order)
}

/// `key` gives the key of each index below `len`.
pub(crate) fn by_key<K: RadixKey>(
    call: &mut Call<'_>,
    len: usize,
    key: impl Fn(usize) -> K + Sync,
) -> Vec<usize> {
    let is_less = |&a: &usize, &b: &usize| key(a).cmp_words(&key(b)).is_lt();
    let order = Indices::<_, _, true>::new(is_less, |call, indices, is_less| {
        if const { !matches!(K::WIDTH, KeyWidth::Bits(1..=64)) } {
            return keyed(&ByKey(|&index: &usize| key(index))).stable().sort_by_plan(call, indices);
        }
        // A part has not been touched, so its indices are consecutive.
        let (first, len) = (indices[0], indices.len());
        let word = |offset| key(first + offset).word(0);
        let mut task = Task::alone(
            len,
            Cost::of::<usize>(Key::Index, Stability::Stable),
            call.tuning().cache_bytes(),
        );
        task.machine.threads = call.threads_for(len, task.cost.grain());
        match task.decide(|| sample::of_numbers(len, word)) {
            Plan::Quicksort => sort_through_copy(call, indices, is_less),
            plan => {
                let mut words = vec![0; len];
                fill(call, &mut words, word);
                by_words(call, plan, indices, words);
            }
        }
    });
    argsort(call, len, &order)
}

/// Sorts consecutive `indices` by their `words`, as `plan` says.
#[inline]
fn by_words(call: &mut Call<'_>, plan: Plan, indices: &mut [usize], mut words: Vec<u64>) {
    let (first, mask) = (indices[0], (words.len() as u64).next_power_of_two() - 1);
    if let Plan::RadixStep(_) = plan {
        return keyed(&ByKey(|&index: &usize| words[index - first]))
            .stable()
            .sort_by_plan(call, indices);
    } else if plan == Plan::Tally && order_by_tally(&mut words, first, indices) == Attempt::Done {
        return;
    }
    let packing = Packing::new(ips_leaf::key_range(Isa::best(), &words, |word| word), 0, mask);
    let mut entries = vec![0; words.len()];
    fill(call, &mut entries, |offset| packing.pack(words[offset], offset as u64));
    numbers::sort(call, &mut entries, Codec::identity());
    if !packing.is_exact {
        let word = |entry: &u64| words[(entry & mask) as usize];
        for tie in entries.chunk_by_mut(|a, b| a ^ b <= mask).filter(|tie| tie.len() > 1) {
            sort(call, tie, &keyed(&ByKey(|entry: &u64| (word(entry), *entry))));
        }
    }
    fill(call, indices, |rank| first + (entries[rank] & mask) as usize);
}
