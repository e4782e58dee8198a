//! IPS2Ra: a map fitted to a sample of the first word in which the keys differ.

use super::{Keys, LeafLen};
use core::cmp::Ordering;
use core::ops::Range;
use ips_classify::KeyWidth;
use ips_classify::internal::{WordMap, WordTables};
use ips_core::internal::{BATCH_LEN, Phase, Rng, prefetch_pointees};
use ips_core::{BucketState, Classifier, Scratch, Step, Strategy};
use ips_simd::Isa;

/// The most words that one step skips because its whole sample shares them.
const MAX_SHARED_WORDS: usize = 64;
/// Fewer buckets make consecutive elements wait for the same counter.
const MIN_RANGES: usize = 16;
/// Buckets per thread, at least, so that the threads finish together.
const RANGES_PER_THREAD: usize = 16;
/// Up to this many buckets, a pass is about as fast as with few.
const FAST_RANGES: usize = 512;

pub(crate) struct RadixStrategy<'a, K>(pub(crate) &'a K);

impl<T, K: Keys<T>> Strategy<T> for RadixStrategy<'_, K> {
    const SHORT_LEN: usize = 8;

    #[inline(always)]
    fn is_less(&self, a: &T, b: &T) -> bool {
        self.0.is_less(a, b)
    }

    fn step(&self, mut step: Step<'_, T>) {
        let (keys, prefix, cache_bytes) = (self.0, step.prefix(), step.cache_bytes());
        let leaf = keys.leaf_len(cache_bytes);
        let (threads, max_buckets) = (step.threads(), step.max_buckets());
        let sort_as_leaf = |step: &mut Step<'_, T>, most: usize| {
            let (v, scratch) = step.elements_and_scratch();
            (threads == 1 && v.len() <= most).then_some(())?;
            let _phase = Phase::BaseCase.enter();
            keys.sort_leaf(v, prefix, cache_bytes, scratch)
        };
        if keys.num_words(&step.elements()[0]) <= prefix
            || sort_as_leaf(&mut step, leaf.most).is_some()
        {
            return step.mark_sorted();
        }

        let (v, scratch) = step.elements_and_scratch();
        let sample = Sample {
            width: K::WIDTH,
            len: v.len(),
            word: &|position, index| keys.word(&v[position], index),
            num_words: &|position| keys.num_words(&v[position]),
        };
        let ranges = ranges(v.len(), leaf, threads);
        let mut tables = WordTables::EMPTY;
        let serial = Phase::Serial.enter_if(threads > 1);
        let Some(fit) = Fit::new(&sample, prefix, ranges, max_buckets, scratch, &mut tables) else {
            return;
        };
        drop(serial);
        if sort_as_leaf(&mut step, leaf.most_before(fit.map.lookup())).is_some() {
            return step.mark_sorted();
        }
        step.partition(&WordClassifier { keys, fit: &fit }, |bucket| {
            fit.state(bucket, K::fixed_words())
        });
    }
}

/// The number of even buckets to aim for: leaves in one step if they fit, or else two alike steps.
fn ranges(len: usize, leaf: LeafLen, threads: usize) -> usize {
    let wanted = len.div_ceil(leaf.ideal.max(1));
    // Leave room for buckets that turn out larger than the mean.
    let needed = len.div_ceil((leaf.most * 7 / 8).max(1));
    let ranges = if needed <= WordMap::MAX_RANGES {
        wanted.min(FAST_RANGES).max(needed)
    } else {
        (2 * wanted.isqrt()).min(FAST_RANGES)
    };
    ranges.max(MIN_RANGES).max(RANGES_PER_THREAD * threads)
}

/// The keys of a step, by position.
struct Sample<'a> {
    width: KeyWidth,
    len: usize,
    word: &'a dyn Fn(usize, usize) -> u64,
    num_words: &'a dyn Fn(usize) -> usize,
}

/// A map of one word of the keys.
///
/// Words that the whole sample shares before that one are only checked. The few keys that differ
/// in them go to an extra bucket at either end.
struct Fit<'a> {
    /// The indices of the shared words. The mapped word follows them.
    skipped: Range<usize>,
    shared: [u64; MAX_SHARED_WORDS],
    map: WordMap<'a>,
    isa: Isa,
}

impl<'a> Fit<'a> {
    fn new(
        keys: &Sample<'_>,
        prefix: usize,
        ranges: usize,
        max_buckets: usize,
        mut scratch: Scratch<'_>,
        tables: &'a mut WordTables,
    ) -> Option<Self> {
        const OUTER_BUCKETS: usize = 2;
        let _phase = Phase::Sampling.enter();
        let ranges = ranges.min(max_buckets).min(WordMap::MAX_RANGES);
        let sample = scratch.take_with(WordMap::sample_len(ranges), |_| 0)?;
        let (mut skipped, mut shared) = (prefix..prefix, [0; MAX_SHARED_WORDS]);
        // A step shorter than the sample gives each key several times.
        let positions = Rng::positions(keys.len, sample.len()).cycle();
        let first = positions.clone().next()?;
        loop {
            sample
                .iter_mut()
                .zip(positions.clone())
                .for_each(|(word, position)| *word = (keys.word)(position, skipped.end));
            let can_skip = skipped.len() < MAX_SHARED_WORDS
                && max_buckets >= 4 * OUTER_BUCKETS
                && skipped.end + 1 < (keys.num_words)(first);
            if !can_skip || sample.iter().any(|&word| word != sample[0]) {
                break;
            }
            shared[skipped.len()] = sample[0];
            skipped.end += 1;
        }
        let isa = Isa::best();
        isa.kernels_64().sort(sample);
        let max_buckets = max_buckets - if skipped.is_empty() { 0 } else { OUTER_BUCKETS };
        let unused_bits = match keys.width {
            // A wrong key may claim more words than its width has, and must not overflow a shift.
            KeyWidth::Bits(bits) => ((64 * (skipped.end + 1)).saturating_sub(bits) % 64) as u32,
            KeyWidth::Variable => 0,
        };
        let map = match WordMap::dense(sample, unused_bits, max_buckets) {
            Some(map) => map,
            None => WordMap::fit(sample, ranges, max_buckets, tables),
        };
        Some(Self { map, skipped, shared, isa })
    }

    /// The bucket of the map's first.
    fn first_inner(&self) -> usize {
        usize::from(!self.skipped.is_empty())
    }

    fn num_buckets(&self) -> usize {
        self.map.num_buckets() + 2 * self.first_inner()
    }

    fn state(&self, bucket: usize, fixed_words: Option<usize>) -> BucketState {
        let (inner, index) = (bucket.wrapping_sub(self.first_inner()), self.skipped.end);
        match fixed_words {
            _ if inner >= self.map.num_buckets() => BucketState::Unsorted,
            _ if self.map.single_word(inner).is_none() => BucketState::SharedPrefix(index),
            Some(words) if index + 1 == words => BucketState::Finished,
            _ => BucketState::SharedPrefix(index + 1),
        }
    }

    #[inline(never)]
    fn apply(&self, words: &[u64], buckets: &mut [usize]) {
        self.isa.vectorize(
            #[inline(always)]
            || {
                self.map.apply(words, buckets);
                if self.first_inner() > 0 {
                    buckets.iter_mut().for_each(|bucket| *bucket += 1);
                }
            },
        );
    }

    #[inline(never)]
    fn apply_one(&self, word: u64) -> usize {
        let mut bucket = [0];
        self.map.apply(&[word], &mut bucket);
        self.first_inner() + bucket[0]
    }
}

struct WordClassifier<'a, K> {
    keys: &'a K,
    fit: &'a Fit<'a>,
}

impl<T, K: Keys<T>> Classifier<T> for WordClassifier<'_, K> {
    fn num_buckets(&self) -> usize {
        self.fit.num_buckets()
    }

    #[inline(never)]
    fn classify(&self, item: &T) -> usize {
        for (index, shared) in self.fit.skipped.clone().zip(&self.fit.shared) {
            match self.keys.word(item, index).cmp(shared) {
                Ordering::Less => return 0,
                Ordering::Equal => {}
                Ordering::Greater => return self.fit.num_buckets() - 1,
            }
        }
        self.fit.apply_one(self.keys.word(item, self.fit.skipped.end))
    }

    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        let mut words = [0; BATCH_LEN];
        for (items, buckets) in items.chunks(BATCH_LEN).zip(buckets.chunks_mut(BATCH_LEN)) {
            prefetch_pointees(items);
            let mut shared = self.fit.skipped.clone().zip(&self.fit.shared);
            let mut all_have = |(index, &shared): (usize, &u64)| {
                self.keys
                    .words(items, index, &mut words)
                    .iter()
                    .fold(0, |differing, word| differing | (word ^ shared))
                    == 0
            };
            if const { matches!(K::WIDTH, KeyWidth::Bits(..=64)) } || shared.all(&mut all_have) {
                self.fit.apply(self.keys.words(items, self.fit.skipped.end, &mut words), buckets);
            } else {
                items.iter().zip(buckets).for_each(|(item, bucket)| *bucket = self.classify(item));
            }
        }
    }
}
