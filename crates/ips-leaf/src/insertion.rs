//! Insertion sort, for the shortest slices.

use crate::two_way::{Gap, find};
use core::mem::ManuallyDrop;
use core::ptr;
use ips_core::internal::{Attempt, MAX_STACKED_BYTES, looks_indirect, swap_elements};

/// Sorts `v`, and keeps ties in their order. It takes one comparison per element if `v` is sorted.
#[inline(always)]
pub fn insertion_sort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    if const { size_of::<T>() <= 16 && !looks_indirect::<T>() }
        && let [first, second] = v
    {
        // A branch on this one comparison would be mispredicted half of the time.
        let swap = is_less(second, first);
        let first = ptr::from_mut(first);
        let second = ptr::from_mut(second);
        // SAFETY: both are live, and are only put back in one order or the other.
        return unsafe { crate::network::exchange_if(first, second, swap) };
    }
    // Two insertions per round take a tenth less time on random input, as each has branches of its own.
    let mut end = 2;
    while end < v.len() {
        insert_last(&mut v[..end], is_less);
        insert_last(&mut v[..end + 1], is_less);
        end += 2;
    }
    if end == v.len() {
        insert_last(v, is_less);
    }
}

/// Sorts `v` by insertion if few of its elements are out of order, and keeps ties in their order.
/// Random input is declined after three comparisons, on which no branch depends.
#[inline(never)]
pub(crate) fn sort_if_nearly_sorted<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) -> Attempt {
    /// With more misplaced elements, their mispredicted branches cost more than a merge sort.
    const MAX_MISPLACED: usize = 6;
    let Some([a, b, c, d]) = v[v.len() / 2..].first_chunk() else { return Attempt::Declined };
    if is_less(b, a) | is_less(c, b) | is_less(d, c) {
        return Attempt::Declined;
    }
    // A single element that is far too early would count against all that follow it, so only those
    // that move by more than a few places count.
    let mut misplaced = 0;
    for end in 2..v.len() + 1 {
        misplaced += usize::from(insert_last(&mut v[..end], is_less) > 2);
        if misplaced > MAX_MISPLACED {
            return Attempt::Declined;
        }
    }
    Attempt::Done
}

/// Sorts the `count` least elements into the front of `v`, where as many are in order already.
/// It declines once it has inserted more than a scan saves over partitions.
#[inline]
pub fn insert_lesser<T>(v: &mut [T], count: usize, is_less: &impl Fn(&T, &T) -> bool) -> Attempt {
    let mut next = count;
    for _ in 0..2 * count + 2 {
        let limit = &v[count - 1];
        let Some(offset) = find(&v[next..], |item| is_less(item, limit)) else {
            return Attempt::Done;
        };
        swap_elements(v, count - 1, next + offset);
        insert_last(&mut v[..count], is_less);
        next += offset + 1;
    }
    Attempt::Declined
}

/// Moves the last element of `v` to its place among the others, which are sorted. Returns how far
/// it has moved.
#[inline(always)]
fn insert_last<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
    let [.., before, last] = &*v else { return 0 };
    if !is_less(last, before) {
        return 0;
    }
    if const { size_of::<T>() > MAX_STACKED_BYTES } {
        insert_by_swaps(v, is_less)
    } else {
        insert_through_gap(v, is_less)
    }
}

fn insert_by_swaps<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
    let mut place = v.len() - 1;
    loop {
        swap_elements(v, place - 1, place);
        place -= 1;
        if place == 0 || !is_less(&v[place], &v[place - 1]) {
            return v.len() - 1 - place;
        }
    }
}

// Without optimisation, an inlined copy would keep a large element on the stack even if it never ran.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
fn insert_through_gap<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
    assert!(v.len() >= 2);
    let last = v.len() - 1;
    let first = v.as_mut_ptr();
    // SAFETY: the gap moves down from the last element, and stops at the first. The element that is
    // out of the slice is compared only in the guard, which puts it back, also after a panic.
    unsafe {
        let mut gap = Gap { item: ManuallyDrop::new(first.add(last).read()), at: first.add(last) };
        loop {
            ptr::copy_nonoverlapping(gap.at.sub(1), gap.at, 1);
            gap.at = gap.at.sub(1);
            if gap.at == first || !is_less(&gap.item, &*gap.at.sub(1)) {
                return last - (gap.at.addr() - first.addr()) / size_of::<T>().max(1);
            }
        }
    }
}
