//! The in-cache radix sort of elements that are more than their keys.
//!
//! A *round* gives each element a word, and packs the leading varying bits of that with the element's
//! position into one `u64`. These entries are sorted as integers, and only those that tie take part
//! in a further round. The elements move once, at the end.
//!
//! Mostly the word is the next one of the key. Where long keys share far more than that, it says
//! instead where the key first differs from one reference key. That orders the keys too: of those below
//! the reference, one that differs earlier is less, and above it the reverse holds. So one round at
//! the speed of `memcmp` passes prefixes of any lengths, and finishes the reference's equals.

use crate::gather::gather;
use ips_classify::internal::{Difference, MAX_SHORT_WORDS, Words};
use ips_core::Scratch;
use ips_core::internal::{OutOfScratch, RawSlice, Stability, neighbours};
use ips_numbers::{Histogram, sort_entries};
use ips_simd::Isa;

/// The farthest that one round looks for a difference, in words. Twice as much fits into an entry.
const FARTHEST: usize = 1 << 30;

/// How a word and a position make one *entry*, which orders as the leading varying bits of the word do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Packing {
    low: u64,
    /// The leading zeros of the range.
    shift: u32,
    /// The width of an entry. Narrow ones are sorted faster.
    bits: u32,
    mask: u64,
    /// Whether an entry holds all of its word.
    pub is_exact: bool,
}

impl Packing {
    /// For words from `low` to `high` that agree in so many `low_bits`, and positions within `mask`.
    #[inline]
    pub fn new((low, high): (u64, u64), low_bits: u32, mask: u64) -> Self {
        let shift = (high - low).leading_zeros();
        let needed = (u64::BITS + mask.trailing_ones()).saturating_sub(shift + low_bits).max(1);
        Self { low, shift, bits: needed.min(u64::BITS), mask, is_exact: needed <= u64::BITS }
    }

    /// The entry of `word` at the position in the low bits of `position`.
    #[inline(always)]
    pub fn pack(self, word: u64, position: u64) -> u64 {
        (word - self.low).wrapping_shl(self.shift) >> (u64::BITS - self.bits) & !self.mask
            | position & self.mask
    }

    /// The word of an exact `entry`.
    fn unpack(self, entry: u64) -> u64 {
        self.low + ((entry & !self.mask) << (u64::BITS - self.bits) >> self.shift)
    }
}

/// Takes the widest stretch of bits that do not vary out of the middle of a word, which keeps the order of the words.
/// Keys that are put together from fields have such gaps.
fn without_gap(varying: u64) -> Option<impl Fn(u64) -> u64 + Copy> {
    /// A narrower one is not worth a pass.
    const MIN_GAP_BITS: u32 = 6;
    let mut constant =
        !varying & (u64::MAX >> varying.leading_zeros()) & (u64::MAX << varying.trailing_zeros());
    // Each round shortens every stretch by one bit, so the start of the widest remains last.
    let mut start = 0;
    let mut width = 0;
    while constant != 0 {
        start = constant.trailing_zeros();
        width += 1;
        constant &= constant >> 1;
    }
    let below = (1 << start) - 1;
    (width >= MIN_GAP_BITS).then_some(move |word: u64| word >> width & !below | word & below)
}

/// Sorts `slice`, whose keys agree before word `index`. It takes `PACKED_BYTES` of scratch for each element, and does
/// nothing with less.
///
/// # Safety
/// Nothing but `keys` may use the elements, and that only during its own methods.
pub unsafe fn sort_by_words(
    slice: RawSlice,
    keys: &dyn Words,
    index: usize,
    stability: Stability,
    mut scratch: Scratch<'_>,
) -> Result<(), OutOfScratch> {
    let len = u32::try_from(slice.len()).map_err(|_| OutOfScratch)?;
    let entries = Isa::best().vectorize(
        #[inline(always)]
        || scratch.take_with(slice.len(), |position| position as u64),
    );
    let entries = entries.ok_or(OutOfScratch)?;
    scratch.reborrow().take::<u64>(slice.len()).ok_or(OutOfScratch)?;
    let mask = u64::from(len).next_power_of_two() - 1;
    let rounds = Rounds { keys, mask, stability };
    // Two rounds for each word of a short key, and two for each halving of long ones.
    let poor_rounds = 2 * (MAX_SHORT_WORDS as u32).max(mask.count_ones());
    rounds.sort(entries, index, poor_rounds, Ties::Unread, scratch.reborrow());
    // SAFETY: each round only permutes the positions in the entries, as `sort_entries` does, and `keys` is no longer used.
    unsafe { gather(slice, entries, mask, scratch) };
    Ok(())
}

struct Rounds<'a> {
    keys: &'a dyn Words,
    /// The bits of an entry that hold the position.
    mask: u64,
    /// In a stable sort, the entries of a tie always ascend by position.
    stability: Stability,
}

/// What earlier rounds have shown about the keys of a tie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ties {
    /// There was no round yet, so the entries are all elements in their order.
    Unread,
    Short,
    MaybeLong,
}

/// How the words of a round went into the entries.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Packed {
    /// Not at all, as they are all the same.
    Constant,
    /// An entry holds all of its word.
    AllVaryingBits(Packing),
    /// Entries that tie may still differ in the word.
    LeadingBits,
}

impl Rounds<'_> {
    fn position(&self, entry: u64) -> usize {
        (entry & self.mask) as usize
    }

    /// It recurses only into ties of at most half the length, so the depth is logarithmic. A round
    /// that leaves a longer tie is poor, and after `poor_rounds` of those the keys are compared.
    fn sort(
        &self,
        mut entries: &mut [u64],
        mut index: usize,
        mut poor_rounds: u32,
        mut ties: Ties,
        mut scratch: Scratch<'_>,
    ) {
        let fixed_words = self.keys.fixed_words();
        // A short tie is settled by comparing whole keys. Long keys might need several more rounds.
        let compared_len = if self.keys.are_long() { 6 } else { 4 };
        while entries.len() > 1 {
            if entries.len() <= compared_len || poor_rounds == 0 {
                let is_less =
                    |a: &u64, b: &u64| self.keys.is_less(self.position(*a), self.position(*b));
                // A tie goes to the earlier position, which takes no further comparison.
                let precedes = |a: &u64, b: &u64| {
                    if self.stability == Stability::Stable && a < b {
                        !is_less(b, a)
                    } else {
                        is_less(a, b)
                    }
                };
                return if entries.len() > compared_len {
                    crate::sort(entries, &precedes)
                } else {
                    crate::insertion_sort(entries, &is_less)
                };
            }
            let words =
                fixed_words.unwrap_or_else(|| self.keys.num_words(self.position(entries[0])));
            if index >= words {
                return;
            }
            let by_difference = ties == Ties::MaybeLong
                && words - index > MAX_SHORT_WORDS
                && self.share_more(entries, index);
            let packed = self.round(entries, scratch.reborrow(), &|entries, words| {
                if by_difference {
                    self.read_differences(entries, index, words);
                } else if ties == Ties::Unread {
                    self.keys.read_all(index, entries, words);
                } else {
                    self.keys.read(index, entries, self.mask, words);
                }
            });
            // The word at which the keys of a tie may first differ, or `None` if they are equal.
            let next_index = |entry: u64| match packed {
                Packed::AllVaryingBits(packing) if by_difference => {
                    let word = packing.unpack(entry) as usize;
                    (word != FARTHEST + 1).then(|| index + word.min(2 * FARTHEST + 2 - word))
                }
                Packed::Constant if by_difference => None,
                Packed::LeadingBits => Some(index),
                _ => Some(index + 1),
            };
            if !by_difference
                && fixed_words == Some(index + 1)
                && (packed != Packed::LeadingBits
                    || self.ties_are_equal(entries, index, scratch.reborrow()))
            {
                return;
            }

            let mut start = 0;
            let mut majority = None;
            if packed == Packed::Constant {
                start = entries.len();
                majority = next_index(0).map(|next| (0..entries.len(), next));
            }
            while let Some(offset) = self.first_tie(&entries[start..]) {
                start += offset;
                let first = entries[start];
                let tied = entries[start..].iter().take_while(|&entry| entry ^ first <= self.mask);
                let tie = start..start + tied.count();
                start = tie.end;
                match next_index(first) {
                    Some(next) if tie.len() > entries.len() / 2 => majority = Some((tie, next)),
                    Some(next) => self.sort(
                        &mut entries[tie],
                        next,
                        poor_rounds,
                        if by_difference { Ties::MaybeLong } else { Ties::Short },
                        scratch.reborrow(),
                    ),
                    None => {}
                }
            }
            let Some((tie, next)) = majority else { return };
            entries = &mut entries[tie];
            index = next;
            poor_rounds -= 1;
            ties = Ties::MaybeLong;
        }
    }

    /// Whether most keys seem to agree in word `index` too.
    fn share_more(&self, entries: &[u64], index: usize) -> bool {
        /// With fewer keys, the probes would cost about as much as the round.
        const PROBED_LEN: usize = 16;
        if entries.len() < PROBED_LEN {
            return true;
        }
        let probes = [1, 3, 4, 6].map(|eighths| entries[entries.len() / 8 * eighths]);
        let mut words = [0; 4];
        self.keys.read(index, &probes, self.mask, &mut words);
        words.iter().filter(|&&word| word == words[2]).count() > 2
    }

    /// Writes words that order as the differences from the key in the middle do.
    fn read_differences(&self, entries: &[u64], index: usize, words: &mut [u64]) {
        let reference = self.position(entries[entries.len() / 2]);
        let mut words = words.iter_mut();
        let distance = |first: usize| first.saturating_sub(index).min(FARTHEST);
        self.keys.compare(reference, index, entries, self.mask, &mut |difference| {
            *words.next().expect("a word for each entry") = match difference {
                Difference::Less(first) => distance(first),
                Difference::Equal => FARTHEST + 1,
                Difference::Greater(first) => 2 * FARTHEST + 2 - distance(first),
            } as u64;
        });
    }

    /// Frequent ties are mostly equal keys. One more read of all words shows that faster than a
    /// look at each tie.
    fn ties_are_equal(&self, entries: &[u64], index: usize, mut scratch: Scratch<'_>) -> bool {
        /// Ties are frequent if one in this many entries has one.
        const FREQUENT: usize = 16;
        let isa = Isa::best();
        let mask = self.mask;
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
        neighbours(entries).position(|[a, b]| a ^ b <= self.mask)
    }

    /// Has `read` write a word for each entry, and sorts by as much of it as fits into the entry.
    fn round(
        &self,
        entries: &mut [u64],
        mut scratch: Scratch<'_>,
        read: &dyn Fn(&[u64], &mut [u64]),
    ) -> Packed {
        let mask = self.mask;
        let isa = Isa::best();
        let mut free = scratch.reborrow();
        let words = free.take_with(entries.len(), |_| 0).expect("checked at the start");
        read(entries, words);
        let first = words[0];
        let widen = |(low, high, varying): (u64, u64, u64), &word: &u64| {
            (low.min(word), high.max(word), varying | (word ^ first))
        };
        let (mut low, mut high, mut varying) = isa.vectorize(
            #[inline(always)]
            || words.iter().fold((first, first, 0), widen),
        );
        if varying == 0 {
            return Packed::Constant;
        }
        let packing_of = |range, varying: u64| Packing::new(range, varying.trailing_zeros(), mask);
        while !packing_of((low, high), varying).is_exact
            && let Some(close) = without_gap(varying)
        {
            isa.vectorize(
                #[inline(always)]
                || words.iter_mut().for_each(|word| *word = close(*word)),
            );
            low = close(low);
            high = close(high);
            varying = close(varying);
        }
        let packing = packing_of((low, high), varying);
        let fits = packing.is_exact;
        let unused_bits = mask.trailing_ones();
        let values = ((high - low) >> varying.trailing_zeros()).saturating_add(1);
        if fits
            && values <= 2 * entries.len() as u64
            && let Ok(mut histogram) = Histogram::<u32>::new(values as usize, &mut free)
        {
            isa.vectorize(
                #[inline(always)]
                || {
                    words
                        .iter_mut()
                        .zip(&*entries)
                        .for_each(|(word, &entry)| *word = packing.pack(*word, entry))
                },
            );
            let bucket_of = |entry: u64| (entry >> unused_bits) as usize;
            histogram.count(words, bucket_of);
            // SAFETY: only whole values are written through the cast.
            unsafe {
                let to =
                    &mut *(core::ptr::from_mut(entries) as *mut [core::mem::MaybeUninit<u64>]);
                histogram
                    .into_places()
                    .scatter(words.iter().map(|&word| (word, bucket_of(word))), to);
            }
        } else {
            isa.vectorize(
                #[inline(always)]
                || {
                    entries
                        .iter_mut()
                        .zip(&*words)
                        .for_each(|(entry, &word)| *entry = packing.pack(word, *entry))
                },
            );
            let ignored = if self.stability == Stability::Stable { 0 } else { mask };
            sort_entries(entries, ignored, scratch);
        }
        if fits { Packed::AllVaryingBits(packing) } else { Packed::LeadingBits }
    }
}
