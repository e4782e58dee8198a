//! What the standard library has only in later versions than the oldest Rust that we support.

use core::mem::MaybeUninit;
use core::ptr;

/// Each element with the one after it, like `array_windows`.
#[inline(always)]
pub fn neighbours<T>(items: &[T]) -> impl ExactSizeIterator<Item = &[T; 2]> {
    items.windows(2).map(|pair| pair.first_chunk().expect("a window has two elements"))
}

/// Tells the compiler that this branch is rarely taken.
#[cold]
#[inline]
pub const fn cold_path() {}

/// `items` as values.
///
/// # Safety
/// All of them must have been written.
#[inline(always)]
pub unsafe fn assume_init<T>(items: &mut [MaybeUninit<T>]) -> &mut [T] {
    // SAFETY: the layout is the same, and the caller vouches for the contents.
    unsafe { &mut *(ptr::from_mut(items) as *mut [T]) }
}
