//! The in-cache radix sort of elements that are more than their keys.
//!
//! The leading varying bits of each key are packed with the element's position into one `u64`, and
//! those entries are sorted as plain integers. Only entries that tie look at further bits. The
//! elements move once, at the end.

use crate::counting::counting_sort;
use crate::gather::gather;
use crate::keys::sort_keys;
use ips_core::Scratch;
use ips_core::internal::RawSlice;
use ips_simd::{Isa, Kernels};

/// The scratch that [`sort_by_words`] needs per element, beside a little for counters.
pub const PACKED_BYTES: usize = 16;
/// A tie of up to this many is settled by comparing whole keys.
const COMPARED_LEN: usize = 4;
/// The most words that one search for a shared prefix looks at, which bounds its wasted work.
const MAX_SKIP: usize = 64;

/// The keys of a slice, by position.
pub trait Words {
    /// Writes word `index` of element `entry & mask` for each of `entries`.
    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]);
    /// The number of words, if it is the same for all elements.
    fn fixed_words(&self) -> Option<usize>;
    /// The number of words of an element.
    fn num_words(&self, position: usize) -> usize;
    /// The first index in `indices` at which two elements differ, or its end.
    fn first_difference(&self, a: usize, b: usize, indices: core::ops::Range<usize>) -> usize;
    /// The order of two elements.
    fn is_less(&self, a: usize, b: usize) -> bool;
}

/// Sorts `slice`, whose keys agree before word `index`. Without enough `scratch` it returns `None`.
///
/// # Safety
/// Nothing but `keys` may use the elements, and that only during its own methods.
pub unsafe fn sort_by_words(
    slice: RawSlice,
    keys: &dyn Words,
    index: usize,
    mut scratch: Scratch<'_>,
) -> Option<()> {
    u32::try_from(slice.len()).ok()?;
    let entries = scratch.take_with(slice.len(), |position| position as u64)?;
    scratch.reborrow().take::<u64>(slice.len())?;
    let mask = (slice.len() as u64).next_power_of_two() - 1;
    Sorter { keys, mask, kernels: Isa::best().kernels_64() }.sort(
        entries,
        index,
        scratch.reborrow(),
    );
    // SAFETY: the positions were only permuted.
    unsafe { gather(slice, entries, mask, scratch) };
    Some(())
}

struct Sorter<'a> {
    keys: &'a dyn Words,
    /// The bits of an entry that hold the position.
    mask: u64,
    kernels: Kernels<u64>,
}

/// How much of a word went into the entries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Packed {
    /// Nothing, as it is the same in all keys.
    Constant,
    AllVaryingBits,
    LeadingBits,
}

impl Sorter<'_> {
    fn position(&self, entry: u64) -> usize {
        (entry & self.mask) as usize
    }

    /// Recurses into ties of at most half the length only, so the depth is logarithmic.
    fn sort(&self, mut entries: &mut [u64], mut index: usize, mut scratch: Scratch<'_>) {
        while entries.len() > 1 && index < self.keys.num_words(self.position(entries[0])) {
            if entries.len() <= COMPARED_LEN {
                return self.insertion_sort(entries);
            }
            let packed = self.sort_by_word(entries, index, scratch.reborrow());
            if packed == Packed::Constant {
                index = self.skip_shared(entries, index + 1);
                continue;
            }
            index += usize::from(packed == Packed::AllVaryingBits);
            if self.keys.fixed_words() == Some(index) {
                return;
            }

            if self.keys.fixed_words() == Some(index + 1)
                && packed == Packed::LeadingBits
                && self.ties_are_equal(entries, index, scratch.reborrow())
            {
                return;
            }

            let (mut start, mut majority) = (0, 0..0);
            while let Some(offset) = self.first_tie(&entries[start..]) {
                start += offset;
                let tied = |entry: &&u64| (**entry ^ entries[start]) <= self.mask;
                let tie = start..start + entries[start..].iter().take_while(tied).count();
                start = tie.end;
                if tie.len() > entries.len() / 2 {
                    majority = tie;
                } else {
                    self.sort(&mut entries[tie], index, scratch.reborrow());
                }
            }
            entries = &mut entries[majority];
        }
    }

    /// Frequent ties are mostly equal keys. One more read of all words shows that faster than a
    /// look at each tie.
    fn ties_are_equal(&self, entries: &[u64], index: usize, mut scratch: Scratch<'_>) -> bool {
        /// One in this many.
        const FREQUENT: usize = 16;
        let (isa, mask) = (self.kernels.isa(), self.mask);
        let ties = isa.vectorize(
            #[inline(always)]
            || {
                entries
                    .iter()
                    .zip(&entries[1..])
                    .map(|(a, b)| usize::from(a ^ b <= mask))
                    .sum::<usize>()
            },
        );
        if ties < entries.len() / FREQUENT {
            return ties == 0;
        }
        let words = scratch.take_with(entries.len(), |_| 0).expect("checked at the start");
        self.keys.read(index, entries, mask, words);
        isa.vectorize(
            #[inline(always)]
            || words.iter().zip(&words[1..]).fold(true, |sorted, (a, b)| sorted & (a <= b)),
        )
    }

    fn first_tie(&self, entries: &[u64]) -> Option<usize> {
        entries.array_windows().position(|[a, b]| a ^ b <= self.mask)
    }

    /// Sorts by as much of word `index` as fits into an entry.
    fn sort_by_word(&self, entries: &mut [u64], index: usize, mut scratch: Scratch<'_>) -> Packed {
        let (mask, isa, mut free) = (self.mask, self.kernels.isa(), scratch.reborrow());
        let words = free.take_with(entries.len(), |_| 0).expect("checked at the start");
        self.keys.read(index, entries, mask, words);
        let first = words[0];
        let widen = |(low, high, varying): (u64, u64, u64), &word: &u64| {
            (low.min(word), high.max(word), varying | (word ^ first))
        };
        let (low, high, varying) = isa.vectorize(
            #[inline(always)]
            || words.iter().fold((first, first, 0), widen),
        );
        if varying == 0 {
            return Packed::Constant;
        }
        let shift = (high - low).leading_zeros();
        let unused_bits = shift + varying.trailing_zeros();
        let pack = move |word: u64, entry: u64| (word - low) << shift & !mask | entry & mask;
        let packed = if unused_bits >= mask.trailing_ones() {
            Packed::AllVaryingBits
        } else {
            Packed::LeadingBits
        };

        let values = ((high - low) >> varying.trailing_zeros()).saturating_add(1);
        if packed == Packed::AllVaryingBits
            && values <= 2 * entries.len() as u64
            && let Some(counts) = free.take_with(values as usize, |_| 0)
        {
            isa.vectorize(
                #[inline(always)]
                || {
                    words
                        .iter_mut()
                        .zip(&*entries)
                        .for_each(|(word, &entry)| *word = pack(*word, entry))
                },
            );
            counting_sort(words, unused_bits, counts, entries);
        } else {
            isa.vectorize(
                #[inline(always)]
                || {
                    entries
                        .iter_mut()
                        .zip(&*words)
                        .for_each(|(entry, &word)| *entry = pack(word, *entry))
                },
            );
            sort_keys(&self.kernels, entries, scratch);
        }
        packed
    }

    /// Skips words from `index` on that all keys share, going through each key in one go.
    fn skip_shared(&self, entries: &[u64], index: usize) -> usize {
        let first = self.position(entries[0]);
        let mut end = self.keys.num_words(first).clamp(index, index + MAX_SKIP);
        for &entry in &entries[1..] {
            if end == index {
                break;
            }
            end = self.keys.first_difference(first, self.position(entry), index..end);
        }
        end
    }

    fn insertion_sort(&self, entries: &mut [u64]) {
        for next in 1..entries.len() {
            for place in (0..next).rev() {
                if !self
                    .keys
                    .is_less(self.position(entries[place + 1]), self.position(entries[place]))
                {
                    break;
                }
                entries.swap(place, place + 1);
            }
        }
    }
}
