//! The order of a slice as indices, with ties in index order.
//!
//! The indices start in their own order, so this is a stable sort of them: runs are merged as in
//! `ps4o`. The parts between runs are sorted in place, in a way that puts ties back in order.

pub(crate) mod groups;
mod one_word;
pub(crate) mod ranking;

use crate::call::SortCall;
use crate::numbers;
use crate::order::Order;
use crate::orders::compared::Compared;
use crate::orders::keyed::keyed;
use crate::orders::stable::{sort_on_stack, sort_through_copy};
use crate::sort::sort_directed;
use crate::update::update;
use alloc::vec;
use ips_classify::internal::ByKey;
use ips_classify::{KeyWidth, RadixKey};
use ips_core::RowIndex;
use ips_core::internal::Stability;
use ips_leaf::sort_consecutive;
use ips_numbers::{Width, as_numbers};
use ips_plan::{Cost, Grain, IndexPlan, Key, RankingPlan};
use ips_runs::Ties;
use one_word::OneWordKeys;

/// An order of elements, as an argsort needs it.
///
/// # Safety
/// [`sort`](Self::sort) asks only for the elements of the indices that it was given, and only permutes those indices.
pub unsafe trait Ranker<'v, T: 'v>: Sync {
    /// How many indices are worth a thread.
    const GRAIN: Grain;

    /// The order.
    fn is_less(&self, a: &'v T, b: &'v T) -> bool;

    /// Sorts `indices`, which count up by one, by the `element` of each.
    fn sort<I: RowIndex>(
        &self,
        call: &mut SortCall<'_>,
        indices: &mut [I],
        element: impl Fn(usize) -> &'v T + Sync,
    );
}

/// An order of indices, and a sort that leaves the indices of ties ascending. `HAS_WORDS` says whether the keys
/// are radix keys.
struct Indices<F, S, const HAS_WORDS: bool> {
    is_less: F,
    sort_part: S,
}

impl<F, S, const HAS_WORDS: bool> Indices<F, S, HAS_WORDS> {
    fn new<I>(is_less: F, sort_part: S) -> Self
    where
        F: Fn(&I, &I) -> bool,
        S: Fn(&mut SortCall<'_>, &mut [I], &F),
    {
        Self { is_less, sort_part }
    }
}

impl<I: RowIndex, F, S, const HAS_WORDS: bool> Order<I> for Indices<F, S, HAS_WORDS>
where
    F: Fn(&I, &I) -> bool + Sync,
    S: Fn(&mut SortCall<'_>, &mut [I], &F) + Sync,
{
    const COST: Cost = Cost::of::<I>(
        if HAS_WORDS { Key::Index } else { Key::ComparatorWithState },
        Stability::Stable,
    );
    const TIES: Ties = Ties::Kept;

    fn is_less(&self) -> &(impl Fn(&I, &I) -> bool + Sync) {
        &self.is_less
    }

    fn sort_short(&self, indices: &mut [I]) {
        sort_on_stack(indices, &self.is_less);
    }

    fn sort_by_plan(&self, call: &mut SortCall<'_>, indices: &mut [I]) {
        (self.sort_part)(call, indices, &self.is_less);
    }
}

/// By a comparator.
pub(crate) struct ByComparison<F>(pub(crate) F);

// SAFETY: a sort permutes the indices whatever the comparator does. `sort_consecutive` counts up from the first index of
// a part, which gives the same indices, because nothing moves in an unsorted part before it is sorted.
unsafe impl<'v, T: Sync + 'v, F: Fn(&'v T, &'v T) -> bool + Sync> Ranker<'v, T>
    for ByComparison<F>
{
    const GRAIN: Grain = Grain::COMPARISONS;

    #[inline(always)]
    fn is_less(&self, a: &'v T, b: &'v T) -> bool {
        self.0(a, b)
    }

    #[inline]
    fn sort<I: RowIndex>(
        &self,
        call: &mut SortCall<'_>,
        indices: &mut [I],
        element: impl Fn(usize) -> &'v T + Sync,
    ) {
        let is_less = move |a: &I, b: &I| self.0(element(a.position()), element(b.position()));
        let order = Indices::<_, _, false>::new(is_less, |call, indices: &mut [I], is_less| {
            let cost = Cost::of::<I>(Key::ComparatorWithState, Stability::Stable);
            let task = call.task(indices.len(), cost);
            match task.of_compared_indices(indices[0].position()) {
                RankingPlan::Quicksort => sort_through_copy(call, indices, is_less),
                RankingPlan::QuicksortOfHalves => sort_consecutive(indices, is_less),
                RankingPlan::UnstableSort => sort_and_order_ties(call, indices, is_less),
            }
        });
        sort_directed(call, indices, &order);
    }
}

/// This is cheaper than making the index a part of the order, which would turn few values into many.
fn sort_and_order_ties<I: RowIndex>(
    call: &mut SortCall<'_>,
    indices: &mut [I],
    is_less: &(impl Fn(&I, &I) -> bool + Sync),
) {
    fn sort_as<I, K: Width>(call: &mut SortCall<'_>, indices: &mut [I]) {
        let (indices, codec) = as_numbers::<I, K>(indices).expect("indices are numbers");
        numbers::sort(call, indices, codec);
    }
    Compared(is_less).sort_by_plan(call, indices);
    for tie in indices.chunk_by_mut(|a, b| !is_less(a, b)).filter(|tie| tie.len() > 1) {
        if const { size_of::<I>() == size_of::<u32>() } {
            sort_as::<I, u32>(call, tie);
        } else {
            sort_as::<I, u64>(call, tie);
        }
    }
}

/// By the radix keys that a function makes.
pub(crate) struct ByRadix<F>(pub(crate) F);

// SAFETY: the sorts permute the indices whatever the keys are. An offset is below the length of its part, whose indices
// are consecutive, and packing keeps it whole in the low bits of its entry.
unsafe impl<'v, T: Sync + 'v, K: RadixKey, F: Fn(&'v T) -> K + Sync> Ranker<'v, T> for ByRadix<F> {
    const GRAIN: Grain = Grain::KEYS;

    #[inline(always)]
    fn is_less(&self, a: &'v T, b: &'v T) -> bool {
        self.0(a).cmp_words(&self.0(b)).is_lt()
    }

    #[inline]
    fn sort<I: RowIndex>(
        &self,
        call: &mut SortCall<'_>,
        indices: &mut [I],
        element: impl Fn(usize) -> &'v T + Sync,
    ) {
        let key = |index: usize| self.0(element(index));
        let is_less = |a: &I, b: &I| key(a.position()).cmp_words(&key(b.position())).is_lt();
        let order = Indices::<_, _, true>::new(is_less, |call, indices: &mut [I], is_less| {
            if const { !matches!(K::WIDTH, KeyWidth::Bits(1..=64)) } {
                return keyed(&ByKey(|index: &I| key(index.position())))
                    .stable()
                    .sort_by_plan(call, indices);
            }
            // A part has not been touched, so its indices are consecutive.
            let first = indices[0].position();
            let len = indices.len();
            let spare_bits =
                const { if let KeyWidth::Bits(bits @ 1..=64) = K::WIDTH { 64 - bits } else { 0 } };
            let word = |offset| key(first + offset).word(0) >> spare_bits;
            let read_words = |call: &mut SortCall<'_>| {
                let mut words = vec![0; len];
                update(call, &mut words, |offset, place| *place = word(offset));
                OneWordKeys { words, word: &word }
            };
            let task = call.task(len, Cost::of::<I>(Key::Index, Stability::Stable));
            match task.of_indices(&|| ips_numbers::profile(len, word)) {
                IndexPlan::Packed => read_words(call).sort_packed(call, indices),
                IndexPlan::Tally => read_words(call).tally(call, indices),
                IndexPlan::RadixSort => read_words(call).radix_sort(call, indices),
                IndexPlan::Quicksort => sort_through_copy(call, indices, is_less),
            }
        });
        sort_directed(call, indices, &order);
    }
}
