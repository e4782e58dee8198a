//! Sorting networks for any element type. Most are read from a table, and so add little code per
//! type.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;

/// The longest slice with a network. Beyond it, a partition saves more comparisons than it costs.
pub(crate) const NETWORK_LEN: usize = 16;

/// Writes the comparators of Batcher's merge exchange for every length to `pairs`, as far as they
/// fit, and returns where those of each length start.
const fn merge_exchanges(pairs: &mut [[u8; 2]]) -> [u16; NETWORK_LEN + 2] {
    let (mut starts, mut count, mut len) = ([0; NETWORK_LEN + 2], 0, 2);
    while len <= NETWORK_LEN {
        let top = len.next_power_of_two() / 2;
        let mut bit = top;
        while bit > 0 {
            let (mut span, mut gap, mut wanted) = (top, bit, 0);
            while gap > 0 {
                let mut low = 0;
                while low + gap < len {
                    if low & bit == wanted {
                        if count < pairs.len() {
                            pairs[count] = [low as u8, (low + gap) as u8];
                        }
                        count += 1;
                    }
                    low += 1;
                }
                (gap, span, wanted) = (span - bit, span / 2, bit);
            }
            bit /= 2;
        }
        len += 1;
        starts[len] = count as u16;
    }
    starts
}

static STARTS: [u16; NETWORK_LEN + 2] = merge_exchanges(&mut []);
/// Padded, as the unrolled networks name entries past their end in code that is never run.
static PAIRS: [[u8; 2]; STARTS[NETWORK_LEN + 1] as usize + 64] = {
    let mut pairs = [[0; 2]; _];
    merge_exchanges(&mut pairs);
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

/// Sorts up to [`NETWORK_LEN`] elements.
#[inline(never)]
pub(crate) fn sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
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

/// Sorts a fixed number of elements in straight code, which keeps them in registers.
#[inline(never)]
pub(crate) fn sort_unrolled<T, const N: usize>(v: &mut [T; N], is_less: &impl Fn(&T, &T) -> bool) {
    const { assert!(STARTS[N + 1] - STARTS[N] <= 64) };
    let base = v.as_mut_ptr();
    macro_rules! comparators {
        ($($eights:literal)*) => {
            $(comparators!($eights: 0 1 2 3 4 5 6 7);)*
        };
        ($eights:literal: $($ones:literal)*) => {$(
            if const { STARTS[N] + 8 * $eights + $ones < STARTS[N + 1] } {
                let [low, high] = const { PAIRS[STARTS[N] as usize + 8 * $eights + $ones] };
                // SAFETY: both positions are below `N`, and differ.
                unsafe { order(base.add(low as usize), base.add(high as usize), is_less) }
            }
        )*};
    }
    comparators!(0 1 2 3 4 5 6 7);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A network that sorts all strings of zeros and ones sorts anything.
    #[test]
    fn networks_sort_zeros_and_ones() {
        for len in 0..=NETWORK_LEN {
            for pattern in 0..1_u32 << len {
                let mut bits: [u32; NETWORK_LEN] = core::array::from_fn(|bit| pattern >> bit & 1);
                let ones = bits[..len].iter().sum::<u32>();
                sort(&mut bits[..len], &u32::lt);
                assert!(bits[..len].is_sorted() && bits[..len].iter().sum::<u32>() == ones);
            }
        }
    }
}
