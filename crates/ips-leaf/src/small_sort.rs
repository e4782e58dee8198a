//! The base case that spends the fewest comparisons: a merge sort of references, after which each
//! element moves to its place. Ties keep their order.

use crate::gather::gather;
use crate::insertion::sort_if_nearly_sorted;
use crate::merge_sort::merge_sort;
use core::mem::MaybeUninit;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{Attempt, LINE_BYTES, RawSlice, is_bulky};

/// Up to this length it is faster than a partition. It takes twice as many, if they fit its copy.
pub(crate) const SMALL_LEN: usize = 32;

/// The elements move through a copy of this size on the stack, or along cycles if they are too large for that.
const COPY_BYTES: usize = SMALL_LEN * 2 * LINE_BYTES;

/// The longest slice that [`small_sort`] takes.
pub(crate) const fn max_small_len<T>() -> usize {
    if is_bulky::<T>() { SMALL_LEN } else { 2 * SMALL_LEN }
}

#[inline(never)]
pub(crate) fn small_sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    assert!(v.len() <= max_small_len::<T>());
    if sort_if_nearly_sorted(v, is_less) == Attempt::Done {
        return;
    }
    let len = v.len();
    let bytes = size_of_val(v);
    let base = v.as_mut_ptr();
    let buffers = &mut [[MaybeUninit::uninit(); 2 * SMALL_LEN]; 2];
    // SAFETY: the merge sort compares only the first `len` pointers, and nothing has moved yet.
    let is_less = |a: *mut T, b: *mut T| unsafe { is_less(&*a, &*b) };
    let order = merge_sort(len, |index| base.wrapping_add(index), buffers, &is_less);

    let mut memory = [MaybeUninit::<u8>::uninit(); COPY_BYTES];
    // SAFETY: whatever `is_less` said, `order` is a permutation of the elements. The copy has room for
    // them, and is accessed as bytes, so its alignment does not matter.
    unsafe {
        if const { size_of::<T>() <= COPY_BYTES / SMALL_LEN } {
            let copy = memory.as_mut_ptr();
            for (index, source) in order.iter().enumerate() {
                ptr::copy_nonoverlapping(
                    source.cast(),
                    copy.add(index * size_of::<T>()),
                    size_of::<T>(),
                );
            }
            ptr::copy_nonoverlapping(copy, base.cast(), bytes);
        } else {
            let mut positions = [0; SMALL_LEN];
            for (position, source) in positions.iter_mut().zip(order) {
                *position = ((source.addr() - base.addr()) / size_of::<T>().max(1)) as u64;
            }
            gather(RawSlice::new(v), &mut positions[..len], u64::MAX, Scratch::new(&mut memory));
        }
    }
}
