//! Sorting networks for any element type, read from a table so that they add little code per type.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;

/// The longest slice with a network. Beyond it, a partition saves more comparisons than it costs.
pub(crate) const NETWORK_LEN: usize = 32;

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
static PAIRS: [[u8; 2]; STARTS[NETWORK_LEN + 1] as usize] = {
    let mut pairs = [[0; 2]; _];
    merge_exchanges(&mut pairs);
    pairs
};

/// Sorts up to [`NETWORK_LEN`] elements without a branch on any comparison.
#[inline]
pub(crate) fn sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    let pairs = &PAIRS[usize::from(STARTS[v.len()])..usize::from(STARTS[v.len() + 1])];
    let base = v.as_mut_ptr();
    for &[low, high] in pairs {
        // SAFETY: both positions are below the length, and differ. The elements are read after the
        // comparison, and both are written back with no user code in between.
        unsafe {
            let (low, high) = (base.add(usize::from(low)), base.add(usize::from(high)));
            let swap = is_less(&*high, &*low);
            let (low, high) = (low.cast::<MaybeUninit<T>>(), high.cast::<MaybeUninit<T>>());
            let (least, greatest) = if const { size_of::<T>() <= size_of::<usize>() } {
                (
                    select_unpredictable(swap, high.read(), low.read()),
                    select_unpredictable(swap, low.read(), high.read()),
                )
            } else {
                (
                    select_unpredictable(swap, high, low).read(),
                    select_unpredictable(swap, low, high).read(),
                )
            };
            low.write(least);
            high.write(greatest);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A network that sorts all strings of zeros and ones sorts anything. The long ones are sampled.
    #[test]
    fn networks_sort_zeros_and_ones() {
        for len in 0..=NETWORK_LEN {
            for pattern in
                (0..1_u32 << len.min(16)).map(|pattern| pattern.wrapping_mul(0x9e37_79b1))
            {
                let mut bits: [u32; NETWORK_LEN] = core::array::from_fn(|bit| pattern >> bit & 1);
                let ones = bits[..len].iter().sum::<u32>();
                sort(&mut bits[..len], &u32::lt);
                assert!(bits[..len].is_sorted() && bits[..len].iter().sum::<u32>() == ones);
            }
        }
    }
}
