//! The keys of a slice as [`Words`], which is how the leaf and the sampling read them.

use crate::Keys;
use core::marker::PhantomData;
use ips_classify::RadixKey;
use ips_core::Scratch;
use ips_core::internal::{
    OutOfScratch, RawSlice, Stability, Values, looks_indirect, prefetch_pointees, read_ahead,
};
use ips_leaf::{Difference, Words};

/// Lends the keys of `v` to `read`.
#[inline]
pub(crate) fn with_words<T, R>(
    keys: &impl Keys<T>,
    v: &mut [T],
    read: impl FnOnce(&dyn Words) -> R,
) -> R {
    read(&WordsOf { keys, slice: RawSlice::new(v), element: PhantomData })
}

/// Sorts `v`, whose keys agree before word `index`, through packed entries.
pub(crate) fn sort_packed<T>(
    keys: &impl Keys<T>,
    v: &mut [T],
    mut values: Values<'_>,
    index: usize,
    stability: Stability,
    scratch: Scratch<'_>,
) -> Result<(), OutOfScratch> {
    let slice = RawSlice::new(v);
    let words = WordsOf { keys, slice, element: PhantomData };
    // SAFETY: the elements and values are borrowed exclusively, and read only through the words.
    unsafe { ips_leaf::sort_by_words(values.beside(slice), &words, index, stability, scratch) }
}

/// It holds no reference, because `sort_by_words` moves the elements after its last call of it.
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
                let difference = |order| match order {
                    Some((first, core::cmp::Ordering::Less)) => Difference::Less(first),
                    Some((first, _)) => Difference::Greater(first),
                    None => Difference::Equal,
                };
                for item in self.of_entries(entries, mask) {
                    note(if core::ptr::eq(item, own) {
                        Difference::Equal
                    } else {
                        difference(
                            self.keys
                                .with_key(item, |key| key.first_differing_word(reference, index)),
                        )
                    });
                }
            });
        }
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        self.keys.is_less(&self.elements()[a], &self.elements()[b])
    }
}
