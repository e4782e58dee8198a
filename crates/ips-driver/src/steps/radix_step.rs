//! IPS2Ra: a step maps one word of the keys to buckets.

use crate::steps::radix_map::{RadixMap, StepKeys, Unfit};
use crate::steps::{sample, tree_step};
use ips_classify::RadixKey;
use ips_classify::internal::{Keys, WordTables, with_words};
use ips_core::internal::{BATCH_LEN, OutOfScratch, Phase, StepInfo, Values, prefetch_pointees};
use ips_core::{Classifier, Scratch, Step};
use ips_plan::sizes::TreeShape;
use ips_plan::{Cost, Key, KeyPlan, Task};

/// What is left of a [`KeyPlan`] once all is done that needs no knowledge of the elements' type.
#[expect(clippy::large_enum_variant, reason = "there is one for each step, on the stack")]
pub(crate) enum Remainder<'a> {
    /// Nothing, because the elements are sorted.
    Nothing,
    /// The quicksort.
    Quicksort,
    /// A partition by this map.
    Map(RadixMap<'a>),
    /// A partition by comparisons, because one key dominates or most keys tie for many more words.
    Tree(TreeShape),
}

/// Plans the sort of `keys`, and runs the packed leaf or fits the map of a step.
///
/// # Safety
/// Nothing but the words of `keys` may use its elements and their values.
pub(crate) unsafe fn start_erased<'a>(
    keys: &StepKeys<'_>,
    cost: Cost,
    info: StepInfo,
    scratch: Scratch<'_>,
    tables: &'a mut Option<WordTables>,
) -> Result<Remainder<'a>, OutOfScratch> {
    let StepKeys { words, slice, prefix, .. } = *keys;
    if words.num_words(0) <= prefix {
        return Ok(Remainder::Nothing);
    }
    let _serial = Phase::Serial.enter_if(info.threads > 1);
    let task = Task::in_step(slice.len(), cost, info);
    match task.by_key(&|| sample::of_words(slice.len(), words)) {
        KeyPlan::Packed => {
            let _phase = Phase::BaseCase.enter();
            // SAFETY: the caller leaves the elements to the words.
            unsafe { ips_leaf::sort_by_words(slice, words, prefix, cost.stability, scratch)? };
            Ok(Remainder::Nothing)
        }
        KeyPlan::RadixStep(ranges) => {
            match RadixMap::fit(keys, ranges, info.max_buckets, scratch, tables) {
                Ok(map) => Ok(Remainder::Map(map)),
                Err(Unfit::LongTies) => {
                    Ok(Remainder::Tree(TreeShape::new(task.len, task.len / ranges, task.machine)))
                }
                Err(Unfit::OutOfScratch) => Err(OutOfScratch),
            }
        }
        KeyPlan::SharingStep(shape) => Ok(Remainder::Tree(shape)),
        KeyPlan::Quicksort => Ok(Remainder::Quicksort),
    }
}

/// The same for the elements `v` and their `values`. The `tables` lie outside, because an unoptimised build would keep
/// several copies of a result that held them on the stack.
#[inline]
pub(crate) fn start<'a, T, K: Keys<T>>(
    keys: &K,
    v: &mut [T],
    mut values: Values<'_>,
    info: StepInfo,
    scratch: Scratch<'_>,
    tables: &'a mut Option<WordTables>,
) -> Result<Remainder<'a>, OutOfScratch> {
    let cost = Cost::of::<T>(const { Key::of_radix::<T, K>() }, info.stability);
    let cost = Cost { value_bytes: values.size(), ..cost };
    with_words(keys, v, |slice, words| {
        let slice = values.beside(slice);
        let keys = StepKeys { words, width: K::WIDTH, slice, prefix: info.prefix };
        // SAFETY: the elements and their values are borrowed exclusively.
        unsafe { start_erased(&keys, cost, info, scratch, tables) }
    })
}

/// Ends `step` by partitioning with a tree, in the order `is_less` of the keys `K`. Its sample moves elements, so it
/// suits neither a stable sort nor one with values.
pub(crate) fn partition_by_tree<T: Sync, K: Keys<T>>(
    step: Step<'_, T>,
    is_less: &(impl Fn(&T, &T) -> bool + Sync),
    shape: TreeShape,
) {
    // Keys of one word have no long ties, so their trees only share the work.
    if const { matches!(K::FIXED_WORDS, Some(..=1)) } {
        tree_step::partition::<T, _, true>(step, is_less, shape);
    } else {
        tree_step::partition::<T, _, false>(step, is_less, shape);
    }
}

/// Ends `step` by partitioning with `map`.
pub(crate) fn partition<T, K: Keys<T>>(step: Step<'_, T>, keys: &K, map: &RadixMap<'_>) {
    step.partition(&WordClassifier { keys, map }, |bucket| map.state(bucket, K::FIXED_WORDS));
}

struct WordClassifier<'a, K> {
    keys: &'a K,
    map: &'a RadixMap<'a>,
}

impl<K> WordClassifier<'_, K> {
    /// The mapped word of `item`, or the outer bucket that it goes to.
    #[inline(always)]
    fn word<T>(&self, item: &T) -> Result<u64, usize>
    where
        K: Keys<T>,
    {
        if const { matches!(K::FIXED_WORDS, Some(..=1)) } {
            return Ok(self.keys.word(item, 0));
        }
        self.keys.with_key(item, |key| {
            self.map
                .outer_bucket(|index| key.word(index))
                .map_or_else(|| Ok(key.word(self.map.skipped.end)), Err)
        })
    }
}

impl<T, K: Keys<T>> Classifier<T> for WordClassifier<'_, K> {
    fn num_buckets(&self) -> usize {
        self.map.num_buckets()
    }

    #[inline(never)]
    fn classify(&self, item: &T) -> usize {
        self.word(item).map_or_else(|outer| outer, |word| self.map.apply_one(word))
    }

    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        let mut words = [0; BATCH_LEN];
        let skipped = &self.map.skipped;
        for (items, buckets) in items.chunks(BATCH_LEN).zip(buckets.chunks_mut(BATCH_LEN)) {
            prefetch_pointees(items);
            let all_have = |(index, shared): (usize, &u64)| {
                // One pass per word is the fastest check, unless each pass builds the keys again.
                !K::ARE_BUILT
                    && self
                        .keys
                        .words(items, index, &mut words)
                        .iter()
                        .fold(0, |differing, word| differing | (word ^ shared))
                        == 0
            };
            if const { matches!(K::FIXED_WORDS, Some(..=1)) }
                || skipped.clone().zip(&self.map.shared).all(all_have)
            {
                self.map.apply(self.keys.words(items, skipped.end, &mut words), buckets);
            } else {
                items.iter().zip(buckets).for_each(|(item, bucket)| *bucket = self.classify(item));
            }
        }
    }
}
