//! The map of a radix step, fitted to a sample of the first word in which the keys differ.

use core::ops::Range;
use ips_classify::KeyWidth;
use ips_classify::internal::{Difference, WordMap, WordTables, Words};
use ips_core::internal::{Phase, RawSlice, Rng};
use ips_core::{BucketState, Scratch};
use ips_simd::Isa;

/// The most words that a step checks one by one because its whole sample shares them. With more, the
/// comparisons of a tree step are faster, as they read at the speed of `memcmp`.
const MAX_SHARED_WORDS: usize = 32;

/// There is no map if most of the sample ties for this many words past the first that varies. A tree step costs about
/// as much as that many radix steps.
const LOOK_AHEAD_WORDS: usize = 5;

/// The keys of a step.
pub(crate) struct StepKeys<'a> {
    pub(crate) words: &'a dyn Words,
    pub(crate) width: KeyWidth,
    /// The memory of the elements.
    pub(crate) slice: RawSlice,
    /// They agree before this word.
    pub(crate) prefix: usize,
}

/// Why there is no map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfit {
    OutOfScratch,
    /// Most keys agree in many more words, so a step on one word would split off little.
    LongTies,
}

/// A map of one word of the keys.
///
/// Words that the whole sample shares before that one are only checked. The few keys that differ
/// in them go to an extra bucket at either end.
pub(crate) struct RadixMap<'a> {
    /// The indices of the shared words. The mapped word follows them.
    pub(crate) skipped: Range<usize>,
    pub(crate) shared: [u64; MAX_SHARED_WORDS],
    map: WordMap<'a>,
    isa: Isa,
}

/// The first word in which some of the sampled long keys differ from the one at `reference`.
fn first_varying_word(
    keys: &StepKeys<'_>,
    positions: &[u64],
    reference: usize,
    tied: &mut [u64],
) -> Result<usize, Unfit> {
    let end = keys.words.num_words(reference);
    let mut ends = tied.iter_mut();
    keys.words.compare(reference, keys.prefix, positions, u64::MAX, &mut |difference| {
        *ends.next().expect("one for each position") = match difference {
            Difference::Less(first) | Difference::Greater(first) => first as u64,
            Difference::Equal => end as u64,
        };
    });
    let first = tied.iter().fold(end.saturating_sub(1), |least, &end| least.min(end as usize));
    let long_ties =
        tied.iter().filter(|&&end| end as usize >= first.saturating_add(LOOK_AHEAD_WORDS)).count();
    if first.saturating_sub(keys.prefix) > MAX_SHARED_WORDS || long_ties > tied.len() / 2 {
        return Err(Unfit::LongTies);
    }
    Ok(first.max(keys.prefix))
}

impl<'a> RadixMap<'a> {
    /// A map with about `ranges` even buckets. Clearing the `tables` takes as long as sorting dozens of elements, so
    /// it is done only if the map needs them.
    pub(crate) fn fit(
        keys: &StepKeys<'_>,
        ranges: usize,
        max_buckets: usize,
        mut scratch: Scratch<'_>,
        tables: &'a mut Option<WordTables>,
    ) -> Result<Self, Unfit> {
        const OUTER_BUCKETS: usize = 2;
        let _phase = Phase::Sampling.enter();
        let ranges = ranges.min(max_buckets).min(WordMap::MAX_RANGES);
        let sample_len = WordMap::sample_len(ranges);
        // A step shorter than the sample gives each key several times.
        let mut draw = Rng::positions(keys.slice.len(), sample_len).cycle();
        let positions = scratch
            .take_with(sample_len, |_| draw.next().unwrap_or(0) as u64)
            .ok_or(Unfit::OutOfScratch)?;
        let sample = scratch.take_with(sample_len, |_| 0).ok_or(Unfit::OutOfScratch)?;

        let reference = &positions[sample_len / 2..][..1];
        let mut skipped = keys.prefix..keys.prefix;
        let mut shared = [0; MAX_SHARED_WORDS];
        let may_skip = max_buckets >= 4 * OUTER_BUCKETS;
        if keys.words.are_long() {
            let first = first_varying_word(keys, positions, reference[0] as usize, sample)?;
            skipped.end = if may_skip { first } else { keys.prefix };
        }
        loop {
            keys.words.read(skipped.end, positions, u64::MAX, sample);
            let has_next =
                !keys.words.are_long() && keys.words.fixed_words() > Some(skipped.end + 1);
            if !may_skip || !has_next || sample.iter().any(|&word| word != sample[0]) {
                break;
            }
            skipped.end += 1;
        }
        for (index, word) in skipped.clone().zip(shared.chunks_mut(1)) {
            keys.words.read(index, reference, u64::MAX, word);
        }

        ips_numbers::sort_sample(sample);
        let max_buckets = max_buckets - if skipped.is_empty() { 0 } else { OUTER_BUCKETS };
        let unused_bits = match keys.width {
            // A wrong key may claim more words than its width has, and must not overflow a shift.
            KeyWidth::Bits(bits) => ((64 * (skipped.end + 1)).saturating_sub(bits) % 64) as u32,
            KeyWidth::Variable => 0,
        };
        let map = match WordMap::dense(sample, unused_bits, max_buckets) {
            Some(map) => map,
            None => WordMap::fit(sample, ranges, max_buckets, tables.insert(WordTables::EMPTY)),
        };
        Ok(Self { map, skipped, shared, isa: Isa::best() })
    }

    /// The outer bucket of a key that differs in a shared word. `word` gives the words of the key.
    #[inline(always)]
    pub(crate) fn outer_bucket(&self, word: impl Fn(usize) -> u64) -> Option<usize> {
        let mut orders =
            self.skipped.clone().zip(&self.shared).map(|(index, shared)| word(index).cmp(shared));
        orders
            .find(|order| order.is_ne())
            .map(|order| if order.is_lt() { 0 } else { self.num_buckets() - 1 })
    }

    /// The bucket of the map's first.
    fn first_inner(&self) -> usize {
        usize::from(!self.skipped.is_empty())
    }

    pub(crate) fn num_buckets(&self) -> usize {
        self.map.num_buckets() + 2 * self.first_inner()
    }

    pub(crate) fn state(&self, bucket: usize, fixed_words: Option<usize>) -> BucketState {
        let inner = bucket.wrapping_sub(self.first_inner());
        let index = self.skipped.end;
        match fixed_words {
            _ if inner >= self.map.num_buckets() => BucketState::Unsorted,
            _ if self.map.single_word(inner).is_none() => BucketState::SharedPrefix(index),
            Some(words) if index + 1 == words => BucketState::Finished,
            _ => BucketState::SharedPrefix(index + 1),
        }
    }

    #[inline(never)]
    pub(crate) fn apply(&self, words: &[u64], buckets: &mut [usize]) {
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
    pub(crate) fn apply_one(&self, word: u64) -> usize {
        let mut bucket = [0];
        self.map.apply(&[word], &mut bucket);
        self.first_inner() + bucket[0]
    }
}
