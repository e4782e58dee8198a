//! The keys of a slice by position, with their type erased.

use crate::key::RadixKey;
use crate::source::{Keys, MAX_SHORT_WORDS};
use core::cmp::Ordering;
use core::marker::PhantomData;
use ips_core::internal::{RawSlice, looks_indirect, prefetch_pointees, read_ahead};

/// The scratch that the packed leaf needs per element, which is a word and an entry.
pub const PACKED_BYTES: usize = 2 * size_of::<u64>();

/// Where a key first differs from a reference key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// It is less, and this is the first word that differs.
    Less(usize),
    /// It does not differ.
    Equal,
    /// It is greater, and this is the first word that differs.
    Greater(usize),
}

impl From<Option<(usize, Ordering)>> for Difference {
    #[inline]
    fn from(first_differing_word: Option<(usize, Ordering)>) -> Self {
        match first_differing_word {
            Some((first, Ordering::Less)) => Self::Less(first),
            Some((first, _)) => Self::Greater(first),
            None => Self::Equal,
        }
    }
}

/// The radix keys of a slice. An *entry* names the element at position `entry & mask`.
pub trait Words {
    /// The number of words, if it is the same for all keys.
    fn fixed_words(&self) -> Option<usize>;
    /// The number of words of one key.
    fn num_words(&self, position: usize) -> usize;
    /// Writes word `index` of the key of each entry.
    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]);
    /// The same for entries that name all elements in their order.
    fn read_all(&self, index: usize, entries: &[u64], words: &mut [u64]) {
        self.read(index, entries, u64::MAX, words);
    }
    /// Tells `note` how the key of each entry differs from the one at `reference`. They all agree
    /// before word `index`. It is asked only for keys that are [`long`](Self::are_long).
    fn compare(
        &self,
        reference: usize,
        index: usize,
        entries: &[u64],
        mask: u64,
        note: &mut dyn FnMut(Difference),
    );
    /// The order of two keys.
    fn is_less(&self, a: usize, b: usize) -> bool;

    /// Whether the keys may have so many words that reading them one at a time is too slow.
    fn are_long(&self) -> bool {
        self.fixed_words().is_none_or(|words| words > MAX_SHORT_WORDS)
    }
}

/// Lends the memory of `v` and its keys to `body`. That may move the elements, but not during a method of the words.
#[inline]
pub fn with_words<T, R>(
    keys: &impl Keys<T>,
    v: &mut [T],
    body: impl FnOnce(RawSlice, &dyn Words) -> R,
) -> R {
    let slice = RawSlice::new(v);
    body(slice, &WordsOf { keys, slice, element: PhantomData })
}

/// It holds no reference, because the elements may move between the calls of its methods.
struct WordsOf<'a, T, K> {
    keys: &'a K,
    slice: RawSlice,
    element: PhantomData<&'a T>,
}

impl<T, K> WordsOf<'_, T, K> {
    #[inline(always)]
    fn elements(&self) -> &[T] {
        // SAFETY: it was made from a borrow of such elements, which do not move during a method.
        unsafe { core::slice::from_raw_parts(self.slice.at(0).cast(), self.slice.len()) }
    }

    /// The elements of `entries`. What they own is fetched ahead, so that the cache misses overlap.
    #[inline(always)]
    fn of_entries(&self, entries: &[u64], mask: u64) -> impl Iterator<Item = &T> {
        /// About as many misses as a core has under way at once.
        const POINTEES_AHEAD: usize = 16;
        let v = self.elements();
        let item = move |entry: &u64| &v[(entry & mask) as usize];
        let fetch = move |entry: &u64| prefetch_pointees(core::slice::from_ref(item(entry)));
        let mut ahead = entries.iter();
        if const { looks_indirect::<T>() } {
            ahead.by_ref().take(POINTEES_AHEAD).for_each(fetch);
        }
        entries.iter().map(move |entry| {
            if const { looks_indirect::<T>() } {
                ahead.next().into_iter().for_each(fetch);
            }
            // The first round goes through the elements in order, and finds them outside the cache.
            read_ahead(item(entry));
            item(entry)
        })
    }
}

impl<T, K: Keys<T>> Words for WordsOf<'_, T, K> {
    fn fixed_words(&self) -> Option<usize> {
        K::FIXED_WORDS
    }

    fn num_words(&self, position: usize) -> usize {
        K::FIXED_WORDS
            .unwrap_or_else(|| self.keys.with_key(&self.elements()[position], RadixKey::num_words))
    }

    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]) {
        for (item, word) in self.of_entries(entries, mask).zip(words) {
            *word = self.keys.word(item, index);
        }
    }

    fn read_all(&self, index: usize, entries: &[u64], words: &mut [u64]) {
        if const { looks_indirect::<T>() || K::ARE_LONG } {
            return self.read(index, entries, u64::MAX, words);
        }
        self.elements()
            .iter()
            .zip(words)
            .for_each(|(item, word)| *word = self.keys.word(item, index));
    }

    fn compare(
        &self,
        reference: usize,
        index: usize,
        entries: &[u64],
        mask: u64,
        note: &mut dyn FnMut(Difference),
    ) {
        if const { K::ARE_LONG } {
            let own = &self.elements()[reference];
            self.keys.with_key(own, |reference| {
                for item in self.of_entries(entries, mask) {
                    note(if core::ptr::eq(item, own) {
                        Difference::Equal
                    } else {
                        self.keys
                            .with_key(item, |key| key.first_differing_word(reference, index))
                            .into()
                    });
                }
            });
        }
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        self.keys.is_less(&self.elements()[a], &self.elements()[b])
    }
}
