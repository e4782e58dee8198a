//! The order of a slice as indices, with ties in index order.
//!
//! The indices start in their own order, so this is a stable sort of them: runs are merged as in
//! `ps4o`. The parts between runs are sorted in place, in a way that puts ties back in order.

use crate::order::{Compared, Order, keyed};
use crate::sort::{sort, sort_directed};
use crate::stable::{sort_on_stack, sort_through_copy};
use crate::stable_keys::StableKeyed;
use alloc::{vec, vec::Vec};
use ips_classify::{KeyWidth, RadixKey};
use ips_core::internal::{Attempt, WORK_BYTES};
use ips_leaf::{order_by_groups, sort_consecutive, stable_bytes};
use ips_partition::internal::{Call, Grain};
use ips_runs::{ChunkSort, RunOrder, SortCost, Ties};
use ips_simd::Isa;
use ips_strategy::thresholds::{
    RECORD_SORT_COST, STABLE_SHORT_LEN, counts_groups, has_dominant_word, min_chunked_len,
    stable_sort_cost,
};
use ips_strategy::{ByKey, Numbers};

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

/// An order of indices, and a sort that leaves the indices of ties ascending.
struct Indices<F, S> {
    is_less: F,
    cost: SortCost,
    sort_part: S,
}

impl<F, S: Fn(&mut Call<'_>, &mut [usize], &F)> Indices<F, S> {
    fn new(is_less: F, cost: SortCost, sort_part: S) -> Self {
        Self { is_less, cost, sort_part }
    }
}

impl<F: Fn(&usize, &usize) -> bool + Sync, S: Sync> RunOrder<usize> for Indices<F, S> {
    const TIES: Ties = Ties::Kept;

    fn is_less(&self) -> &(impl Fn(&usize, &usize) -> bool + Sync) {
        &self.is_less
    }

    fn chunk_sort(&self) -> Option<ChunkSort<Self, usize>> {
        self.is_indirect().then_some(ChunkSort {
            min_len: min_chunked_len::<usize, F>(),
            sort: |order, indices| sort_on_stack(indices, &order.is_less),
        })
    }

    fn is_indirect(&self) -> bool {
        self.cost.grain == Grain::COMPARISONS
    }
}

impl<F: Fn(&usize, &usize) -> bool + Sync, S: Fn(&mut Call<'_>, &mut [usize], &F) + Sync>
    Order<usize> for Indices<F, S>
{
    fn short_len(&self, _: &Call<'_>) -> usize {
        STABLE_SHORT_LEN
    }

    fn sort_short(&self, indices: &mut [usize]) {
        sort_on_stack(indices, &self.is_less);
    }

    fn cost(&self, _: usize) -> SortCost {
        self.cost
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, indices: &mut [usize]) {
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
    let cost = SortCost { quarter_merges: stable_sort_cost(v.len()), grain: Grain::COMPARISONS };
    argsort(
        call,
        v.len(),
        &Indices::new(is_less, cost, |call, indices, is_less| {
            if call.threads_for(indices.len(), Grain::COMPARISONS) == 1 {
                if stable_bytes::<usize>(indices.len()) <= WORK_BYTES {
                    return sort_through_copy(call, indices, is_less);
                } else if sort_consecutive(indices, is_less) == Attempt::Sorted {
                    return;
                }
            }
            // A copy of the indices would exceed the stated memory.
            Compared(is_less).sort_by_steps(call, indices);
            order_ties(call, indices, is_less);
        }),
    )
}

/// Sorts the indices of each tie in `indices`, which are in the order of `is_less`. That is cheaper
/// than making the index a part of the order, which would turn few distinct values into many.
fn order_ties(
    call: &mut Call<'_>,
    indices: &mut [usize],
    is_less: &impl Fn(&usize, &usize) -> bool,
) {
    for tie in indices.chunk_by_mut(|a, b| !is_less(a, b)).filter(|tie| tie.len() > 1) {
        sort_numbers(call, tie);
    }
}

fn sort_numbers<X>(call: &mut Call<'_>, numbers: &mut [X]) {
    crate::numbers::sort(call, Numbers::of(numbers).expect("indices and entries are numbers"));
}

/// `key` gives the key of each index below `len`.
pub(crate) fn by_key<K: RadixKey>(
    call: &mut Call<'_>,
    len: usize,
    key: impl Fn(usize) -> K + Sync,
) -> Vec<usize> {
    let is_less = |&a: &usize, &b: &usize| key(a).cmp_words(&key(b)).is_lt();
    let grain =
        if matches!(K::WIDTH, KeyWidth::Variable) { Grain::COMPARISONS } else { Grain::KEYS };
    let cost = SortCost { quarter_merges: RECORD_SORT_COST, grain };
    argsort(
        call,
        len,
        &Indices::new(is_less, cost, |call, indices, is_less| {
            let KeyWidth::Bits(bits @ ..=64) = K::WIDTH else {
                let keys = ByKey(|&index: &usize| key(index));
                return StableKeyed(keyed(&keys)).sort_by_steps(call, indices);
            };
            // A part has not been touched, so its indices are consecutive.
            let (first, len) = (indices[0], indices.len());
            let word = |offset| if bits > 0 { key(first + offset).word(0) } else { 0 };
            let threads = call.threads_for(len, grain);
            if threads == 1 && has_dominant_word(len, word) {
                return sort_through_copy(call, indices, is_less);
            }
            let mut words = vec![0; len];
            fill(call, &mut words, word);
            if !counts_groups(threads)
                || order_by_groups(&mut words, first, indices) == Attempt::Declined
            {
                by_words(call, indices, &words);
            }
        }),
    )
}

/// Sorts consecutive `indices` by their `words`. The leading varying bits of a word and its offset
/// make one number, so that the vector kernels do nearly all the work.
fn by_words(call: &mut Call<'_>, indices: &mut [usize], words: &[u64]) {
    let (first, mask) = (indices[0], (words.len() as u64).next_power_of_two() - 1);
    let (low, high) = ips_leaf::key_range(Isa::best(), words, |word| word);
    let shift = (high - low).leading_zeros();
    let mut entries = vec![0; words.len()];
    fill(call, &mut entries, |offset| {
        (words[offset] - low).unbounded_shl(shift) & !mask | offset as u64
    });
    sort_numbers(call, &mut entries);
    if shift < mask.count_ones() {
        let word = |entry: &u64| words[(entry & mask) as usize];
        for tie in entries.chunk_by_mut(|a, b| a ^ b <= mask).filter(|tie| tie.len() > 1) {
            sort(call, tie, &keyed(&ByKey(|entry: &u64| (word(entry), *entry))));
        }
    }
    fill(call, indices, |rank| first + (entries[rank] & mask) as usize);
}
