//! Sorting networks of up to 32 elements of any small type.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;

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
                let low = low.cast::<MaybeUninit<Word>>().add(word);
                let high = high.cast::<MaybeUninit<Word>>().add(word);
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

/// Applies a network to an array in straight code, which keeps the elements in registers.
macro_rules! unrolled {
    ($v:ident, $is_less:ident: $($pairs:tt)*) => { unrolled!($v[0, step 1], $is_less: $($pairs)*) };
    ($v:ident[$first:expr, step $step:literal], $is_less:ident: $(($low:literal $high:literal))*) => {
        // SAFETY: each pair is of two different elements of the array.
        $(unsafe { order(&raw mut $v[$first + $step * $low], &raw mut $v[$first + $step * $high], $is_less) };)*
    };
}

/// Batcher's odd-even merge of eight elements with the next eight.
macro_rules! merge_eights {
    ($($arguments:tt)*) => {
        unrolled!($($arguments)*:
            (0 8) (1 9) (2 10) (3 11) (4 12) (5 13) (6 14) (7 15)
            (4 8) (5 9) (6 10) (7 11) (2 4) (3 5) (6 8) (7 9) (10 12) (11 13)
            (1 2) (3 4) (5 6) (7 8) (9 10) (11 12) (13 14))
    };
}

#[inline(never)]
pub(crate) fn sort_eight<T>(v: &mut [T; 8], is_less: &impl Fn(&T, &T) -> bool) {
    unrolled!(v, is_less:
        (0 1) (2 3) (4 5) (6 7) (0 2) (1 3) (4 6) (5 7) (1 2) (5 6)
        (0 4) (1 5) (2 6) (3 7) (2 4) (3 5) (1 2) (3 4) (5 6));
}

/// Sorts both halves, and merges them.
#[inline(never)]
pub(crate) fn sort_sixteen<T>(v: &mut [T; 16], is_less: &impl Fn(&T, &T) -> bool) {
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
    merge_eights!(v, is_less);
}

/// The length of the longest network for `T`. Beyond it, a partition saves more comparisons than it costs. That is early
/// for elements that take several registers.
pub(crate) const fn network_len<T>() -> usize {
    if size_of::<T>() <= size_of::<usize>() { 32 } else { 16 }
}

/// Sorts the first `len` elements, if no later one is less. It merges the even elements of the sorted halves, then the odd
/// ones, and then those with each other.
#[inline(never)]
pub(crate) fn sort_thirty_two<T>(v: &mut [T; 32], len: usize, is_less: &impl Fn(&T, &T) -> bool) {
    let [low, high] = v.as_chunks_mut().0 else { unreachable!() };
    sort_sixteen(low, is_less);
    match len {
        ..=24 => sort_eight(&mut high.as_chunks_mut().0[0], is_less),
        _ => sort_sixteen(high, is_less),
    }
    for parity in 0..2 {
        merge_eights!(v[parity, step 2], is_less);
    }
    for pair in v[1..].as_chunks_mut::<2>().0 {
        unrolled!(pair, is_less: (0 1));
    }
}
