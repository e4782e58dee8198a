//! The order of a slice as indices, with ties in index order.
//!
//! The indices start in their own order, so this is a stable sort of them: runs are merged as in
//! `ps4o`. The parts between runs are sorted in place, in a way that puts ties back in order.

pub(crate) mod groups;
pub(crate) mod ranking;

use crate::numbers;
use crate::order::Order;
use crate::orders::compared::Compared;
use crate::orders::keyed::keyed;
use crate::orders::stable::{sort_on_stack, sort_through_copy};
use crate::sort::{sort, sort_directed};
use crate::steps::sample;
use crate::update::update;
use alloc::{vec, vec::Vec};
use ips_classify::internal::ByKey;
use ips_classify::{KeyWidth, RadixKey};
use ips_core::RowIndex;
use ips_core::internal::{Attempt, Grain, Stability, WORK_BYTES};
use ips_leaf::{Packing, order_by_tally, sort_consecutive, stable_bytes};
use ips_partition::internal::Call;
use ips_plan::{Cost, Key, Plan, Task};
use ips_runs::Ties;
use ips_simd::{Codec, Isa, Width, as_numbers};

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
        call: &mut Call<'_>,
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
        S: Fn(&mut Call<'_>, &mut [I], &F),
    {
        Self { is_less, sort_part }
    }
}

impl<I: RowIndex, F, S, const HAS_WORDS: bool> Order<I> for Indices<F, S, HAS_WORDS>
where
    F: Fn(&I, &I) -> bool + Sync,
    S: Fn(&mut Call<'_>, &mut [I], &F) + Sync,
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

    fn sort_by_plan(&self, call: &mut Call<'_>, indices: &mut [I]) {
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
        call: &mut Call<'_>,
        indices: &mut [I],
        element: impl Fn(usize) -> &'v T + Sync,
    ) {
        let is_less = move |a: &I, b: &I| self.0(element(a.position()), element(b.position()));
        let order = Indices::<_, _, false>::new(is_less, |call, indices: &mut [I], is_less| {
            // The stable quicksort is the fastest, but a copy of many wide indices would exceed the stated memory.
            if call.threads_for(indices.len(), Self::GRAIN) == 1 {
                if size_of::<I>() == size_of::<u32>()
                    || stable_bytes::<I>(indices.len()) <= WORK_BYTES
                {
                    return sort_through_copy(call, indices, is_less);
                } else if sort_consecutive(indices, is_less) == Attempt::Done {
                    return;
                }
            }
            Compared(is_less).sort_by_plan(call, indices);
            // This is cheaper than making the index a part of the order, which would turn few values into many.
            for tie in indices.chunk_by_mut(|a, b| !is_less(a, b)).filter(|tie| tie.len() > 1) {
                if const { size_of::<I>() == size_of::<u32>() } {
                    sort_as::<I, u32>(call, tie);
                } else {
                    sort_as::<I, u64>(call, tie);
                }
            }
        });
        sort_directed(call, indices, &order);
    }
}

fn sort_as<I, K: Width>(call: &mut Call<'_>, indices: &mut [I]) {
    let (indices, codec) = as_numbers::<I, K>(indices).expect("indices are numbers");
    numbers::sort(call, indices, codec);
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
        call: &mut Call<'_>,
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
            let (first, len) = (indices[0].position(), indices.len());
            let spare_bits =
                const { if let KeyWidth::Bits(bits @ 1..=64) = K::WIDTH { 64 - bits } else { 0 } };
            let word = |offset| key(first + offset).word(0) >> spare_bits;
            let mut task = Task::alone(
                len,
                Cost::of::<I>(Key::Index, Stability::Stable),
                call.tuning().cache_bytes(),
            );
            task.machine.threads = call.threads_for(len, task.cost.grain());
            match task.decide(|| sample::of_numbers(len, word)) {
                Plan::Quicksort => sort_through_copy(call, indices, is_less),
                plan => {
                    let mut words = vec![0; len];
                    update(call, &mut words, |offset, place| *place = word(offset));
                    by_words(call, plan, indices, words, &word);
                }
            }
        });
        sort_directed(call, indices, &order);
    }
}

/// Sorts consecutive `indices` by their `words`, as `plan` says. `word` gives one of those again.
#[inline]
fn by_words<I: RowIndex>(
    call: &mut Call<'_>,
    plan: Plan,
    indices: &mut [I],
    mut words: Vec<u64>,
    word: &(dyn Fn(usize) -> u64 + Sync),
) {
    let (first, mask) = (indices[0].position(), (words.len() as u64).next_power_of_two() - 1);
    if let Plan::RadixStep(_) = plan {
        return keyed(&ByKey(|index: &I| words[index.position() - first]))
            .stable()
            .sort_by_plan(call, indices);
    } else if plan == Plan::Tally && order_by_tally(&mut words, first, indices) == Attempt::Done {
        return;
    }
    let packing = Packing::new(ips_leaf::key_range(Isa::best(), &words, |word| word), 0, mask);
    update(call, &mut words, |offset, word| *word = packing.pack(*word, offset as u64));
    let mut entries = words;
    numbers::sort(call, &mut entries, Codec::identity());
    if !packing.is_exact {
        let word = |entry: &u64| word((entry & mask) as usize);
        for tie in entries.chunk_by_mut(|a, b| a ^ b <= mask).filter(|tie| tie.len() > 1) {
            if !tie.iter().map(word).is_sorted() {
                sort(call, tie, &keyed(&ByKey(|entry: &u64| (word(entry), *entry))));
            }
        }
    }
    update(call, indices, |rank, index| {
        *index = I::from_position(first + (entries[rank] & mask) as usize)
    });
}
