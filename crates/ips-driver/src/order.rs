//! The ways to order elements, each with its fastest sort for every stage of the path.

use crate::sort::{Borders, recurse};
use ips_classify::RadixKey;
use ips_core::Strategy;
use ips_core::internal::{NO_ALLOC_LEN, Stability, Stateless, Values, looks_indirect};
use ips_leaf::Front;
use ips_partition::internal::{Call, Grain};
use ips_recursion::StrategyJob;
use ips_runs::{ChunkSort, RunOrder, SortCost};
use ips_strategy::thresholds::{
    COSTLY_KEY_WORDS, DIRECT_QUICKSORT_LEN, RECORD_SORT_COST, comparison_sort_cost,
    is_quicksort_leaf, min_chunked_len,
};
use ips_strategy::{Keys, RadixSteps, TreeSteps};

/// An order of elements.
pub trait Order<T>: RunOrder<T> {
    /// Sorts up to `TINY_LEN` elements.
    #[inline(always)]
    fn sort_tiny(&self, v: &mut [T]) {
        ips_leaf::insertion_sort(v, self.is_less());
    }

    /// The longest slice for `sort_short`.
    #[inline]
    fn short_len(&self, _call: &Call<'_>) -> usize {
        NO_ALLOC_LEN
    }

    /// Sorts without allocating.
    #[inline]
    fn sort_short(&self, v: &mut [T]) {
        ips_leaf::sort(v, self.is_less());
    }

    /// What `sort_by_steps` costs on `len` elements.
    fn cost(&self, len: usize) -> SortCost;

    /// Sorts elements that have no useful order yet.
    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [T]);

    /// Partitions `v` around `pivot`, and returns the length of the front.
    #[inline]
    fn partition(&self, v: &mut [T], pivot: &T, front: Front) -> usize {
        ips_leaf::partition(v, pivot, front, self.is_less())
    }

    /// The same, for a pivot that leaves nearly all elements behind it.
    #[inline]
    fn partition_lopsided(&self, v: &mut [T], pivot: &T, front: Front) -> usize {
        ips_leaf::partition_lopsided(v, pivot, front, self.is_less())
    }
}

/// How many elements are worth a thread of a sort by comparator. Only the elements count, because programs may
/// rely on a short sort of numbers to stay on their thread, whatever the comparator captures.
pub(crate) const fn comparison_grain<T>() -> Grain {
    if ips_leaf::looks_cheap::<T, ()>() { Grain::COMPARISONS } else { Grain::COSTLY }
}

/// Whether the comparator `F` seems to read memory outside the elements, such as a table that it captures.
pub(crate) const fn reads_elsewhere<T, F>() -> bool {
    looks_indirect::<T>() || size_of::<F>() > 0
}

/// By a comparator.
pub(crate) struct Compared<F>(pub(crate) F);

impl<T, F: Fn(&T, &T) -> bool + Sync> RunOrder<T> for Compared<F> {
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0
    }

    fn is_indirect(&self) -> bool {
        reads_elsewhere::<T, F>()
    }

    fn chunk_sort(&self) -> Option<ChunkSort<Self, T>> {
        Some(ChunkSort {
            min_len: min_chunked_len::<T, F>(),
            sort: |order, v| ips_leaf::sort(v, &order.0),
        })
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T> for Compared<F> {
    fn cost(&self, len: usize) -> SortCost {
        SortCost { quarter_merges: comparison_sort_cost(len), grain: comparison_grain::<T>() }
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [T]) {
        let (tuning, grain) = (call.tuning(), comparison_grain::<T>());
        let strategy = TreeSteps { is_less: &self.0, tree_use: tuning.space.into() };
        if v.len() <= DIRECT_QUICKSORT_LEN
            && call.threads_for(v.len(), grain) == 1
            && is_quicksort_leaf::<T>(v.len(), tuning.cache_bytes(), strategy.tree_use)
        {
            return ips_leaf::sort(v, &self.0);
        }
        recurse(call, &StrategyJob::new(&strategy, &self.0), v.into(), grain, Borders::Strict);
    }
}

/// What a sort by keys or by a user's strategy is taken to cost.
const RECORD_COST: SortCost = SortCost { quarter_merges: RECORD_SORT_COST, grain: Grain::KEYS };

/// By radix keys.
pub(crate) struct Keyed<'a, K, F> {
    pub(crate) keys: &'a K,
    pub(crate) is_less: F,
}

/// The order of `keys`.
#[inline]
pub(crate) fn keyed<T, K: Keys<T>>(keys: &K) -> Keyed<'_, K, impl Fn(&T, &T) -> bool + Sync> {
    Keyed { keys, is_less: |a: &T, b: &T| keys.is_less(a, b) }
}

/// The same for `keys` without state. Its comparator then has none either, which tells the leaves that
/// comparisons are cheap.
#[inline]
pub(crate) fn keyed_without_state<T, K: Keys<T>>(
    keys: &K,
) -> Keyed<'_, K, impl Fn(&T, &T) -> bool + Sync> {
    let stateless = Stateless::new(keys);
    let is_less = move |a: &T, b: &T| stateless.get().is_less(a, b);
    Keyed { keys, is_less }
}

impl<T, K: Sync, F: Fn(&T, &T) -> bool + Sync> RunOrder<T> for Keyed<'_, K, F> {
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.is_less
    }
}

impl<T: Send + Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync> Order<T> for Keyed<'_, K, F> {
    fn sort_short(&self, v: &mut [T]) {
        if self.keys.prefers_comparisons(v) {
            ips_leaf::sort(v, &self.is_less);
        } else {
            self.keys.sort_on_stack(v, Values::NONE, Stability::Unstable);
        }
    }

    fn cost(&self, _: usize) -> SortCost {
        SortCost { grain: grain_of::<T, K>(), ..RECORD_COST }
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [T]) {
        let strategy = RadixSteps { keys: self.keys, is_less: &self.is_less };
        let is_costly = K::ARE_LONG
            && call.threads_for(v.len(), Grain::COSTLY) > 1
            && self.keys.with_key(&v[v.len() / 2], RadixKey::num_words) >= COSTLY_KEY_WORDS;
        recurse(
            call,
            &StrategyJob::new(&strategy, &self.is_less),
            v.into(),
            if is_costly { Grain::COSTLY } else { grain_of::<T, K>() },
            Borders::Unknown,
        );
    }
}

/// Keys of several words take about as much time as comparisons do, so fewer of them are worth a thread.
pub(crate) fn grain_of<T, K: Keys<T>>() -> Grain {
    if matches!(K::FIXED_WORDS, Some(..=1)) { Grain::KEYS } else { Grain::COMPARISONS }
}

/// By a user's strategy, whose order is `is_less`.
pub(crate) struct Custom<'a, S, F> {
    pub(crate) strategy: &'a S,
    pub(crate) is_less: F,
}

impl<T, S: Sync, F: Fn(&T, &T) -> bool + Sync> RunOrder<T> for Custom<'_, S, F> {
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.is_less
    }
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T>
    for Custom<'_, S, F>
{
    fn cost(&self, _: usize) -> SortCost {
        RECORD_COST
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [T]) {
        recurse(
            call,
            &StrategyJob::new(self.strategy, &self.is_less),
            v.into(),
            RECORD_COST.grain,
            Borders::Unknown,
        );
    }
}
