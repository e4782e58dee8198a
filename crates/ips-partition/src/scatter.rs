//! The loop that moves elements as an oracle says. No user code runs here.

use ips_core::internal::{LINE_BYTES, RawSlice, copy_element, element_size, prefetch};

/// # Safety
/// `next` must give each element of `from` a place of its own in `to`.
pub(crate) unsafe fn scatter<const SIZE: usize>(
    from: RawSlice,
    buckets: &[u16],
    next: &mut [usize],
    to: RawSlice,
) {
    let size = element_size::<SIZE>(from);
    let from = from.at(0);
    let to = to.at(0);
    for (index, &bucket) in buckets.iter().enumerate() {
        // SAFETY: the bucket has a counter, which gives this element a free place in `to`.
        unsafe {
            let next = next.get_unchecked_mut(usize::from(bucket));
            let place = core::mem::replace(next, *next + 1);
            // The CPU follows only a few streams by itself.
            prefetch(to.wrapping_add(place * size + LINE_BYTES));
            copy_element::<SIZE>(from.add(index * size), to.add(place * size), size);
        }
    }
}
