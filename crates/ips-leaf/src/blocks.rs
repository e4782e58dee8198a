//! The two-way partition for cheap comparisons, on a CPU with wide vectors.
//!
//! It works from both ends, a block at a time. All elements of a block are compared first, in a loop that
//! is compiled for the CPU's vectors, so a simple comparator becomes one instruction for several elements.
//! Then only the misplaced elements are swapped. None leaves the slice, so a panic needs no repair.

use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::internal::assume_init;
use ips_simd::Isa;

/// The comparisons that are written out for the compiler to combine.
const GROUP_LEN: usize = 16;
/// An offset in a block fits a byte.
const BLOCK_LEN: usize = 256;

/// Whether each element of a group goes to the front, as 0 or 1.
type Answers = [u8; GROUP_LEN];

/// For each mask, the numbers of its set bits, a byte each.
static SET_BITS: [u64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1_usize);
    while mask < table.len() {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

/// The vectors for [`partition`], if it is the faster one for `len` elements. It has been timed on x86-64 only.
#[inline]
pub(crate) fn vectors_for<T>(len: usize) -> Option<Isa> {
    /// Beyond the cache, a partition that reads and moves in one loop overlaps the two better.
    const MAX_BYTES: usize = 1 << 20;
    // A shorter slice does not repay the mispredicted ends of the loops.
    let suits = len >= BLOCK_LEN && len * size_of::<T>() <= MAX_BYTES;
    (cfg!(target_arch = "x86_64") && suits).then(Isa::best).filter(|isa| isa.has_vectors())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Front,
    Back,
}

/// The misplaced elements of the latest block from one end.
struct Misplaced {
    end: End,
    start: usize,
    offsets: [MaybeUninit<u8>; BLOCK_LEN],
    /// The offsets that are still to be moved. They ascend.
    pending: Range<usize>,
}

impl Misplaced {
    #[inline]
    fn new(end: End) -> Self {
        Self { end, start: 0, offsets: [MaybeUninit::uninit(); _], pending: 0..0 }
    }

    /// Turns the `answers` for a block into offsets.
    fn note(&mut self, isa: Isa, answers: &[Answers]) {
        /// Multiplying by it gathers the low bits of eight bytes in the top byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        assert!(size_of_val(answers) <= BLOCK_LEN);
        let (flip, offsets) =
            (if self.end == End::Front { u8::MAX } else { 0 }, self.offsets.as_mut_ptr());
        let count = isa.vectorize(
            #[inline(always)]
            move || {
                let (mut count, mut base) = (0, 0_u64);
                for &eight in answers.as_flattened().as_chunks().0 {
                    let mask = (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as u8 ^ flip;
                    let found = (SET_BITS[usize::from(mask)] + base).to_le_bytes();
                    // SAFETY: each round has added at most eight offsets, so there is room for eight more.
                    unsafe { offsets.add(count).cast::<[u8; 8]>().write(found) };
                    count += mask.count_ones() as usize;
                    base = base.wrapping_add(u64::from_ne_bytes([8; 8]));
                }
                count
            },
        );
        self.pending = 0..count;
    }

    /// The positions of the pending elements.
    #[inline(always)]
    fn positions(&self) -> impl DoubleEndedIterator<Item = usize> {
        // SAFETY: `note` has written the pending offsets, which lie in the array.
        let offsets = unsafe {
            core::slice::from_raw_parts(
                self.offsets.as_ptr().cast::<u8>().add(self.pending.start),
                self.pending.len(),
            )
        };
        let start = self.start;
        offsets.iter().map(move |&offset| start + usize::from(offset))
    }
}

/// Compares the whole groups of `block`.
#[inline(always)]
fn compare<'a, T>(
    block: &[T],
    goes_left: impl Fn(&T) -> bool,
    answers: &'a mut [MaybeUninit<Answers>],
) -> &'a [Answers] {
    let groups = block.as_chunks::<GROUP_LEN>().0;
    let answers = &mut answers[..groups.len()];
    for (group, answers) in groups.iter().zip(&mut *answers) {
        let mut found = [0; GROUP_LEN];
        for (answer, item) in found.iter_mut().zip(group) {
            *answer = u8::from(goes_left(item));
        }
        answers.write(found);
        // Without this, the compiler may take one element of each group into a vector, which is slow.
        core::hint::black_box(());
    }
    // SAFETY: the loop wrote them all.
    unsafe { assume_init(answers) }
}

/// Moves the elements that are less than `pivot` to the front, and returns how many there are.
#[inline(never)]
pub(crate) fn partition<T>(
    isa: Isa,
    v: &mut [T],
    pivot: &T,
    is_less: &impl Fn(&T, &T) -> bool,
) -> usize {
    let whole = v.len() / GROUP_LEN * GROUP_LEN;
    let base = v.as_mut_ptr();
    let find = |side: &mut Misplaced, len: usize| {
        // SAFETY: `swap_blocks` names a block of the slice, and moves nothing while it is looked at.
        let block = unsafe { core::slice::from_raw_parts(base.add(side.start), len) };
        let answers = &mut [MaybeUninit::uninit(); BLOCK_LEN / GROUP_LEN];
        let answers = isa.vectorize(
            #[inline(always)]
            move || compare(block, |item| is_less(item, pivot), answers),
        );
        side.note(isa, answers);
    };
    // SAFETY: both positions lie in the slice, and `ptr::swap` allows them to be the same.
    let swap = move |a: usize, b: usize| unsafe { core::ptr::swap(base.add(a), base.add(b)) };
    let mut border = swap_blocks(whole, find, swap);
    for index in whole..v.len() {
        // SAFETY: it is an element of the slice.
        let goes_left = is_less(unsafe { &*base.add(index) }, pivot);
        swap(border, index);
        border += usize::from(goes_left);
    }
    border
}

/// Partitions the positions below `len`, a multiple of [`GROUP_LEN`]. `find` notes the misplaced elements of
/// a block of the given length.
#[inline(always)]
fn swap_blocks(
    len: usize,
    find: impl Fn(&mut Misplaced, usize),
    swap: impl Fn(usize, usize),
) -> usize {
    let (mut early, mut late) = (Misplaced::new(End::Front), Misplaced::new(End::Back));
    let (mut unread, block_len) = (0..len, (len / 2).next_multiple_of(GROUP_LEN).min(BLOCK_LEN));
    while !unread.is_empty() {
        let len = unread.len().min(block_len);
        let side = if early.pending.is_empty() {
            (early.start, unread.start) = (unread.start, unread.start + len);
            &mut early
        } else {
            (late.start, unread.end) = (unread.end - len, unread.end - len);
            &mut late
        };
        find(side, len);
        let pairs = early.pending.len().min(late.pending.len());
        early.positions().zip(late.positions()).for_each(|(a, b)| swap(a, b));
        early.pending.start += pairs;
        late.pending.start += pairs;
    }
    // One block may have some left. They gather at the border, the nearest first.
    let mut border = unread.start;
    for position in early.positions().rev() {
        border -= 1;
        swap(position, border);
    }
    for position in late.positions() {
        swap(position, border);
        border += 1;
    }
    border
}

#[test]
fn every_length_and_share_is_partitioned_on_every_back_end() {
    let mut items = [0; 1100];
    for (isa, len) in
        Isa::available().flat_map(|isa| (0..1100).step_by(7).map(move |len| (isa, len)))
    {
        for pivot in [0, 1, 50, 99, 100] {
            let (v, mut rng) = (&mut items[..len], ips_core::internal::Rng::for_len(len));
            v.iter_mut().enumerate().for_each(|(id, item)| *item = rng.below(100) * 10_000 + id);
            let front = partition(isa, v, &(pivot * 10_000), &usize::lt);
            assert!(v.iter().enumerate().all(|(at, item)| (item / 10_000 < pivot) == (at < front)));
            v.sort_unstable_by_key(|item| item % 10_000);
            assert!(v.iter().map(|item| item % 10_000).eq(0..len));
        }
    }
}
