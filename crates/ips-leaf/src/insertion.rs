//! Insertion sort, for the shortest slices.

use crate::two_way::Gap;
use core::mem::ManuallyDrop;
use core::ptr;
use ips_core::internal::{MAX_STACKED_BYTES, swap_elements};

/// Sorts `v`, and keeps ties in their order. It takes one comparison per element if `v` is sorted.
#[inline(always)]
pub fn insertion_sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    if const { size_of::<T>() <= 16 }
        && let [first, second] = v
    {
        // A branch on this one comparison would be mispredicted half of the time.
        let (swap, first, second) =
            (is_less(second, first), ptr::from_mut(first), ptr::from_mut(second));
        // SAFETY: both are live, and are only put back in one order or the other.
        return unsafe { crate::network::exchange_if(first, second, swap) };
    }
    for end in 2..v.len() + 1 {
        insert_last(&mut v[..end], is_less);
    }
}

/// Moves the last element of `v` to its place among the others, which are sorted.
#[inline(always)]
pub(crate) fn insert_last<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    let [.., before, last] = &*v else { return };
    if !is_less(last, before) {
        return;
    }
    if const { size_of::<T>() > MAX_STACKED_BYTES } {
        insert_by_swaps(v, is_less);
    } else {
        insert_through_gap(v, is_less);
    }
}

fn insert_by_swaps<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    for place in (1..v.len()).rev() {
        swap_elements(v, place - 1, place);
        if place == 1 || !is_less(&v[place - 1], &v[place - 2]) {
            return;
        }
    }
}

// Without optimisation, an inlined copy would keep a large element on the stack even if it never ran.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
fn insert_through_gap<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    assert!(v.len() >= 2);
    let (last, first) = (v.len() - 1, v.as_mut_ptr());
    // SAFETY: the gap moves down from the last element, and stops at the first. The element that is
    // out of the slice is compared only in the guard, which puts it back, also after a panic.
    unsafe {
        let mut gap = Gap { item: ManuallyDrop::new(first.add(last).read()), at: first.add(last) };
        loop {
            ptr::copy_nonoverlapping(gap.at.sub(1), gap.at, 1);
            gap.at = gap.at.sub(1);
            if gap.at == first || !is_less(&gap.item, &*gap.at.sub(1)) {
                break;
            }
        }
    }
}
