//! Sorting large elements through references, so that each moves once.

use crate::gather::gather;
use ips_core::Scratch;
use ips_core::internal::{RawSlice, prefetch_pointees};

/// Whether moving an element costs more than following a reference to it.
pub const fn is_large<T>() -> bool {
    size_of::<T>() > 16
}

/// The order `is_less` on references. All callers get one type, and so share the code sorted by it.
#[inline(always)]
pub fn by_reference<T, F: Fn(&T, &T) -> bool>(is_less: &F) -> impl Fn(&&T, &&T) -> bool {
    #[inline(always)]
    |a, b| is_less(a, b)
}

/// Has `sort` order references to the elements, and then moves the elements into that order.
/// Without 16 bytes of `scratch` per element it does nothing, and returns `None`.
///
/// # Safety
/// `sort` must leave a permutation of the references.
#[inline]
pub unsafe fn sort_by_reference<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    sort: impl FnOnce(&mut [&T], Scratch<'_>),
) -> Option<()> {
    let order = scratch.take::<u64>(v.len())?;
    {
        let mut scratch = scratch.reborrow();
        let references = scratch.take_with(v.len(), |index| &v[index])?;
        prefetch_pointees(v);
        sort(references, scratch);
        for (source, reference) in order.iter_mut().zip(references) {
            source.write(
                ((core::ptr::from_ref(*reference).addr() - v.as_ptr().addr())
                    / size_of::<T>().max(1)) as u64,
            );
        }
    }
    // SAFETY: the loop wrote all of `order`, and it is a permutation by the caller's promise.
    unsafe { gather(RawSlice::new(v), order.assume_init_mut(), u64::MAX, scratch) };
    Some(())
}
