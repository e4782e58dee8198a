//! IPS2Ra: each step maps one word of the keys to buckets.

use crate::radix_map::{RadixMap, StepKeys, Unfit};
use crate::thresholds::{self, RADIX_SHORT_LEN, Repeats};
use crate::words::with_words;
use crate::{Keys, tree};

use ips_classify::RadixKey;
use ips_classify::internal::WordTables;
use ips_core::internal::{BATCH_LEN, Phase, Stability, prefetch_pointees};
use ips_core::{Classifier, Step, Strategy};

/// The steps of a radix sort by `keys`, whose order is `is_less`.
pub struct RadixSteps<'a, K, F> {
    /// The key of each element.
    pub keys: &'a K,
    /// Their order.
    pub is_less: &'a F,
}

impl<T: Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync> Strategy<T> for RadixSteps<'_, K, F> {
    const SHORT_LEN: usize = RADIX_SHORT_LEN;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.is_less)(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        let (keys, prefix, cache_bytes) = (self.keys, step.prefix(), step.cache_bytes());
        let (threads, max_buckets, stability) =
            (step.threads(), step.max_buckets(), step.stability());
        let (v, values, scratch) = step.rows_and_scratch();
        let (len, has_values, leaf) =
            (v.len(), values.size() > 0, keys.leaf_len(values.size(), cache_bytes));
        if K::FIXED_WORDS.unwrap_or_else(|| keys.with_key(&v[0], RadixKey::num_words)) <= prefix {
            return step.mark_sorted();
        }

        // How long a leaf may be depends on what a step would cost, which only a sample tells.
        // Clearing the tables takes as long as sorting dozens of elements, so only a step does it.
        let mut tables;
        let mut map = None;
        if threads > 1 || len > leaf.most {
            let _serial = Phase::Serial.enter_if(threads > 1);
            // The stable quicksort takes one thread, and neither quicksort moves values.
            let has_quicksort = !has_values && (stability == Stability::Unstable || threads == 1);
            if !(has_quicksort && keys.skips_step(v, threads)) {
                let ranges = thresholds::radix_ranges(len, leaf, threads);
                tables = WordTables::EMPTY;
                map = Some(with_words(keys, v, |words| {
                    let keys = StepKeys { words, width: K::WIDTH, len, prefix };
                    RadixMap::fit(&keys, ranges, max_buckets, scratch, &mut tables)
                }));
            } else if threads > 1 || !K::LEAF_IS_QUICKSORT {
                return;
            }
        }
        let is_leaf = match &map {
            Some(Ok(map)) => threads == 1 && len <= leaf.most_before(map.map.lookup()),
            Some(Err(_)) => false,
            None => true,
        };
        if is_leaf {
            let _phase = Phase::BaseCase.enter();
            let (v, values, scratch) = step.rows_and_scratch();
            if !has_values && keys.prefers_comparisons(v) {
                return;
            }
            if keys.sort_leaf(v, values, prefix, cache_bytes, stability, scratch).is_ok() {
                return step.mark_sorted();
            }
        }
        match map {
            Some(Ok(map)) => {
                step.partition(&WordClassifier { keys, map: &map }, |bucket| {
                    map.state(bucket, K::FIXED_WORDS)
                });
            }
            // Drawing the tree's sample would move keys without their values, or past their equals.
            Some(Err(Unfit::LongTies))
                if const { K::ARE_LONG } && !has_values && stability == Stability::Unstable =>
            {
                tree::partition(step, self.is_less, leaf.ideal, Repeats::Partition);
            }
            _ => {}
        }
    }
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
