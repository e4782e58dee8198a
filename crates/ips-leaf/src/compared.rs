//! The comparison sort that needs no scratch.

use crate::indirect::{References, is_large};
use crate::quicksort::{sort_handles, sort_with};

/// Sorts `v` with O(n log n) comparisons, without allocating.
#[inline]
pub fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    if const { is_large::<T>() } {
        sort_with::<T, F, References>(v, is_less);
    } else {
        sort_handles::<T, T, F>(v, is_less);
    }
}
