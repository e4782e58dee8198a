//! Descending order as a view of the slice.

use core::cmp::Reverse;
use core::ptr;

/// Views `v` so that any operation on it orders from the greatest to the least.
///
/// It costs nothing, and plain numbers keep their fast path.
///
/// ```
/// # use ips_driver::descending;
/// let mut v = [1, 3, 2];
/// descending(&mut v).sort();
/// assert_eq!(v, [3, 2, 1]);
/// ```
#[inline]
pub fn descending<T>(v: &mut [T]) -> &mut [Reverse<T>] {
    // SAFETY: `Reverse` is transparent.
    unsafe { &mut *(ptr::from_mut(v) as *mut [Reverse<T>]) }
}

/// Like [`descending`], for an operation that only reads, such as `argsort`.
///
/// ```
/// # use ips_driver::descending_ref;
/// assert!(descending_ref(&[3, 2, 1]).is_sorted());
/// ```
#[inline]
pub fn descending_ref<T>(v: &[T]) -> &[Reverse<T>] {
    // SAFETY: `Reverse` is transparent.
    unsafe { &*(ptr::from_ref(v) as *const [Reverse<T>]) }
}
