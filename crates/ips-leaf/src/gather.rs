//! Applying a permutation. No user code runs here.

use core::mem::MaybeUninit;
use core::{iter, ptr};
use ips_core::internal::{RawSlice, copy_element, element_size};
use ips_core::{Scratch, with_element_size};

/// Up to this size, two moves through a copy beat one move along a cycle, whose loads wait for
/// each other.
const MAX_COPIED_BYTES: usize = 32;

/// Marks the entries of a finished cycle. No position has this bit.
const MOVED: u64 = 1 << 63;

/// The scratch with which [`gather`] is fastest.
pub fn gather_bytes(len: usize, size: usize) -> usize {
    /// A larger element is swapped along its cycle, so that the memory bound holds for any size.
    const MAX_SPARE_BYTES: usize = 128 << 10;
    match size {
        ..=MAX_COPIED_BYTES => len * size,
        _ if size <= MAX_SPARE_BYTES => 2 * size,
        _ => 0,
    }
}

/// Moves element `order[i] & mask` to position `i`, and its value too. `order` is used up.
///
/// # Safety
/// The masked `order` must be a permutation of the positions of `slice`, which nothing else may
/// use.
pub unsafe fn gather(slice: RawSlice, order: &mut [u64], mask: u64, mut scratch: Scratch<'_>) {
    assert_eq!(slice.len(), order.len());
    let (elements, values) = slice.columns();
    for column in iter::once(elements).chain(values) {
        // SAFETY: `order` is a permutation of each column's positions too, and stays one.
        unsafe { gather_column(column, order, mask & !MOVED, scratch.reborrow()) };
    }
}

/// Gathers one column. It changes no bit of `order` but [`MOVED`].
///
/// # Safety
/// As for [`gather`].
unsafe fn gather_column(slice: RawSlice, order: &mut [u64], mask: u64, mut scratch: Scratch<'_>) {
    let copy =
        (slice.size() <= MAX_COPIED_BYTES).then(|| scratch.take_like(slice, slice.len())).flatten();
    // SAFETY: the order is a permutation, and the copy or the spare element was just taken from
    // scratch for this column's type.
    unsafe {
        match copy {
            Some(copy) => with_element_size!(slice.size(), through_copy(slice, order, mask, copy)),
            None => with_element_size!(
                slice.size(),
                along_cycles(slice, order, mask, scratch.take_like(slice, 1))
            ),
        }
    }
}

/// # Safety
/// As for [`gather`], and `copy` must be free room for as many elements.
unsafe fn through_copy<const SIZE: usize>(
    slice: RawSlice,
    order: &[u64],
    mask: u64,
    copy: RawSlice,
) {
    let size = element_size::<SIZE>(slice);
    let from = slice.at(0);
    let to = copy.at(0);
    // SAFETY: each element goes to the copy once, and the copy replaces them all.
    unsafe {
        for (position, source) in order.iter().enumerate() {
            copy_element::<SIZE>(
                from.add((source & mask) as usize * size),
                to.add(position * size),
                size,
            );
        }
        copy.copy_to(slice, 0);
    }
}

/// With a `spare` element, the first of each cycle waits there. Without, it is swapped along.
///
/// # Safety
/// As for [`gather`], and `spare` must be free room for one element.
unsafe fn along_cycles<const SIZE: usize>(
    slice: RawSlice,
    order: &mut [u64],
    mask: u64,
    spare: Option<RawSlice>,
) {
    let size = element_size::<SIZE>(slice);
    let at = |position: usize| slice.at(0).wrapping_add(position * size).cast::<MaybeUninit<u8>>();
    let spare = spare.map(|spare| spare.at(0).cast::<MaybeUninit<u8>>());
    order.iter_mut().for_each(|entry| *entry &= !MOVED);
    for first in 0..order.len() {
        if order[first] & MOVED != 0 {
            continue;
        }
        let mut visit = |position: usize| {
            order[position] |= MOVED;
            (order[position] & mask) as usize
        };
        let mut position = first;
        let mut source = visit(first);
        if source == first {
            continue;
        }
        // SAFETY: the positions of a cycle are distinct, and each is read before it is overwritten.
        unsafe {
            if let Some(spare) = spare {
                ptr::copy_nonoverlapping(at(first), spare, size);
            }
            while source != first {
                match spare {
                    Some(_) => copy_element::<SIZE>(at(source).cast(), at(position).cast(), size),
                    None => ptr::swap_nonoverlapping(at(source), at(position), size),
                }
                position = source;
                source = visit(source);
            }
            if let Some(spare) = spare {
                ptr::copy_nonoverlapping(spare, at(position), size);
            }
        }
    }
}
