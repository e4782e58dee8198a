//! The radix sort of records.

use super::compared::ComparedRecords;
use crate::steps::radix_map::{RadixMap, StepKeys};
use crate::steps::radix_step::{self, Remainder};
use crate::steps::recurse::as_leaf;
use core::cmp::Ordering;
use ips_classify::internal::{Difference, Words};
use ips_classify::{KeyWidth, RecordKey, RecordOrder};
use ips_core::Scratch;
use ips_core::internal::{
    BATCH_LEN, Engine, Input, OutOfScratch, RawSlice, RecordClassifier, Splitters, Stability,
    StepInfo, read_ahead,
};
use ips_leaf::Records;
use ips_partition::internal::Resources;
use ips_plan::sizes::TINY_BUCKET_LEN;
use ips_plan::{Cost, Key};
use ips_recursion::{Job, Outcome, Rows, record_step};

/// Records of `width` bytes, by their `key`.
pub(super) struct KeyedRecords<'a, K> {
    pub(super) width: usize,
    pub(super) key: &'a K,
}

impl<K: RecordKey> RecordOrder for KeyedRecords<'_, K> {
    #[inline]
    fn is_less(&self, a: &[u8], b: &[u8]) -> bool {
        matches!(self.key.first_differing_word(a, b, 0), Some((_, Ordering::Less)))
    }
}

impl<K: RecordKey> KeyedRecords<'_, K> {
    /// Partitions all of `bytes` by `map`.
    fn radix_step(&self, bytes: &mut [u8], map: &RadixMap<'_>, engine: &mut dyn Engine) {
        let classify = &|bytes: &[u8], buckets: &mut [usize]| self.classify(map, bytes, buckets);
        let classifier =
            RecordClassifier { width: self.width, buckets: map.num_buckets(), classify };
        let no_splitters = Splitters { len: 0, bucket_of: &|_| 0 };
        engine.partition(Input::of_records(bytes, &classifier), no_splitters, &|bucket| {
            map.state(bucket, Some(self.key.num_words()))
        });
    }

    fn classify(&self, map: &RadixMap<'_>, records: &[u8], buckets: &mut [usize]) {
        let words = &mut [0; BATCH_LEN][..buckets.len()];
        let all_have = |(index, &shared): (usize, &u64)| {
            self.key.words(records, self.width, index, words);
            words.iter().all(|&word| word == shared)
        };
        let have_prefix = map.skipped.clone().zip(&map.shared).all(all_have);
        self.key.words(records, self.width, map.skipped.end, words);
        map.apply(words, buckets);
        if !have_prefix {
            for (record, bucket) in records.chunks_exact(self.width).zip(buckets) {
                *bucket = map.outer_bucket(|index| self.key.word(record, index)).unwrap_or(*bucket);
            }
        }
    }
}

impl<K: RecordKey> Job<u8> for KeyedRecords<'_, K> {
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
        let width = self.width;
        let slice = RawSlice::of_records(rows.elements, width);
        let keys = StepKeys {
            words: &WordsOf { records: self, slice },
            width: KeyWidth::Bits(self.key.bits()),
            slice,
            prefix: info.prefix,
        };
        let cost = Cost::of_records(width, Key::RecordKey);
        let scratch = resources.scratch.reborrow();
        let mut tables = None;
        // SAFETY: the records are borrowed exclusively, and read only through the words.
        match unsafe { radix_step::start_erased(&keys, cost, info, scratch, &mut tables) } {
            Ok(Remainder::Nothing) => Outcome::Sorted,
            Ok(Remainder::Quicksort) => as_leaf(self, rows, resources.scratch.reborrow()),
            // SAFETY: the step partitions all of the bytes that it gets, as records of this width.
            Ok(Remainder::Map(ref map)) => unsafe {
                record_step(rows.elements, width, info, resources, |bytes, engine| {
                    self.radix_step(bytes, map, engine)
                })
            },
            // SAFETY: this step partitions all of its bytes as such records too.
            Ok(Remainder::Tree(shape)) => unsafe {
                record_step(rows.elements, width, info, resources, |bytes, engine| {
                    ComparedRecords { width, order: self }.tree_step(bytes, shape, info, engine)
                })
            },
            Err(OutOfScratch) => Outcome::Declined,
        }
    }

    fn finish(&self, Rows { elements: bytes, .. }: Rows<'_, u8>, scratch: Scratch<'_>) {
        let slice = RawSlice::of_records(bytes, self.width);
        let words = &WordsOf { records: self, slice };
        // SAFETY: the records are borrowed exclusively, and read only through the words.
        let packed =
            unsafe { ips_leaf::sort_by_words(slice, words, 0, Stability::Unstable, scratch) };
        if packed.is_err() {
            Records::new(bytes, self.width).sort(self);
        }
    }
}

/// It holds no reference, because `sort_by_words` moves the records after its last call of it.
struct WordsOf<'a, K> {
    records: &'a KeyedRecords<'a, K>,
    slice: RawSlice,
}

impl<K> WordsOf<'_, K> {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        let len = self.slice.len() * self.slice.size();
        // SAFETY: it was made from a borrow of these bytes, which do not change during a method.
        unsafe { core::slice::from_raw_parts(self.slice.at(0), len) }
    }

    #[inline(always)]
    fn record(&self, position: usize) -> &[u8] {
        &self.bytes()[position * self.slice.size()..][..self.slice.size()]
    }
}

impl<K: RecordKey> Words for WordsOf<'_, K> {
    fn fixed_words(&self) -> Option<usize> {
        Some(self.records.key.num_words())
    }

    fn num_words(&self, _: usize) -> usize {
        self.records.key.num_words()
    }

    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]) {
        for (entry, word) in entries.iter().zip(words) {
            let record = self.record((entry & mask) as usize);
            read_ahead(record.as_ptr());
            *word = self.records.key.word(record, index);
        }
    }

    fn read_all(&self, index: usize, _: &[u64], words: &mut [u64]) {
        self.records.key.words(self.bytes(), self.slice.size(), index, words);
    }

    fn compare(
        &self,
        reference: usize,
        index: usize,
        entries: &[u64],
        mask: u64,
        note: &mut dyn FnMut(Difference),
    ) {
        let reference = self.record(reference);
        for record in entries.iter().map(|entry| self.record((entry & mask) as usize)) {
            note(self.records.key.first_differing_word(record, reference, index).into());
        }
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        RecordOrder::is_less(self.records, self.record(a), self.record(b))
    }
}
