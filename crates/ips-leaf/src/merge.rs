//! Merging two neighbouring runs with a buffer of any size.
//!
//! Rotations cut the job in halves until the right run fits the buffer. Comparisons stay linear,
//! and moves get a factor of `log(n / buffer)`.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::{ptr, slice};
use ips_core::internal::RawSlice;

/// With a left run this many times longer, the branch on the comparison is predictable.
const SPARSE_RATIO: usize = 16;

/// Merges `v[..middle]` with `v[middle..]`.
#[inline(never)]
pub(crate) fn merge<T>(
    mut v: &mut [T],
    mut middle: usize,
    buffer: &mut [MaybeUninit<T>],
    is_less: &impl Fn(&T, &T) -> bool,
) {
    while 0 < middle && middle < v.len() && is_less(&v[middle], &v[middle - 1]) {
        if v.len() - middle <= buffer.len() {
            return merge_buffered(v, middle, buffer, is_less);
        }
        // Find how many of the lower half of all elements come from the left run.
        let half = v.len() / 2;
        let (mut left, mut most) = (half.saturating_sub(v.len() - middle), middle.min(half));
        while left < most {
            let probe = left.midpoint(most);
            if is_less(&v[middle + half - probe - 1], &v[probe]) {
                most = probe
            } else {
                left = probe + 1
            }
        }
        // SAFETY: the slice is borrowed exclusively.
        unsafe { rotate(RawSlice::new(&mut v[left..middle + half - left]), middle - left) };
        let (low, high) = v.split_at_mut(half);
        merge(low, left, buffer, is_less);
        (v, middle) = (high, middle - left);
    }
}

/// Rotates as bytes, which needs no code per type and no element on the stack.
unsafe fn rotate(items: RawSlice, middle: usize) {
    // SAFETY: the caller has the elements to itself, and each stays whole.
    let bytes = unsafe {
        slice::from_raw_parts_mut(items.at(0).cast::<MaybeUninit<u8>>(), items.len() * items.size())
    };
    bytes.rotate_left(middle * items.size());
}

/// The first `right` elements of `buffer` belong in the hole after the first `left` of `base`.
struct Hole<T> {
    base: *mut T,
    buffer: *const T,
    left: usize,
    right: usize,
}

impl<T> Drop for Hole<T> {
    fn drop(&mut self) {
        // SAFETY: the invariant of the type.
        unsafe { ptr::copy_nonoverlapping(self.buffer, self.base.add(self.left), self.right) }
    }
}

/// Moves the right run to `buffer`, and merges from the back.
fn merge_buffered<T>(
    v: &mut [T],
    middle: usize,
    buffer: &mut [MaybeUninit<T>],
    is_less: &impl Fn(&T, &T) -> bool,
) {
    let right = v.len() - middle;
    let (base, buffer) = (v.as_mut_ptr(), buffer[..right].as_mut_ptr().cast::<T>());
    // SAFETY: each round compares two live elements, and moves one to the end of the hole, which is
    // not empty. The guard closes the hole, also after a panic.
    unsafe {
        ptr::copy_nonoverlapping(base.add(middle), buffer, right);
        let mut hole = Hole { base, buffer, left: middle, right };
        if middle / SPARSE_RATIO > right {
            while hole.right > 0 {
                let last = buffer.add(hole.right - 1);
                while hole.left > 0 && is_less(&*last, &*base.add(hole.left - 1)) {
                    hole.left -= 1;
                    ptr::copy_nonoverlapping(
                        base.add(hole.left),
                        base.add(hole.left + hole.right),
                        1,
                    );
                }
                hole.right -= 1;
                ptr::copy_nonoverlapping(last, base.add(hole.left + hole.right), 1);
            }
        }
        while hole.left > 0 && hole.right > 0 {
            let (left, right) = (base.add(hole.left - 1), buffer.add(hole.right - 1));
            let from_left = is_less(&*right, &*left);
            ptr::copy_nonoverlapping(
                select_unpredictable(from_left, left, right),
                left.add(hole.right),
                1,
            );
            hole.left -= usize::from(from_left);
            hole.right -= usize::from(!from_left);
        }
    }
}
