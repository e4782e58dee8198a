//! The stable sorts of one thread: a quicksort through a copy, and a merge sort as its fallback.

use crate::indirect::{is_bulky, through_references};

use crate::small_sort::{SMALL_LEN, small_sort};
use crate::two_way::{Front, choose_pivot, is_constant};
use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{LINE_BYTES, OutOfScratch};

/// The scratch that [`sort_stable`] needs for `len` elements.
pub const fn stable_bytes<T>(len: usize) -> usize {
    len.saturating_mul(if is_bulky::<T>() { 3 * size_of::<u64>() } else { size_of::<T>() })
        .saturating_add(4 * LINE_BYTES)
}

/// Sorts `v`, and keeps ties in order. Without enough `scratch` it does nothing.
#[inline]
pub fn sort_stable<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), OutOfScratch> {
    let levels = 2 * v.len().max(1).ilog2();
    if const { is_bulky::<T>() } {
        through_references(v, scratch, v.len(), |references, copy| {
            quicksort(references, copy, levels, None, &|a, b| is_less(a, b));
        })
    } else {
        let copy = scratch.reborrow().take(v.len()).ok_or(OutOfScratch)?;
        quicksort(v, copy, levels, None, is_less);
        Ok(())
    }
}

/// `least` is the position of an element that none is less than, if one is known.
#[inline(never)]
fn quicksort<T>(
    mut v: &mut [T],
    copy: &mut [MaybeUninit<T>],
    mut levels: u32,
    mut least: Option<usize>,
    is_less: &impl Fn(&T, &T) -> bool,
) {
    while v.len() > SMALL_LEN {
        if levels == 0 {
            return fall_back(v, copy, is_less);
        }
        levels -= 1;
        if is_constant(v, is_less) {
            return;
        }
        let pivot = choose_pivot(v, is_less);
        let is_least = least.is_some_and(|least| least == pivot || !is_less(&v[least], &v[pivot]));
        let (mut front, mut pivot) = (0, pivot);
        if !is_least {
            (front, pivot) = partition(v, copy, pivot, Front::Less, is_less);
        }
        if front == 0 {
            // The pivot is a least element. Its equals are in place once they are in front.
            (front, _) = partition(v, copy, pivot, Front::NotGreater, is_less);
            least = None;
        } else {
            quicksort(&mut v[..front], copy, levels, None, is_less);
            least = Some(pivot - front);
        }
        v = &mut v[front..];
    }
    small_sort(v, is_less);
}

/// Partitions `v` around its element `pivot`, and keeps the order on both sides. Returns the length of
/// the front, and the new position of the pivot if that is not in the front.
#[inline(always)]
fn partition<T>(
    v: &mut [T],
    copy: &mut [MaybeUninit<T>],
    pivot: usize,
    front: Front,
    is_less: &impl Fn(&T, &T) -> bool,
) -> (usize, usize) {
    match front {
        Front::Less => partition_by(v, copy, pivot, front, is_less),
        Front::NotGreater => {
            partition_by(v, copy, pivot, front, |item, pivot| !is_less(pivot, item))
        }
    }
}

/// The front fills `copy` upwards, and the back downwards. The slice is only read until all user code
/// has run, so a panic needs no repair.
#[inline(never)]
fn partition_by<T>(
    v: &mut [T],
    copy: &mut [MaybeUninit<T>],
    pivot: usize,
    side: Front,
    precedes: impl Fn(&T, &T) -> bool,
) -> (usize, usize) {
    let (len, copy, chosen) = (v.len(), copy[..v.len()].as_mut_ptr().cast::<T>(), &v[pivot]);
    // After `n` elements, `back + front` is the last place that was given to the back.
    let (mut front, mut back) = (0, copy.wrapping_add(len));
    let mut next_place = |goes_left: bool| {
        back = back.wrapping_sub(1);
        let place = select_unpredictable(goes_left, copy, back).wrapping_add(front);
        front += usize::from(goes_left);
        place
    };
    // SAFETY: `next_place` gives each element a place of its own in the copy. An element is copied after
    // its last comparison, the pivot too, so no change to it is lost. The copy then replaces them all.
    unsafe {
        let mut pivot_place = copy;
        for (items, is_first) in [(&v[..pivot], true), (&v[pivot + 1..], false)] {
            let mut visit =
                |item: &T| ptr::copy_nonoverlapping(item, next_place(precedes(item, chosen)), 1);
            if const { size_of::<T>() <= 16 } {
                let (groups, rest) = items.as_chunks::<4>();
                for [a, b, c, d] in groups {
                    visit(a);
                    visit(b);
                    visit(c);
                    visit(d);
                }
                rest.iter().for_each(visit);
            } else {
                items.iter().for_each(visit);
            }
            if is_first {
                pivot_place = next_place(side == Front::NotGreater);
            }
        }
        ptr::copy_nonoverlapping(chosen, pivot_place, 1);
        let base = v.as_mut_ptr();
        ptr::copy_nonoverlapping(copy, base, front);
        for index in 0..len - front {
            ptr::copy_nonoverlapping(copy.add(len - 1 - index), base.add(front + index), 1);
        }
        (front, front + (len - 1 - (pivot_place.addr() - copy.addr()) / size_of::<T>().max(1)))
    }
}

/// A merge sort, for input that defeats the choice of pivots. As in a partition, the slice is only read
/// until all user code of a merge has run.
#[cold]
#[inline(never)]
fn fall_back<T>(v: &mut [T], copy: &mut [MaybeUninit<T>], is_less: &impl Fn(&T, &T) -> bool) {
    let (len, middle) = (v.len(), v.len() / 2);
    if len <= SMALL_LEN {
        return small_sort(v, is_less);
    }
    fall_back(&mut v[..middle], copy, is_less);
    fall_back(&mut v[middle..], copy, is_less);
    let (mut left, mut right) = (0, middle);
    for place in &mut copy[..len] {
        let takes_right = left == middle || (right < len && is_less(&v[right], &v[left]));
        let next = if takes_right { &mut right } else { &mut left };
        // SAFETY: both are valid for one element. The original is not looked at again.
        unsafe { ptr::copy_nonoverlapping(&v[*next], place.as_mut_ptr(), 1) };
        *next += 1;
    }
    // SAFETY: the copy holds each element once, and replaces them all.
    unsafe { ptr::copy_nonoverlapping(copy.as_ptr().cast(), v.as_mut_ptr(), len) }
}

#[test]
fn ties_keep_their_order_also_in_the_fallback() {
    for (len, distinct, levels) in
        [(33, 2, 9), (700, 5, 20), (700, 600, 20), (700, 50, 2), (200, 50, 0)]
    {
        let mut rng = ips_core::internal::Rng::for_len(len);
        let mut v: [_; 700] = core::array::from_fn(|position| (rng.below(distinct), position));
        let mut expected = v;
        expected[..len].sort_unstable();
        quicksort(&mut v[..len], &mut [MaybeUninit::uninit(); 700], levels, None, &|a, b| {
            a.0 < b.0
        });
        assert_eq!(v, expected);
    }
}
