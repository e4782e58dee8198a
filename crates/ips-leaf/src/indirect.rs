//! Sorting through references, so that each element moves once.

use crate::gather::gather;
use crate::quicksort::sort_handles;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{RawSlice, prefetch_pointees};

/// The scratch that [`sort_by_reference`] needs per element, beside a little for alignment.
pub(crate) const REFERENCE_BYTES: usize = 16;

/// Whether moving an element costs more than following a reference to it.
pub const fn is_large<T>() -> bool {
    size_of::<T>() > 16
}

/// Sorts references to the elements, and then moves the elements into that order. Without enough
/// `scratch` it does nothing, and returns `None`.
#[inline(never)]
pub fn sort_by_reference<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Option<()> {
    if size_of::<T>() == 0 {
        return Some(());
    }
    let order = scratch.take::<u64>(v.len())?;
    let references = scratch.reborrow().take_with(v.len(), |index| &v[index])?;
    prefetch_pointees(v);
    sort_handles::<T, _, _>(references, &|a, b| is_less(a, b));
    for (source, reference) in order.iter_mut().zip(references) {
        source.write(
            ((ptr::from_ref(*reference).addr() - v.as_ptr().addr()) / size_of::<T>().max(1)) as u64,
        );
    }
    // SAFETY: the loop wrote all of `order`, from a permutation of the references.
    unsafe { gather(RawSlice::new(v), order.assume_init_mut(), u64::MAX, scratch) };
    Some(())
}
