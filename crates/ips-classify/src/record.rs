//! The orders of records whose width is known only at run time.
//!
//! The sorts call these traits through a pointer, once for a batch of records. So the code of an order can be compiled
//! apart from the sort, even in another language, and still be inlined into the loops that matter.

use core::cmp::Ordering;

/// The radix key of a record, as a few words that are compared in turn.
///
/// ```
/// # use ips_classify::RecordKey;
/// /// The little-endian number in the first two bytes.
/// struct Length;
///
/// impl RecordKey for Length {
///     fn bits(&self) -> usize {
///         16
///     }
///
///     fn word(&self, record: &[u8], _: usize) -> u64 {
///         u64::from(u16::from_le_bytes([record[0], record[1]])) << 48
///     }
/// }
/// assert_eq!(Length.word(&[1, 2, 99], 0), 513 << 48);
/// ```
pub trait RecordKey: Sync {
    /// The length of the key, which is the same for all records. The bits fill the words from the top, and the rest of
    /// the last word is zero.
    fn bits(&self) -> usize;

    /// The number of its words.
    fn num_words(&self) -> usize {
        self.bits().div_ceil(64)
    }

    /// Word `index` of the key of `record`.
    fn word(&self, record: &[u8], index: usize) -> u64;

    /// Writes word `index` of the key of each of `records`, which are `width` bytes each.
    fn words(&self, records: &[u8], width: usize, index: usize, words: &mut [u64]) {
        for (record, word) in records.chunks_exact(width).zip(words) {
            *word = self.word(record, index);
        }
    }

    /// The first word from `start` on in which two keys differ, and their order.
    fn first_differing_word(&self, a: &[u8], b: &[u8], start: usize) -> Option<(usize, Ordering)> {
        (start..self.num_words())
            .map(|index| (index, self.word(a, index).cmp(&self.word(b, index))))
            .find(|(_, order)| order.is_ne())
    }
}

/// A strict order of records. Each closure `|a: &[u8], b: &[u8]| a_is_less` is one.
///
/// Only [`is_less`](Self::is_less) is required. The other methods are the inner loops of the sort. They move nothing, so
/// a wrong answer or a panic cannot lose a record. In each, `records` holds records of `width` bytes.
pub trait RecordOrder: Sync {
    /// Whether `a` goes before `b`.
    fn is_less(&self, a: &[u8], b: &[u8]) -> bool;

    /// Whether the order may be shown a copy of a record outside the slice. If not, the sort is a quicksort on one
    /// thread that allocates nothing.
    fn accepts_copies(&self) -> bool {
        true
    }

    /// Sets bit `i` if record `i` is less than `pivot`. There are `len` records, at most 64.
    fn mark_less(&self, records: &[u8], len: usize, pivot: &[u8]) -> u64 {
        let is_marked = |record| self.is_less(record, pivot);
        marks(records, len, pivot.len(), is_marked)
    }

    /// Sets bit `i` if record `i` is greater than `pivot`. There are `len` records, at most 64.
    fn mark_greater(&self, records: &[u8], len: usize, pivot: &[u8]) -> u64 {
        let is_marked = |record| self.is_less(pivot, record);
        marks(records, len, pivot.len(), is_marked)
    }

    /// Writes the position that each of a few records has in their stable order. The `ranks` start as zeros.
    fn rank(&self, records: &[u8], width: usize, ranks: &mut [u8]) {
        let record = |position| &records[position * width..][..width];
        for late in 1..ranks.len() {
            let mut rank = 0;
            for (early, its_rank) in ranks[..late].iter_mut().enumerate() {
                let overtakes = self.is_less(record(late), record(early));
                *its_rank += u8::from(overtakes);
                rank += u8::from(!overtakes);
            }
            ranks[late] = rank;
        }
    }

    /// Writes how many of the `splitters` are less than each record. They form a complete search tree, in which
    /// splitter `i`, counted from 1, has the children `2i` and `2i + 1`.
    fn descend(&self, records: &[u8], width: usize, splitters: &[u8], leaves: &mut [usize]) {
        let first_leaf = splitters.len() / width + 1;
        leaves.fill(1);
        for _ in 0..first_leaf.ilog2() {
            for (record, node) in records.chunks_exact(width).zip(&mut *leaves) {
                let splitter = &splitters[(*node - 1) * width..][..width];
                *node = 2 * *node + usize::from(self.is_less(splitter, record));
            }
        }
        leaves.iter_mut().for_each(|leaf| *leaf -= first_leaf);
    }
}

#[inline(always)]
fn marks<'a>(
    records: &'a [u8],
    len: usize,
    width: usize,
    is_marked: impl Fn(&'a [u8]) -> bool,
) -> u64 {
    let mark = |position| u64::from(is_marked(&records[position * width..][..width]));
    (0..len).rev().fold(0, |marks, position| 2 * marks + mark(position))
}

impl<F: Fn(&[u8], &[u8]) -> bool + Sync> RecordOrder for F {
    #[inline]
    fn is_less(&self, a: &[u8], b: &[u8]) -> bool {
        self(a, b)
    }
}
