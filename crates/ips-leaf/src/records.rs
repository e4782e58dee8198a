//! The quicksort of records whose width is known only at run time. Their order only ever sees them in the slice.

use crate::heapsort::heapsort_by_position;
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_classify::RecordOrder;
use ips_core::internal::{MAX_STACKED_BYTES, copy_element};

/// Up to this many records are ranked by comparing all pairs, which takes no branch.
const RANKED_LEN: usize = 12;

/// How many records an order marks at once.
const MARKED_LEN: usize = u64::BITS as usize;

/// Some records of one width.
pub struct Records<'a> {
    bytes: &'a mut [u8],
    width: usize,
}

impl<'a> Records<'a> {
    /// The records in `bytes`. The `width` is not 0.
    #[inline]
    pub fn new(bytes: &'a mut [u8], width: usize) -> Self {
        Self { bytes, width }
    }

    /// How many they are.
    #[inline]
    pub fn count(&self) -> usize {
        self.bytes.len() / self.width
    }

    /// One record.
    #[inline]
    pub fn get(&self, position: usize) -> &[u8] {
        self.part(position..position + 1)
    }

    #[inline]
    fn part(&self, positions: Range<usize>) -> &[u8] {
        &self.bytes[positions.start * self.width..positions.end * self.width]
    }

    /// Exchanges two records.
    #[inline]
    pub fn swap(&mut self, a: usize, b: usize) {
        let ranges = [a, b].map(|position| position * self.width..(position + 1) * self.width);
        if let Ok([a, b]) = self.bytes.get_disjoint_mut(ranges) {
            a.swap_with_slice(b);
        }
    }

    /// Sorts them with O(n log n) comparisons, without allocating.
    pub fn sort(&mut self, order: &dyn RecordOrder) {
        let len = self.count();
        self.quicksort(0..len, 2 * len.max(1).ilog2(), order);
    }

    /// Sorts `part`. Nothing before it is greater, and nothing after it less.
    fn quicksort(&mut self, mut part: Range<usize>, mut levels: u32, order: &dyn RecordOrder) {
        while part.len() > RANKED_LEN {
            if levels == 0 {
                return self.heapsort(part, order);
            }
            levels -= 1;
            let pivot = part.start;
            self.swap(pivot, self.choose_pivot(part.clone(), order));
            if pivot > 0 && !order.is_less(self.get(pivot - 1), self.get(pivot)) {
                // The pivot is a least record. Its equals are in place once they are in front.
                part.start = self
                    .partition(part.clone(), |v, len, pivot| !order.mark_greater(v, len, pivot));
                continue;
            }
            let end_of_less =
                self.partition(part.clone(), |v, len, pivot| order.mark_less(v, len, pivot));
            self.swap(pivot, end_of_less - 1);
            self.quicksort(pivot..end_of_less - 1, levels, order);
            part.start = end_of_less;
        }
        if part.len() > 1 {
            self.sort_by_ranks(part, order);
        }
    }

    fn heapsort(&mut self, part: Range<usize>, order: &dyn RecordOrder) {
        let start = part.start;
        let is_less = |v: &Self, a, b| order.is_less(v.get(start + a), v.get(start + b));
        heapsort_by_position(part.len(), self, is_less, |v, a, b| v.swap(start + a, start + b));
    }

    /// The median of three candidates. In a long `part`, each of those is such a median too.
    fn choose_pivot(&self, part: Range<usize>, order: &dyn RecordOrder) -> usize {
        const NESTED_LEN: usize = 64;
        let eighth = part.len() / 8;
        let [a, b, c] = [1, 3, 6].map(|eighths| {
            let start = part.start + eighths * eighth;
            if part.len() < NESTED_LEN {
                start
            } else {
                self.choose_pivot(start..start + eighth, order)
            }
        });
        let is_less = |a, b| order.is_less(self.get(a), self.get(b));
        let a_below_b = is_less(a, b);
        let a_below_c = is_less(a, c);
        let b_below_c = is_less(b, c);
        let b_or_c = core::hint::select_unpredictable(a_below_b == b_below_c, b, c);
        core::hint::select_unpredictable(a_below_b == a_below_c, b_or_c, a)
    }

    /// The first record of `part` is the pivot. It moves the others that `mark` names behind that, and returns where
    /// they end.
    #[inline(always)]
    fn partition(
        &mut self,
        part: Range<usize>,
        mark: impl Fn(&[u8], usize, &[u8]) -> u64,
    ) -> usize {
        let move_marked = match self.width {
            ..=2 => Self::move_marked::<1>,
            3..=4 => Self::move_marked::<2>,
            5..=8 => Self::move_marked::<4>,
            9..=16 => Self::move_marked::<8>,
            17..=32 => Self::move_marked::<16>,
            _ => Self::move_marked::<32>,
        };
        let mut end = part.start + 1;
        for start in (part.start + 1..part.end).step_by(MARKED_LEN) {
            let len = MARKED_LEN.min(part.end - start);
            let marks = mark(self.part(start..start + len), len, self.get(part.start));
            let marks = marks & u64::MAX >> (MARKED_LEN - len);
            move_marked(self, marks, start, end);
            end += marks.count_ones() as usize;
        }
        end
    }

    /// Swaps record `start + i` for each bit `i` of `marks` with the next one from `target` on. It moves `PIECE` bytes
    /// at a time, and the last piece of a record overlaps the one before it.
    fn move_marked<const PIECE: usize>(&mut self, mut marks: u64, start: usize, target: usize) {
        let width = self.width;
        let end = start + MARKED_LEN - marks.leading_zeros() as usize;
        assert!(PIECE <= width && target <= start && end * width <= self.bytes.len());
        let base = self.bytes.as_mut_ptr();
        let mut target = base.wrapping_add(target * width);
        while marks != 0 {
            let source = base.wrapping_add((start + marks.trailing_zeros() as usize) * width);
            let pieces = |offset| {
                [source, target]
                    .map(|at| at.wrapping_add(offset).cast::<MaybeUninit<[u8; PIECE]>>())
            };
            // SAFETY: the source lies before `end` and the target no later, so both are records of the slice. Each
            // piece lies within its record, and may hold padding.
            unsafe {
                let [last_source, last_target] = pieces(width - PIECE);
                let last_pieces = (last_source.read(), last_target.read());
                let leading_pieces = if PIECE < 32 { 1 } else { (width - 1) / PIECE };
                for [source, target] in (0..leading_pieces).map(|piece| pieces(piece * PIECE)) {
                    source.write(target.replace(source.read()));
                }
                last_target.write(last_pieces.0);
                last_source.write(last_pieces.1);
            }
            marks &= marks - 1;
            target = target.wrapping_add(width);
        }
    }

    fn sort_by_ranks(&mut self, part: Range<usize>, order: &dyn RecordOrder) {
        let ranks = &mut [0; RANKED_LEN][..part.len()];
        order.rank(self.part(part.clone()), self.width, ranks);
        // An order that contradicts itself gives two records one rank. Then any result is right.
        let taken =
            ranks.iter().fold(0_u32, |taken, &rank| taken | 1_u32.unbounded_shl(rank.into()));
        if taken != (1 << part.len()) - 1 {
            return;
        }
        let width = self.width;
        if width > MAX_STACKED_BYTES {
            for position in 0..ranks.len() {
                while usize::from(ranks[position]) != position {
                    let rank = usize::from(ranks[position]);
                    self.swap(part.start + position, part.start + rank);
                    ranks.swap(position, rank);
                }
            }
            return;
        }
        let bytes = &mut self.bytes[part.start * width..part.end * width];
        let mut copy = [MaybeUninit::<u8>::uninit(); RANKED_LEN * MAX_STACKED_BYTES];
        let len = bytes.len();
        let from = bytes.as_mut_ptr();
        let to = copy.as_mut_ptr().cast::<u8>();
        // SAFETY: each rank was taken once, so each record gets a place of its own in the copy, which has room for all.
        unsafe {
            for (position, &rank) in ranks.iter().enumerate() {
                copy_element::<0>(
                    from.add(position * width),
                    to.add(usize::from(rank) * width),
                    width,
                );
            }
            from.copy_from_nonoverlapping(to, len);
        }
    }
}
