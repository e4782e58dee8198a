//! The order of a slice as indices, with ties in index order.
//!
//! The indices start in their own order, so this is a stable sort of them: runs are merged as in
//! `ps4o`. The parts between runs are sorted in place, in a way that puts ties back in order.

use crate::order::{Compared, Order, keyed};
use crate::sort::sort;
use alloc::{vec, vec::Vec};
use ips_classify::{KeyWidth, RadixKey};
use ips_partition::internal::{Call, Grain};
use ips_runs::{RunOrder, SortCost, Ties};
use ips_strategy::thresholds::{RECORD_SORT_COST, comparison_sort_cost};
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

impl<F: Fn(&usize, &usize) -> bool + Sync, S: Sync> RunOrder<usize> for Indices<F, S> {
    const TIES: Ties = Ties::Kept;

    fn is_less(&self) -> &(impl Fn(&usize, &usize) -> bool + Sync) {
        &self.is_less
    }
}

impl<F: Fn(&usize, &usize) -> bool + Sync, S: Fn(&mut Call<'_>, &mut [usize]) + Sync> Order<usize>
    for Indices<F, S>
{
    fn short_len(&self, _: &Call<'_>) -> usize {
        0
    }

    fn sort_short(&self, _: &mut [usize]) {
        unreachable!("no slice counts as short")
    }

    fn cost(&self, _: usize) -> SortCost {
        self.cost
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, indices: &mut [usize]) {
        (self.sort_part)(call, indices);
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
    sort(call, &mut indices, order);
    indices
}

pub(crate) fn by_comparison<'v, T: Sync>(
    call: &mut Call<'_>,
    v: &'v [T],
    is_less: impl Fn(&'v T, &'v T) -> bool + Sync,
) -> Vec<usize> {
    let is_less = |&a: &usize, &b: &usize| is_less(&v[a], &v[b]);
    let sort_part = |call: &mut Call<'_>, indices: &mut [usize]| {
        Compared(is_less).sort_by_steps(call, indices);
        order_ties(call, indices, &is_less);
    };
    let cost =
        SortCost { quarter_merges: comparison_sort_cost(v.len()), grain: Grain::COMPARISONS };
    argsort(call, v.len(), &Indices { is_less, cost, sort_part })
}

/// Sorts the indices of each tie in `indices`, which are in the order of `is_less`. That is cheaper
/// than making the index a part of the order, which would turn few distinct values into many.
fn order_ties(
    call: &mut Call<'_>,
    indices: &mut [usize],
    is_less: &impl Fn(&usize, &usize) -> bool,
) {
    for tie in indices.chunk_by_mut(|a, b| !is_less(a, b)).filter(|tie| tie.len() > 1) {
        crate::numbers::sort(call, Numbers::of(tie).expect("an index is a number"));
    }
}

/// `key` gives the key of each index below `len`.
pub(crate) fn by_key<K: RadixKey>(
    call: &mut Call<'_>,
    len: usize,
    key: impl Fn(usize) -> K + Sync,
) -> Vec<usize> {
    let is_less = |&a: &usize, &b: &usize| key(a).cmp_words(&key(b)).is_lt();
    let sort_part = |call: &mut Call<'_>, indices: &mut [usize]| {
        if let KeyWidth::Bits(bits @ ..=64) = K::WIDTH {
            // A part has not been touched, so its indices are consecutive.
            let first = indices[0];
            by_word(call, indices, bits, &|call, entries| {
                fill(call, entries, |offset| [key(first + offset).word(0), offset as u64])
            });
        } else {
            let keys = ByKey(|&index: &usize| (key(index), index));
            keyed(&keys).sort_by_steps(call, indices);
        }
    };
    let grain =
        if matches!(K::WIDTH, KeyWidth::Variable) { Grain::COMPARISONS } else { Grain::KEYS };
    argsort(
        call,
        len,
        &Indices { is_less, cost: SortCost { quarter_merges: RECORD_SORT_COST, grain }, sort_part },
    )
}

/// The word of a key, and its position.
type Entry = [u64; 2];

/// Sorts consecutive `indices` by the keys of one word that `read` gives them.
fn by_word(
    call: &mut Call<'_>,
    indices: &mut [usize],
    bits: usize,
    read: &dyn Fn(&mut Call<'_>, &mut [Entry]),
) {
    let (first, mut entries) = (indices[0], vec![[0; 2]; indices.len()]);
    if bits > 0 {
        read(call, &mut entries);
        sort(call, &mut entries, &keyed(&ByKey(|entry: &Entry| *entry)));
        fill(call, indices, |rank| first + entries[rank][1] as usize);
    }
}
