//! IPS2Ra: a step maps one word of the keys to buckets.

use crate::bits;
use crate::steps::radix_map::{RadixMap, StepKeys, Unfit};
use crate::steps::{sample, tree_step};
use ips_classify::RadixKey;
use ips_classify::internal::{Keys, WordTables, with_words};
use ips_core::internal::{Attempt, BATCH_LEN, Phase, Stability, StepInfo, prefetch_pointees};
use ips_core::{Classifier, Scratch, Step};
use ips_plan::sizes::TreeShape;
use ips_plan::{Cost, Key, Plan, Task};

/// How far a plan has been run without knowing the type of the elements.
#[expect(clippy::large_enum_variant, reason = "there is one for each step, on the stack")]
pub(crate) enum Progress<'a> {
    Sorted,
    /// The elements are left to the quicksort.
    Declined,
    /// They are to be partitioned by this map.
    Map(RadixMap<'a>),
    /// They are to be partitioned by comparisons.
    Tree(TreeShape),
}

/// Plans the sort of `keys`, and runs a leaf or fits the map of a step.
///
/// # Safety
/// Nothing but the words of `keys` may use its elements and their values.
pub(crate) unsafe fn start<'a>(
    keys: &StepKeys<'_>,
    cost: Cost,
    info: StepInfo,
    scratch: Scratch<'_>,
    tables: &'a mut Option<WordTables>,
) -> Progress<'a> {
    let StepKeys { words, slice, prefix, .. } = *keys;
    if words.num_words(0) <= prefix {
        return Progress::Sorted;
    }
    let _serial = Phase::Serial.enter_if(info.threads > 1);
    let task = Task::in_step(slice.len(), cost, info);
    match task.decide(|| sample::of_words(slice.len(), words)) {
        Plan::Packed => {
            let _phase = Phase::BaseCase.enter();
            // SAFETY: the caller leaves the elements to the words.
            match unsafe { bits::sort_packed(slice, words, prefix, cost.stability, scratch) } {
                Attempt::Done => Progress::Sorted,
                Attempt::Declined => Progress::Declined,
            }
        }
        Plan::RadixStep(ranges) => {
            match RadixMap::fit(keys, ranges, info.max_buckets, scratch, tables) {
                Ok(map) => Progress::Map(map),
                Err(Unfit::LongTies) => {
                    Progress::Tree(TreeShape::new(task.len, task.len / ranges, task.machine))
                }
                Err(Unfit::OutOfScratch) => Progress::Declined,
            }
        }
        Plan::TreeStep(shape) => Progress::Tree(shape),
        _ => Progress::Declined,
    }
}

/// Runs the plan for the elements of `step`, whose `keys` have the order `is_less`.
pub(crate) fn run<T: Sync, K: Keys<T>>(
    mut step: Step<'_, T>,
    keys: &K,
    is_less: &(impl Fn(&T, &T) -> bool + Sync),
) {
    let info = step.info();
    // In a tuple, an unoptimised build would keep three copies of it on the stack.
    let mut tables = None;
    let (v, mut values, scratch) = step.rows_and_scratch();
    let cost = Cost {
        value_bytes: values.size(),
        ..Cost::of::<T>(const { Key::of_radix::<T, K>() }, info.stability)
    };
    let progress = with_words(keys, v, |slice, words| {
        let keys =
            StepKeys { words, width: K::WIDTH, slice: values.beside(slice), prefix: info.prefix };
        // SAFETY: the elements and their values are borrowed exclusively.
        unsafe { start(&keys, cost, info, scratch, &mut tables) }
    });
    // Drawing the sample of a tree would move keys without their values, or past their equals.
    let may_move_keys = cost.value_bytes == 0 && info.stability == Stability::Unstable;
    match progress {
        Progress::Sorted => step.mark_sorted(),
        Progress::Map(map) => partition(step, keys, &map),
        Progress::Tree(_) if !may_move_keys => {}
        // Keys of one word have no long ties.
        Progress::Tree(shape) if const { matches!(K::FIXED_WORDS, Some(..=1)) } => {
            tree_step::partition::<T, _, true>(step, is_less, shape)
        }
        Progress::Tree(shape) => tree_step::partition::<T, _, false>(step, is_less, shape),
        Progress::Declined => {}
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
        let (mut words, skipped) = ([0; BATCH_LEN], &self.map.skipped);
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
