//! The base case that spends the fewest comparisons: a merge sort of references, after which each
//! element moves to its place. Ties keep their order.

use crate::gather::gather;
use crate::indirect::is_bulky;
use crate::insertion::sort_if_nearly_sorted;
use crate::merge_sort::merge_sort;
use core::mem::MaybeUninit;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{Attempt, RawSlice};

/// The longest slice. Beyond it, a partition costs less than a level of merging.
const MAX_LEN: usize = 64;

/// Up to this length it is faster than a partition, unless values repeat.
pub(crate) const SMALL_LEN: usize = 32;

/// The same for repeated values. A partition finishes those early, where a merge compares them on every level.
const REPEATED_SMALL_LEN: usize = 12;

/// Up to this size the elements move through a copy on the stack, and beyond it along cycles.
const MAX_COPIED_BYTES: usize = 128;
const COPY_BYTES: usize = SMALL_LEN * MAX_COPIED_BYTES;

/// The longest slice that suits [`small_sort`] if its values seem to differ.
pub(crate) const fn distinct_small_len<T>() -> usize {
    if size_of::<T>() <= COPY_BYTES / MAX_LEN { MAX_LEN } else { SMALL_LEN }
}

/// What the latest base case has shown. The parts beside it are likely to be similar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Values {
    Distinct,
    Repeated,
}

impl Values {
    /// The longest part that a quicksort leaves to [`small_sort`].
    #[inline]
    pub(crate) fn small_len<T>(self) -> usize {
        match self {
            // A partition moves only a part of such elements, and the base case moves all of them twice.
            Self::Distinct if const { is_bulky::<T>() } => SMALL_LEN / 2,
            Self::Distinct => SMALL_LEN,
            Self::Repeated => REPEATED_SMALL_LEN,
        }
    }

    /// Looks whether the least value of a `sorted` part comes seven times. Rarer repeats do not repay a partition.
    #[inline(always)]
    pub(crate) fn learn_from<T>(&mut self, sorted: &[T], is_less: &impl Fn(&T, &T) -> bool) {
        if let [a, _, _, _, _, _, b, _, ..] = sorted {
            *self = if is_less(a, b) { Self::Distinct } else { Self::Repeated };
        }
    }
}

#[inline(never)]
pub(crate) fn small_sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    assert!(v.len() <= distinct_small_len::<T>());
    if sort_if_nearly_sorted(v, is_less) == Attempt::Sorted {
        return;
    }
    let (len, base) = (v.len(), v.as_mut_ptr());
    let buffers = &mut [[MaybeUninit::uninit(); MAX_LEN]; 2];
    // SAFETY: the merge sort compares only the first `len` pointers, and nothing has moved yet.
    let is_less = |a: *mut T, b: *mut T| unsafe { is_less(&*a, &*b) };
    let order = merge_sort(len, |index| base.wrapping_add(index), buffers, &is_less);

    let mut memory = [MaybeUninit::<u8>::uninit(); COPY_BYTES];
    // SAFETY: whatever `is_less` said, `order` is a permutation of the elements. The copy has room for
    // them, and is accessed as bytes, so its alignment does not matter.
    unsafe {
        if const { size_of::<T>() <= MAX_COPIED_BYTES } {
            let copy = memory.as_mut_ptr();
            for (index, source) in order.iter().enumerate() {
                ptr::copy_nonoverlapping(
                    source.cast(),
                    copy.add(index * size_of::<T>()),
                    size_of::<T>(),
                );
            }
            ptr::copy_nonoverlapping(copy, base.cast(), len * size_of::<T>());
        } else {
            let mut positions = [0; SMALL_LEN];
            for (position, source) in positions.iter_mut().zip(order) {
                *position = ((source.addr() - base.addr()) / size_of::<T>().max(1)) as u64;
            }
            gather(RawSlice::new(v), &mut positions[..len], u64::MAX, Scratch::new(&mut memory));
        }
    }
}
