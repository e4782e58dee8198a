//! Descending order as a view of the slice.

use core::cmp::Reverse;
use core::ptr;

/// Views `v` as a slice of `Reverse`, whose own order runs from the greatest to the least.
///
/// It costs nothing, and primitive numbers keep their fast path.
///
/// ```
/// # use ips_classify::descending;
/// let mut v = [1, 3, 2];
/// descending(&mut v).sort();
/// assert_eq!(v, [3, 2, 1]);
/// ```
///
/// It serves the functions that take **no closure**. A key function or a comparator sets the order
/// by itself, so reverse its result, or use
/// `Sorter::descending`. On this view, `|row| row.0` would only take the
/// `Reverse` off again, and sort in ascending order.
///
/// ```
/// use std::cmp::Reverse;
///
/// let mut rows = [(1, 'a'), (3, 'b'), (2, 'c')];
/// rows.sort_unstable_by_key(|row| Reverse(row.0));
/// assert_eq!(rows, [(3, 'b'), (2, 'c'), (1, 'a')]);
/// ```
#[inline]
pub fn descending<T>(v: &mut [T]) -> &mut [Reverse<T>] {
    // SAFETY: `Reverse` is transparent.
    unsafe { &mut *(ptr::from_mut(v) as *mut [Reverse<T>]) }
}

/// Like [`descending`], for an operation that only reads, such as `argsort`.
///
/// ```
/// # use ips_classify::descending_ref;
/// assert!(descending_ref(&[3, 2, 1]).is_sorted());
/// ```
#[inline]
pub fn descending_ref<T>(v: &[T]) -> &[Reverse<T>] {
    // SAFETY: `Reverse` is transparent.
    unsafe { &*(ptr::from_ref(v) as *const [Reverse<T>]) }
}
