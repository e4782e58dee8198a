//! Radix steps and leaves for records whose width is known only at run time.

use crate::radix_map::{RadixMap, StepKeys, Unfit};
use crate::thresholds::{LeafLen, radix_ranges};
use core::cmp::Ordering;
use core::ops::Range;
use ips_classify::KeyWidth;
use ips_classify::internal::{WordTables, common_prefix_len, padded_word};
use ips_core::internal::{
    BATCH_LEN, Engine, Input, OutOfScratch, Phase, RawSlice, RecordClassifier, Rng, Splitters,
    Stability, StepInfo, read_ahead,
};
use ips_core::{BucketState, Scratch};
use ips_leaf::{Difference, Words};

/// The most splitters of a step that compares.
const MAX_SPLITTERS: usize = 127;

/// The layout of some records.
#[derive(Clone, Debug)]
pub struct Records {
    /// The bytes of a record, at least one.
    pub width: usize,
    /// The bytes of a record that are its key, at least one.
    pub key: Range<usize>,
}

impl Records {
    /// The key of record `index` in `bytes`.
    #[inline(always)]
    pub fn key<'a>(&self, bytes: &'a [u8], index: usize) -> &'a [u8] {
        &bytes[index * self.width..][self.key.clone()]
    }

    /// Exchanges two records.
    pub fn swap(&self, bytes: &mut [u8], a: usize, b: usize) {
        if let Ok([a, b]) =
            bytes.get_disjoint_mut([a, b].map(|index| index * self.width..(index + 1) * self.width))
        {
            a.swap_with_slice(b);
        }
    }

    fn num_words(&self) -> usize {
        self.key.len().div_ceil(8)
    }

    /// A function that gives word `index` of the key of a record in `bytes`. It reads eight bytes wherever
    /// the slice has them, and clears those that are not the key's.
    #[inline(always)]
    fn words(&self, bytes: &[u8], index: usize) -> impl Fn(usize) -> u64 {
        let (width, offset) = (self.width, self.key.start + 8 * index);
        let mask = !u64::MAX.unbounded_shr(8 * self.key.end.saturating_sub(offset).min(8) as u32);
        move |record| {
            let start = record * width + offset;
            read_ahead(bytes.as_ptr().wrapping_add(start));
            let whole = bytes.get(start..start + 8).and_then(<[u8]>::first_chunk);
            mask & whole.map_or_else(|| padded_word(bytes, start), |word| u64::from_be_bytes(*word))
        }
    }

    /// Sorts `bytes`, whose keys agree before word `prefix`, in cache.
    pub fn sort_leaf(
        &self,
        bytes: &mut [u8],
        prefix: usize,
        scratch: Scratch<'_>,
    ) -> Result<(), OutOfScratch> {
        let slice = RawSlice::of_records(bytes, self.width);
        // SAFETY: the records are borrowed exclusively, and read only through the words.
        unsafe {
            ips_leaf::sort_by_words(
                slice,
                &WordsOf { records: self, slice },
                prefix,
                Stability::Unstable,
                scratch,
            )
        }
    }

    /// Makes a step on `bytes`, as `RadixSteps` does on elements.
    pub fn step(&self, bytes: &mut [u8], engine: &mut dyn Engine, info: StepInfo) {
        let (len, leaf) =
            (bytes.len() / self.width, LeafLen::of_records::<()>(self.width, info.cache_bytes));
        let mut scratch = engine.values_and_scratch().1;
        let is_leaf = info.threads == 1 && len <= leaf.most;
        let phase = Phase::BaseCase.enter_if(is_leaf);
        if info.prefix >= self.num_words()
            || is_leaf && self.sort_leaf(bytes, info.prefix, scratch.reborrow()).is_ok()
        {
            return engine.mark_sorted();
        }
        drop(phase);
        let (room, mut tables) = (scratch.remaining(), WordTables::EMPTY);
        let words = &WordsOf { records: self, slice: RawSlice::of_records(bytes, self.width) };
        let keys = StepKeys {
            words,
            width: KeyWidth::Bits(self.key.len().saturating_mul(8)),
            len,
            prefix: info.prefix,
        };
        match RadixMap::fit(
            &keys,
            radix_ranges(len, leaf, info.threads),
            info.max_buckets,
            scratch,
            &mut tables,
        ) {
            Ok(map) => {
                let classify =
                    &|bytes: &[u8], buckets: &mut [usize]| self.classify(&map, bytes, buckets);
                let classifier =
                    RecordClassifier { width: self.width, buckets: map.num_buckets(), classify };
                let no_splitters = Splitters { len: 0, bucket_of: &|_| 0 };
                engine.partition(Input::of_records(bytes, &classifier), no_splitters, &|bucket| {
                    map.state(bucket, Some(self.num_words()))
                });
            }
            Err(Unfit::LongTies) => {
                // The splitters wait in scratch while they join their buckets.
                let splitters =
                    (room / 2 / self.width).min((info.max_buckets - 1) / 2).clamp(1, MAX_SPLITTERS);
                self.compare_with_sample(bytes, splitters, engine);
            }
            Err(Unfit::OutOfScratch) => {}
        }
    }

    fn classify(&self, map: &RadixMap<'_>, bytes: &[u8], buckets: &mut [usize]) {
        let (mut words, word) = ([0; BATCH_LEN], self.words(bytes, map.skipped.end));
        let words = &mut words[..buckets.len()];
        words.iter_mut().enumerate().for_each(|(record, place)| *place = word(record));
        map.apply(words, buckets);
        if !map.skipped.is_empty() {
            for (record, bucket) in buckets.iter_mut().enumerate() {
                *bucket =
                    map.outer_bucket(|index| self.words(bytes, index)(record)).unwrap_or(*bucket);
            }
        }
    }

    /// A step of the samplesort, with a bucket for the equals of each of `count` splitters.
    fn compare_with_sample(&self, bytes: &mut [u8], count: usize, engine: &mut dyn Engine) {
        for (front, position) in Rng::positions(bytes.len() / self.width, count).enumerate() {
            self.swap(bytes, front, position);
        }
        let (sample, rest) = bytes.split_at_mut(count * self.width);
        let keys = &mut [&[][..]; MAX_SPLITTERS][..count];
        keys.iter_mut().enumerate().for_each(|(index, key)| *key = self.key(sample, index));
        keys.sort_unstable();
        let bucket_of = |key: &[u8]| {
            keys.binary_search(&key).map_or_else(|above| 2 * above, |equal| 2 * equal + 1)
        };
        let classify = &|bytes: &[u8], buckets: &mut [usize]| {
            for (record, bucket) in buckets.iter_mut().enumerate() {
                *bucket = bucket_of(self.key(bytes, record));
            }
        };
        engine.partition(
            Input::of_records(
                rest,
                &RecordClassifier { width: self.width, buckets: 2 * count + 1, classify },
            ),
            Splitters { len: count, bucket_of: &|splitter| bucket_of(self.key(sample, splitter)) },
            &|bucket| if bucket % 2 == 1 { BucketState::Finished } else { BucketState::Unsorted },
        );
    }
}

/// It holds no reference, because `sort_by_words` moves the records after its last call of it.
struct WordsOf<'a> {
    records: &'a Records,
    slice: RawSlice,
}

impl WordsOf<'_> {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        // SAFETY: it was made from a borrow of these bytes, which do not change during a method.
        unsafe {
            core::slice::from_raw_parts(self.slice.at(0), self.slice.len() * self.slice.size())
        }
    }

    fn key(&self, position: usize) -> &[u8] {
        self.records.key(self.bytes(), position)
    }
}

impl Words for WordsOf<'_> {
    fn fixed_words(&self) -> Option<usize> {
        Some(self.records.num_words())
    }

    fn num_words(&self, _: usize) -> usize {
        self.records.num_words()
    }

    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]) {
        let word = self.records.words(self.bytes(), index);
        entries.iter().zip(words).for_each(|(entry, place)| *place = word((entry & mask) as usize));
    }

    fn compare(
        &self,
        reference: usize,
        index: usize,
        entries: &[u64],
        mask: u64,
        note: &mut dyn FnMut(Difference),
    ) {
        let rest = |position| self.key(position).get(8 * index..).unwrap_or_default();
        for key in entries.iter().map(|entry| rest((entry & mask) as usize)) {
            let common = common_prefix_len(key, rest(reference));
            note(match key.get(common).cmp(&rest(reference).get(common)) {
                Ordering::Less => Difference::Less(index + common / 8),
                Ordering::Equal => Difference::Equal,
                Ordering::Greater => Difference::Greater(index + common / 8),
            });
        }
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        self.key(a) < self.key(b)
    }
}
