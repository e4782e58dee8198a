//! Sorting through references, so that each element moves once.

use crate::gather::gather;
use crate::quicksort::{BaseCase, sort_handles};
use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{NO_ALLOC_LEN, OutOfScratch, RawSlice, prefetch_pointees};

/// The scratch that [`sort_by_reference`] needs per element, beside a little for alignment.
const REFERENCE_BYTES: usize = 16;

/// Whether moving an element costs more than following a reference to it.
pub const fn is_large<T>() -> bool {
    size_of::<T>() > 16
}

/// Sorts references to the elements, and then moves the elements into that order. Without enough
/// `scratch` it does nothing.
#[inline(never)]
pub fn sort_by_reference<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), OutOfScratch> {
    if size_of::<T>() == 0 {
        return Ok(());
    }
    let order = scratch.take::<u64>(v.len()).ok_or(OutOfScratch)?;
    let references =
        scratch.reborrow().take_with(v.len(), |index| &v[index]).ok_or(OutOfScratch)?;
    prefetch_pointees(v);
    sort_handles::<T, _, _>(references, &|a, b| is_less(a, b));
    for (source, reference) in order.iter_mut().zip(references) {
        source.write(
            ((ptr::from_ref(*reference).addr() - v.as_ptr().addr()) / size_of::<T>().max(1)) as u64,
        );
    }
    // SAFETY: the loop wrote all of `order`, from a permutation of the references.
    unsafe { gather(RawSlice::new(v), order.assume_init_mut(), u64::MAX, scratch) };
    Ok(())
}

/// A sort of references, after which each element moves once.
pub(crate) struct References;

impl BaseCase for References {
    const LEN: usize = NO_ALLOC_LEN;

    #[inline(never)]
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], part: Range<usize>, is_less: &F) {
        // Beside the references, there is room for one element of an ordinary size.
        let mut memory = [MaybeUninit::uninit(); REFERENCE_BYTES * NO_ALLOC_LEN + 2048];
        sort_by_reference(&mut v[part], Scratch::new(&mut memory), is_less)
            .expect("sized for the longest base case");
    }
}
