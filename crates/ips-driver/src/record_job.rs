//! Radix steps and leaves for records whose width is known only at run time.

use crate::bits;
use crate::radix_map::{RadixMap, StepKeys};
use crate::radix_step::{self, Progress};
use core::cmp::Ordering;
use core::ops::Range;
use ips_classify::KeyWidth;
use ips_classify::internal::{Difference, Words, common_prefix_len, padded_word};
use ips_core::internal::{
    Attempt, BATCH_LEN, Engine, Input, RawSlice, RecordClassifier, Rng, Splitters, Stability,
    StepInfo, read_ahead,
};
use ips_core::{BucketState, Scratch};
use ips_partition::internal::Resources;
use ips_recursion::{Job, Outcome, Rows, record_step};
use ips_strategy::sizes::TINY_BUCKET_LEN;
use ips_strategy::{Cost, Key};

/// The most splitters of a step that compares.
const MAX_SPLITTERS: usize = 127;

/// The layout of some records.
#[derive(Clone, Debug)]
pub(crate) struct Records {
    /// The bytes of a record, at least one.
    pub(crate) width: usize,
    /// The bytes of a record that are its key, at least one.
    pub(crate) key: Range<usize>,
}

impl Records {
    /// The key of record `index` in `bytes`.
    #[inline(always)]
    pub(crate) fn key<'a>(&self, bytes: &'a [u8], index: usize) -> &'a [u8] {
        &bytes[index * self.width..][self.key.clone()]
    }

    /// Exchanges two records.
    pub(crate) fn swap(&self, bytes: &mut [u8], a: usize, b: usize) {
        if let Ok([a, b]) =
            bytes.get_disjoint_mut([a, b].map(|index| index * self.width..(index + 1) * self.width))
        {
            a.swap_with_slice(b);
        }
    }

    fn num_words(&self) -> usize {
        self.key.len().div_ceil(8)
    }

    /// A function that gives word `index` of the key of a record in `bytes`. It reads nothing but the key, because the
    /// rest of a record may be padding that was never written.
    #[inline(always)]
    fn words(&self, bytes: &[u8], index: usize) -> impl Fn(usize) -> u64 {
        move |record| {
            let key = self.key(bytes, record);
            read_ahead(key.as_ptr().wrapping_add(8 * index));
            padded_word(key, 8 * index)
        }
    }

    /// Runs the plan for `bytes`.
    fn run(&self, bytes: &mut [u8], engine: &mut dyn Engine, info: StepInfo) {
        let (scratch, slice) =
            (engine.values_and_scratch().1, RawSlice::of_records(bytes, self.width));
        let (words, width) =
            (&WordsOf { records: self, slice }, KeyWidth::Bits(self.key.len().saturating_mul(8)));
        // No quicksort moves records, so they count as values that move with their keys.
        let cost =
            Cost { value_bytes: self.width, ..Cost::of::<()>(Key::Words, Stability::Unstable) };
        let mut tables = None;
        let (keys, room) =
            (StepKeys { words, width, slice, prefix: info.prefix }, scratch.remaining());
        // SAFETY: the records are borrowed exclusively, and read only through the words.
        match unsafe { radix_step::start(&keys, cost, info, scratch, &mut tables) } {
            Progress::Sorted => engine.mark_sorted(),
            Progress::Declined => {}
            Progress::Map(map) => {
                let classify =
                    &|bytes: &[u8], buckets: &mut [usize]| self.classify(&map, bytes, buckets);
                let classifier =
                    RecordClassifier { width: self.width, buckets: map.num_buckets(), classify };
                let no_splitters = Splitters { len: 0, bucket_of: &|_| 0 };
                engine.partition(Input::of_records(bytes, &classifier), no_splitters, &|bucket| {
                    map.state(bucket, Some(self.num_words()))
                });
            }
            Progress::Tree(_) => {
                // The splitters wait in scratch while they join their buckets.
                let splitters =
                    (room / 2 / self.width).min((info.max_buckets - 1) / 2).clamp(1, MAX_SPLITTERS);
                self.compare_with_sample(bytes, splitters, engine);
            }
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

impl Job<u8> for Records {
    const SHORT_LEN: usize = TINY_BUCKET_LEN;

    fn stride(&self) -> usize {
        self.width
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, u8>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        // SAFETY: `run` partitions all of the bytes that it gets, as records of this width.
        unsafe {
            record_step(rows.elements, self.width, info, resources, |bytes, engine| {
                self.run(bytes, engine, info)
            })
        }
    }

    fn finish(&self, Rows { elements: bytes, .. }: Rows<'_, u8>, scratch: Scratch<'_>) {
        let slice = RawSlice::of_records(bytes, self.width);
        let words = &WordsOf { records: self, slice };
        // SAFETY: the records are borrowed exclusively, and read only through the words.
        let packed = unsafe { bits::sort_packed(slice, words, 0, Stability::Unstable, scratch) };
        if packed == Attempt::Declined {
            let is_less = |bytes: &[u8], a, b| self.key(bytes, a) < self.key(bytes, b);
            ips_leaf::heapsort_by_position(slice.len(), bytes, is_less, |bytes, a, b| {
                self.swap(bytes, a, b)
            });
        }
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
