//! Sorting by a key that is computed once per element.

use crate::order::Compared;
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{MAX_BOUNDED_BYTES, NO_ALLOC_LEN, RawSlice, even_part};
use ips_partition::internal::{Call, Grain};

/// A key beyond this size would make the buffers of the sort grow with it.
const MAX_MOVED_KEY_BYTES: usize = MAX_BOUNDED_BYTES - 16;

pub(crate) fn sort<T: Send + Sync, K: Send + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    key: impl Fn(&T) -> K + Sync,
    is_less: impl Fn(&K, &K) -> bool + Sync,
) {
    let len = v.len();
    if len < 2 || size_of::<T>() == 0 {
        return;
    }
    // Beside an over-aligned key, a position would take more than the 16 bytes that are allowed.
    if const { align_of::<K>() > 16 || size_of::<K>() > MAX_MOVED_KEY_BYTES } {
        let keys = collect(call, len, |index| key(&v[index]));
        let mut order: Vec<_> = (0..len as u64).collect();
        crate::sort::sort(
            call,
            &mut order,
            &Compared(|&a: &u64, &b: &u64| is_less(&keys[a as usize], &keys[b as usize])),
        );
        drop(keys);
        // SAFETY: each position was made once, and a sort only permutes.
        unsafe { apply(call, RawSlice::new(v), &mut order) }
    } else {
        let mut entries = collect(call, len, |index| (key(&v[index]), index as u64));
        crate::sort::sort(
            call,
            &mut entries,
            &Compared(|a: &(K, u64), b: &(K, u64)| is_less(&a.0, &b.0)),
        );
        // SAFETY: each position was made once, and a sort only permutes.
        unsafe { apply(call, RawSlice::new(v), into_positions(&mut entries)) }
    }
}

/// The values `make(0)` to `make(len - 1)`, each made by the thread of its stripe.
fn collect<X: Send>(call: &mut Call<'_>, len: usize, make: impl Fn(usize) -> X + Sync) -> Vec<X> {
    let threads = call.threads_for(len, Grain::COMPARISONS);
    if threads == 1 {
        return (0..len).map(make).collect();
    }
    let mut stripes: Vec<Vec<_>> = (0..threads).map(|_| Vec::new()).collect();
    call.scope(threads, &mut |scope| {
        scope.team.for_each(&mut stripes, |thread, stripe| {
            stripe.reserve_exact(if thread == 0 { len } else { 0 });
            stripe.extend(even_part(len, threads, thread).map(&make));
        });
    });
    let join = |mut all: Vec<_>, stripe| {
        all.extend(stripe);
        all
    };
    stripes.into_iter().reduce(join).unwrap_or_default()
}

/// Drops the keys of `entries`, and packs their positions into the memory that this frees. A second
/// vector for the positions would exceed the stated memory.
fn into_positions<K>(entries: &mut Vec<(K, u64)>) -> &mut [u64] {
    let (len, start) = (entries.len(), entries.as_mut_ptr());
    // SAFETY: the vector gives up its entries first, so a key whose drop panics only leaks the rest.
    // An entry has at least the size and alignment of a position, so position `index` overwrites
    // only entries that have been read.
    unsafe {
        entries.set_len(0);
        for index in 0..len {
            let (_key, position) = start.add(index).read();
            start.cast::<u64>().add(index).write(position);
        }
        core::slice::from_raw_parts_mut(start.cast(), len)
    }
}

/// Moves element `order[i]` to position `i`.
///
/// # Safety
/// `order` must be a permutation of the positions of `slice`, which nothing else may use.
unsafe fn apply(call: &mut Call<'_>, slice: RawSlice, order: &mut [u64]) {
    if slice.len() <= NO_ALLOC_LEN {
        let mut memory = [MaybeUninit::uninit(); 2 << 10];
        // SAFETY: the order is a permutation of the slice, which the caller has to itself.
        return unsafe { ips_leaf::gather(slice, order, u64::MAX, Scratch::new(&mut memory)) };
    }
    call.scope(1, &mut |scope| {
        let scratch = scope.spare.scratch(ips_leaf::gather_bytes(slice.len(), slice.size()));
        // SAFETY: the order is a permutation of the slice, which the caller has to itself.
        unsafe { ips_leaf::gather(slice, order, u64::MAX, scratch) }
    });
}
