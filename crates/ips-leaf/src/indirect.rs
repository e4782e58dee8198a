//! Sorting through references, so that each element moves once.

use crate::gather::gather;
use crate::quicksort::sort;
use core::mem::MaybeUninit;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{OutOfScratch, RawSlice, assume_init, prefetch_pointees};

/// Sorts references to the elements, and then moves the elements into that order. Without enough
/// `scratch` it does nothing.
#[inline(never)]
pub fn sort_by_reference<T>(
    v: &mut [T],
    scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), OutOfScratch> {
    // SAFETY: a sort only permutes.
    unsafe {
        through_references(v, scratch, 0, |references, _| sort(references, &|a, b| is_less(a, b)))
    }
}

/// Has `reorder` permute references to the elements, with room for `spare_len` more, and then moves
/// the elements likewise. Without enough `scratch` it does nothing.
///
/// # Safety
/// `reorder` must leave each reference in the slice once.
#[inline(always)]
pub(crate) unsafe fn through_references<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    spare_len: usize,
    reorder: impl for<'a> FnOnce(&mut [&'a T], &mut [MaybeUninit<&'a T>]),
) -> Result<(), OutOfScratch> {
    let order = scratch.take::<u64>(v.len()).ok_or(OutOfScratch)?;
    let mut rest = scratch.reborrow();
    let references = rest.take_with(v.len(), |index| &v[index]).ok_or(OutOfScratch)?;
    prefetch_pointees(v);
    reorder(references, rest.take(spare_len).ok_or(OutOfScratch)?);
    for (source, reference) in order.iter_mut().zip(references) {
        source.write(
            ((ptr::from_ref(*reference).addr() - v.as_ptr().addr()) / size_of::<T>().max(1)) as u64,
        );
    }
    // SAFETY: the loop wrote all of `order`. The references were only permuted.
    unsafe { gather(RawSlice::new(v), assume_init(order), u64::MAX, scratch) };
    Ok(())
}
