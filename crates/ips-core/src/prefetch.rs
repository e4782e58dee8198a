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

/// Whether `T` looks as if it held a pointer, so that comparing it is slow and may miss the cache.
///
/// Either it owns something, or exactly one bit pattern is invalid for it, as null is for a reference.
pub const fn looks_indirect<T>() -> bool {
    let size = size_of::<T>();
    core::mem::needs_drop::<T>()
        || (size_of::<Option<T>>() == size && size_of::<Option<Option<T>>>() > size)
}

/// Starts loading what `items` point to, if they look like `&str`, `Box` or `Vec`, so that their
/// cache misses overlap. Every word is tried, as a prefetch of a non-address is harmless.
#[inline(always)]
pub fn prefetch_pointees<T>(items: &[T]) {
    /// In a larger element most words are not pointers.
    const MAX_BYTES: usize = 32;
    if const { looks_indirect::<T>() && align_of::<T>() == 8 && size_of::<T>() <= MAX_BYTES } {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
        for word in 0..size_of_val(items) / 8 {
            // SAFETY: the word lies inside `items`. It is read in assembly, where padding and a
            // concurrent atomic write are harmless, and its value is only used as a hint.
            unsafe {
                core::arch::asm!(
                    "mov {word}, [{word}]",
                    "prefetcht0 [{word}]",
                    word = inout(reg) items.as_ptr().cast::<u64>().add(word) => _,
                    options(nostack, readonly, preserves_flags),
                );
            }
        }
    }
    let _ = items;
}
