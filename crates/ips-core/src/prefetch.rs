//! Cache hints. They do nothing outside x86-64, on a target without SSE, and under Miri.

use crate::cache::LINE_BYTES;

/// How far ahead a scan prefetches: about what memory delivers during one miss, twice over.
pub const READ_AHEAD_BYTES: usize = 4096;

/// Starts loading the cache line at `address`, which need not be valid.
#[inline(always)]
pub fn prefetch(address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
    // SAFETY: a prefetch never faults, and the target has the instruction.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    let _ = address;
}

/// Starts loading what a scan that is at `item` will need soon.
#[inline(always)]
pub fn read_ahead<T>(item: *const T) {
    prefetch(item.cast::<u8>().wrapping_add(READ_AHEAD_BYTES));
}

/// [`read_ahead`] for each cache line of `items`.
#[inline(always)]
pub fn read_ahead_of<T>(items: &[T]) {
    for line in 0..size_of_val(items).div_ceil(LINE_BYTES) {
        read_ahead(items.as_ptr().wrapping_byte_add(line * LINE_BYTES));
    }
}

/// Whether `word`, which was read at the address `place`, is likely to be an address too.
///
/// A process's heaps lie high in the lower half of the address space, far from lengths, ids and times.
/// They usually lie within a factor of four of each other, so a quarter of `place` serves as the lower
/// limit. A wrong answer costs only time.
#[cfg(any(test, all(target_arch = "x86_64", target_feature = "sse2", not(miri))))]
#[inline(always)]
const fn looks_like_address(word: u64, place: u64) -> bool {
    const USER_SPACE_BYTES: u64 = 1 << 47;
    word.wrapping_sub(place / 4) < USER_SPACE_BYTES
}

/// Starts loading what `items` point to, if they look like `&str`, `Box` or `Vec`, so that their
/// cache misses overlap.
///
/// Words that are not addresses are left out. No CPU cache remembers that a page is unmapped, so on some
/// CPUs each prefetch of a length walks the page tables, which takes longer than a comparison.
#[inline(always)]
pub fn prefetch_pointees<T>(items: &[T]) {
    /// In a larger element most words are not pointers.
    const MAX_BYTES: usize = 32;
    if const {
        crate::element::looks_indirect::<T>() && align_of::<T>() == 8 && size_of::<T>() <= MAX_BYTES
    } {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
        for index in 0..size_of_val(items) / 8 {
            let place = items.as_ptr().cast::<u64>().wrapping_add(index);
            let word: u64;
            // SAFETY: the word lies inside `items`. It is read in assembly, where padding and a
            // concurrent atomic write are harmless, and its value is only used as a hint.
            unsafe {
                core::arch::asm!(
                    "mov {word}, [{word}]",
                    word = inout(reg) place.expose_provenance() as u64 => word,
                    options(nostack, readonly, preserves_flags),
                );
            }
            let place = place.addr() as u64;
            let target =
                core::hint::select_unpredictable(looks_like_address(word, place), word, place);
            prefetch(core::ptr::without_provenance::<u8>(target as usize));
        }
    }
    let _ = items;
}

#[test]
fn lengths_ids_and_times_are_not_taken_for_addresses() {
    let program_heap = 0x5555_5556_0000;
    let mapped = 0x7fff_f7a0_0000;
    for place in [program_heap, mapped] {
        assert!(looks_like_address(program_heap, place) && looks_like_address(mapped, place));
        let millis = 1_800_000_000_000;
        let nanos = 1_800_000_000_000_000_000;
        for word in [0, 1, 24, u32::MAX.into(), millis, nanos, 1 << 63, u64::MAX] {
            assert!(!looks_like_address(word, place), "{word:#x} at {place:#x}");
        }
    }
}
