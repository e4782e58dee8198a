//! The loops that move elements as an oracle says. No user code runs here.

use core::hint::select_unpredictable;
use core::ptr;
use ips_core::internal::{LINE_BYTES, RawSlice, element_size, prefetch};

/// Moves the elements of bucket `cut` and later ones to `to`. The others close up at the front of
/// `from`, and their entries at the front of `buckets`.
///
/// # Safety
/// `next` must have an entry for each bucket, and give each element that leaves a place of its own.
pub(crate) unsafe fn scatter_from<const SIZE: usize>(
    cut: usize,
    from: RawSlice,
    buckets: &mut [u16],
    next: &mut [usize],
    to: RawSlice,
) {
    let (size, from, to, mut kept) = (element_size::<SIZE>(from), from.at(0), to.at(0), 0);
    for index in 0..buckets.len() {
        let bucket = buckets[index];
        let leaves = usize::from(bucket) >= cut;
        // SAFETY: the bucket has a counter, which gives a free place.
        // `kept` is at most `index`, so that place is free or its
        // own.
        unsafe {
            let next = next.get_unchecked_mut(usize::from(bucket));
            let place = to.wrapping_add(core::mem::replace(next, *next + 1) * size);
            let place = select_unpredictable(leaves, place, from.add(kept * size));
            prefetch(place.wrapping_add(LINE_BYTES));
            ptr::copy(from.add(index * size), place, size);
            *buckets.get_unchecked_mut(kept) = bucket;
        }
        kept += usize::from(!leaves);
    }
}

/// # Safety
/// `next` must give each element of `from` a place of its own in `to`.
pub(crate) unsafe fn scatter<const SIZE: usize>(
    from: RawSlice,
    buckets: &[u16],
    next: &mut [usize],
    to: RawSlice,
) {
    let (size, from, to) = (element_size::<SIZE>(from), from.at(0), to.at(0));
    for (index, &bucket) in buckets.iter().enumerate() {
        // SAFETY: the bucket has a counter, which gives this element a free place in `to`.
        unsafe {
            let next = next.get_unchecked_mut(usize::from(bucket));
            let place = core::mem::replace(next, *next + 1);
            // The CPU follows only a few streams by itself.
            prefetch(to.wrapping_add(place * size + LINE_BYTES));
            ptr::copy_nonoverlapping(from.add(index * size), to.add(place * size), size);
        }
    }
}
