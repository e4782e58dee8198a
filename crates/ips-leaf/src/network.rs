//! Sorting networks for any element type. Most are read from a table, and so add little code per
//! type.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;

/// The longest slice with a network. Beyond it, a partition saves more comparisons than it costs.
pub(crate) const NETWORK_LEN: usize = 16;

/// The longest slice that two networks and a merge sort. That pays only where it spares the first partition.
pub(crate) const MERGED_LEN: usize = 2 * NETWORK_LEN;

/// Counts comparators, and writes them as far as they fit.
struct Table<'a> {
    pairs: &'a mut [[u8; 2]],
    count: usize,
}

impl Table<'_> {
    /// Pairs each position below `len` that has the `wanted` value of `bit` with the one that is `gap` further on.
    const fn add_layer(&mut self, len: usize, gap: usize, bit: usize, wanted: usize) {
        let mut low = 0;
        while low + gap < len {
            if low & bit == wanted {
                if self.count < self.pairs.len() {
                    self.pairs[self.count] = [low as u8, (low + gap) as u8];
                }
                self.count += 1;
            }
            low += 1;
        }
    }

    /// Batcher's merge exchange sort.
    const fn add_sort(&mut self, len: usize) {
        let top = len.next_power_of_two() / 2;
        let mut bit = top;
        while bit > 0 {
            let (mut span, mut gap, mut wanted) = (top, bit, 0);
            while gap > 0 {
                self.add_layer(len, gap, bit, wanted);
                (gap, span, wanted) = (span - bit, span / 2, bit);
            }
            bit /= 2;
        }
    }

    /// Batcher's odd-even merge of the first [`NETWORK_LEN`] elements with the others.
    const fn add_merge(&mut self, len: usize) {
        let mut gap = NETWORK_LEN;
        while gap > 0 {
            self.add_layer(len, gap, gap, gap % NETWORK_LEN);
            gap /= 2;
        }
    }
}

/// Writes the comparators for every length to `pairs`, and returns where those of each length start.
const fn networks(pairs: &mut [[u8; 2]]) -> [u16; MERGED_LEN + 2] {
    let (mut starts, mut table, mut len) = ([0; MERGED_LEN + 2], Table { pairs, count: 0 }, 2);
    while len <= MERGED_LEN {
        if len <= NETWORK_LEN {
            table.add_sort(len)
        } else {
            table.add_merge(len)
        }
        len += 1;
        starts[len] = table.count as u16;
    }
    starts
}

static STARTS: [u16; MERGED_LEN + 2] = networks(&mut []);
static PAIRS: [[u8; 2]; STARTS[MERGED_LEN + 1] as usize] = {
    let mut pairs = [[0; 2]; _];
    networks(&mut pairs);
    pairs
};

/// Orders two elements without a branch on the comparison.
///
/// # Safety
/// Both must be live and distinct.
// Without optimisation, each inlined copy would keep its own locals on the stack.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn order<T>(low: *mut T, high: *mut T, is_less: &impl Fn(&T, &T) -> bool) {
    // SAFETY: both are live and distinct, and are read for the exchange only after the comparison.
    unsafe { exchange_if(low, high, is_less(&*high, &*low)) }
}

/// Exchanges two elements if `swap` holds, without a branch.
///
/// # Safety
/// Both must be live and distinct.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) unsafe fn exchange_if<T>(low: *mut T, high: *mut T, swap: bool) {
    /// Selects word by word. A choice between floats or structs would be compiled to a branch.
    ///
    /// # Safety
    /// As for `exchange_if`, and the size of `Word` must divide that of `T`.
    #[inline(always)]
    unsafe fn exchange<T, Word>(low: *mut T, high: *mut T, swap: bool) {
        for word in 0..size_of::<T>() / size_of::<Word>() {
            // SAFETY: the word lies inside both elements.
            unsafe {
                let (low, high) = (
                    low.cast::<MaybeUninit<Word>>().add(word),
                    high.cast::<MaybeUninit<Word>>().add(word),
                );
                let least = select_unpredictable(swap, high.read_unaligned(), low.read_unaligned());
                high.write_unaligned(select_unpredictable(
                    swap,
                    low.read_unaligned(),
                    high.read_unaligned(),
                ));
                low.write_unaligned(least);
            }
        }
    }
    // SAFETY: both are live and distinct, and each arm takes a word that divides their size.
    unsafe {
        match const { size_of::<T>().trailing_zeros() } {
            0 => exchange::<T, u8>(low, high, swap),
            1 => exchange::<T, u16>(low, high, swap),
            2 if const { size_of::<usize>() > 4 } => exchange::<T, u32>(low, high, swap),
            _ => exchange::<T, usize>(low, high, swap),
        }
    }
}

/// Sorts up to [`MERGED_LEN`] elements.
#[inline(never)]
pub(crate) fn sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    if v.len() > NETWORK_LEN {
        // The two overlap. What the second sort leaves of the first is still in order.
        match v.len() - NETWORK_LEN {
            1 => {}
            2..=8 => sort_eight(v.last_chunk_mut().expect("it is longer"), is_less),
            _ => sort_sixteen(v.last_chunk_mut().expect("it is longer"), is_less),
        }
        sort_sixteen(v.first_chunk_mut().expect("it is longer"), is_less);
    }
    let pairs = &PAIRS[usize::from(STARTS[v.len()])..usize::from(STARTS[v.len() + 1])];
    let base = v.as_mut_ptr();
    for &[low, high] in pairs {
        // SAFETY: both positions are below the length, and differ.
        unsafe {
            let (low, high) = (base.add(usize::from(low)), base.add(usize::from(high)));
            if const { size_of::<T>() <= size_of::<usize>() } {
                order(low, high, is_less);
            } else {
                // In memory, choosing between addresses takes fewer loads and stores than words do.
                let swap = is_less(&*high, &*low);
                let greatest =
                    select_unpredictable(swap, low, high).cast::<MaybeUninit<T>>().read();
                select_unpredictable(swap, high, low).copy_to(low, 1);
                high.cast::<MaybeUninit<T>>().write(greatest);
            }
        }
    }
}

/// Applies a network to an array in straight code, which keeps the elements in registers.
macro_rules! unrolled {
    ($v:ident, $is_less:ident: $(($low:literal $high:literal))*) => {
        // SAFETY: each pair is of two different elements of the array.
        $(unsafe { order(&raw mut $v[$low], &raw mut $v[$high], $is_less) };)*
    };
}

#[inline(never)]
pub(crate) fn sort_eight<T>(v: &mut [T; 8], is_less: &impl Fn(&T, &T) -> bool) {
    unrolled!(v, is_less:
        (0 1) (2 3) (4 5) (6 7) (0 2) (1 3) (4 6) (5 7) (1 2) (5 6)
        (0 4) (1 5) (2 6) (3 7) (2 4) (3 5) (1 2) (3 4) (5 6));
}

/// Sorts both halves, and merges them by Batcher's odd-even merge.
#[inline(never)]
pub(crate) fn sort_sixteen<T>(v: &mut [T; NETWORK_LEN], is_less: &impl Fn(&T, &T) -> bool) {
    if const { size_of::<T>() <= size_of::<usize>() } {
        // Side by side, the two halves hide each other's latency.
        unrolled!(v, is_less:
            (0 1) (2 3) (4 5) (6 7) (8 9) (10 11) (12 13) (14 15)
            (0 2) (1 3) (4 6) (5 7) (8 10) (9 11) (12 14) (13 15) (1 2) (5 6) (9 10) (13 14)
            (0 4) (1 5) (2 6) (3 7) (8 12) (9 13) (10 14) (11 15) (2 4) (3 5) (10 12) (11 13)
            (1 2) (3 4) (5 6) (9 10) (11 12) (13 14));
    } else {
        // Wider elements do not fit the registers in any case, so they share the code.
        v.as_chunks_mut().0.iter_mut().for_each(|half| sort_eight(half, is_less));
    }
    unrolled!(v, is_less:
        (0 8) (1 9) (2 10) (3 11) (4 12) (5 13) (6 14) (7 15)
        (4 8) (5 9) (6 10) (7 11) (2 4) (3 5) (6 8) (7 9) (10 12) (11 13)
        (1 2) (3 4) (5 6) (7 8) (9 10) (11 12) (13 14));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sorted_strings_of_zeros_and_ones_are_merged() {
        for len in NETWORK_LEN + 1..=MERGED_LEN {
            for (early, late) in
                (0..=NETWORK_LEN).flat_map(|early| (0..=len).map(move |late| (early, late)))
            {
                // Each count of ones in the first run meets each count in the second.
                let is_one = |at: usize| if at < NETWORK_LEN { at < early } else { at < late };
                let input: [u8; MERGED_LEN] = core::array::from_fn(|at| u8::from(is_one(at)));
                let pairs = &PAIRS[usize::from(STARTS[len])..usize::from(STARTS[len + 1])];
                let (mut merged, mut sorted, mut expected) = (input, input, input);
                merged[..len].chunks_mut(NETWORK_LEN).for_each(<[u8]>::sort_unstable);
                for [low, high] in pairs.iter().map(|pair| pair.map(usize::from)) {
                    assert!(low < high && high < len);
                    (merged[low], merged[high]) =
                        (merged[low] & merged[high], merged[low] | merged[high]);
                }
                sort(&mut sorted[..len], &u8::lt);
                expected[..len].sort_unstable();
                assert_eq!([merged, sorted], [expected; 2]);
            }
        }
    }

    /// A network that sorts all strings of zeros and ones sorts anything.
    #[test]
    fn networks_sort_zeros_and_ones() {
        for len in 0..=NETWORK_LEN {
            for pattern in 0..1_u32 << len {
                let mut bits: [u32; NETWORK_LEN] = core::array::from_fn(|bit| pattern >> bit & 1);
                let ones = bits[..len].iter().sum::<u32>();
                let mut unrolled = bits;
                sort(&mut bits[..len], &u32::lt);
                match len {
                    8 => sort_eight(unrolled.first_chunk_mut().unwrap(), &u32::lt),
                    16 => sort_sixteen(&mut unrolled, &u32::lt),
                    _ => unrolled = bits,
                }
                assert_eq!(unrolled, bits);
                if len == NETWORK_LEN {
                    let mut wide = core::array::from_fn(|bit| u128::from(pattern >> bit & 1));
                    sort_sixteen(&mut wide, &u128::lt);
                    assert_eq!(wide, bits.map(u128::from));
                }
                assert!(bits[..len].is_sorted() && bits[..len].iter().sum::<u32>() == ones);
            }
        }
    }
}
