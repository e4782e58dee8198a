//! Sorting by a key that is computed once per element.

use crate::call::SortCall;
use crate::operations::Operation;
use crate::orders::compared::Compared;
use crate::orders::keyed::keyed;
use crate::sort::sort_directed;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::mem::MaybeUninit;
use ips_classify::internal::ByKey;
use ips_core::Scratch;
use ips_core::internal::{
    MAX_BOUNDED_BYTES, NO_ALLOC_LEN, RawSlice, SharedSlice, Stability, Values, even_part,
};
use ips_plan::Grain;
use ips_plan::sizes::TINY_LEN;

/// A key beyond this size would make the buffers of the sort grow with it.
const MAX_MOVED_KEY_BYTES: usize = MAX_BOUNDED_BYTES - 16;

/// What decides between equal keys, as a function of the position. A descending sort is reversed at its
/// end, so its ties must descend until then.
#[derive(Clone, Copy)]
struct TieBreak {
    flip: u64,
    mask: u64,
}

impl TieBreak {
    fn new(call: &SortCall<'_>, stability: Stability) -> Self {
        let all_if = |condition| if condition { u64::MAX } else { 0 };
        Self { flip: all_if(call.descends()), mask: all_if(stability == Stability::Stable) }
    }

    #[inline(always)]
    fn of(self, position: u64) -> u64 {
        (position ^ self.flip) & self.mask
    }
}

pub(crate) fn sort<T: Send + Sync, K: Send + Sync>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    stability: Stability,
    sort: impl Operation,
    key: impl Fn(&T) -> K + Sync,
    compare: impl Fn(&K, &K) -> Ordering + Sync,
) {
    let len = v.len();
    let ties = TieBreak::new(call, stability);
    if len < 2 || size_of::<T>() == 0 {
        return;
    }
    let is_less = move |a: (&K, u64), b: (&K, u64)| {
        compare(a.0, b.0).then(ties.of(a.1).cmp(&ties.of(b.1))).is_lt()
    };
    // Beside an over-aligned key, a position would take more than the 16 bytes that are allowed.
    if const { align_of::<K>() > 16 || size_of::<K>() > MAX_MOVED_KEY_BYTES } {
        let keys = collect(call, len, |index| key(&v[index]));
        let mut order: Vec<_> = (0..len as u64).collect();
        let by_position =
            |&a: &u64, &b: &u64| is_less((&keys[a as usize], a), (&keys[b as usize], b));
        sort.run(call, &mut order, &Compared(by_position));
        drop(keys);
        // SAFETY: each position was made once, and a sort only permutes.
        unsafe { apply(call, v, &mut order) }
    } else {
        let mut entries = collect(call, len, |index| (key(&v[index]), index as u64));
        sort.run(
            call,
            &mut entries,
            &Compared(move |a: &(K, u64), b: &(K, u64)| is_less((&a.0, a.1), (&b.0, b.1))),
        );
        // SAFETY: each position was made once, and a sort only permutes.
        unsafe { apply(call, v, into_positions(&mut entries)) }
    }
}

/// Like [`sort`] for keys that are numbers, which are sorted by radix.
pub(crate) fn sort_by_words<T: Send + Sync>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    stability: Stability,
    word: impl Fn(&T) -> u64 + Sync,
) {
    /// It is not generic, so that a crate compiles it once for all its keys.
    #[inline]
    fn sort_entries(call: &mut SortCall<'_>, entries: &mut [(u64, u64)], ties: TieBreak) {
        sort_directed(
            call,
            entries,
            &keyed(&ByKey(move |entry: &(u64, u64)| (entry.0, ties.of(entry.1)))),
        );
    }
    if v.len() < 2 || size_of::<T>() == 0 {
        return;
    }
    if v.len() <= TINY_LEN {
        // The entries of a tiny slice lie on the stack, and insertion keeps their ties in order.
        let mut entries = [(0, 0); TINY_LEN];
        let flip = TieBreak::new(call, stability).flip;
        let entries = &mut entries[..v.len()];
        (0..).zip(&*v).for_each(|(index, item)| entries[index] = (word(item) ^ flip, index as u64));
        ips_leaf::insertion_sort(entries, &|a, b| a.0 < b.0);
        let mut order = [0; TINY_LEN];
        order.iter_mut().zip(entries).for_each(|(position, entry)| *position = entry.1);
        // SAFETY: each position was made once, and a sort only permutes.
        unsafe { apply(call, v, &mut order[..v.len()]) }
    } else {
        let mut entries = collect(call, v.len(), |index| (word(&v[index]), index as u64));
        sort_entries(call, &mut entries, TieBreak::new(call, stability));
        // SAFETY: each position was made once, and a sort only permutes.
        unsafe { apply(call, v, into_positions(&mut entries)) }
    }
}

/// The values `make(0)` to `make(len - 1)`, each made by the thread of its stripe.
fn collect<X: Send>(
    call: &mut SortCall<'_>,
    len: usize,
    make: impl Fn(usize) -> X + Sync,
) -> Vec<X> {
    let threads = call.threads_for(Grain::COMPARISONS.weigh(len));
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
    let len = entries.len();
    let start = entries.as_mut_ptr();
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
/// `order` must be a permutation of the positions of `v`.
unsafe fn apply<T: Send>(call: &mut SortCall<'_>, v: &mut [T], order: &mut [u64]) {
    if order.is_sorted() {
        return;
    }
    // SAFETY: the order is a permutation of `v`, which is borrowed exclusively.
    unsafe {
        match call.threads_for(Grain::KEYS.weigh(v.len())) {
            1 => gather(call, RawSlice::new(v), order),
            threads => sort_by_targets(call, threads, Values::new(v), order),
        }
    }
}

/// Cycles cannot be shared between threads. So the elements move as the values of a sort whose keys are
/// their targets.
///
/// # Safety
/// `order` must be a permutation of the positions of `elements`.
#[inline]
unsafe fn sort_by_targets(
    call: &mut SortCall<'_>,
    threads: usize,
    elements: Values<'_>,
    order: &mut [u64],
) {
    let mut targets = alloc::vec![0_u64; order.len()];
    let shared = SharedSlice::new(&mut targets);
    call.scope(threads, &mut |scope| {
        scope.team.for_parts(order, |_, first, sources| {
            for (target, &mut source) in (first as u64..).zip(sources) {
                // SAFETY: each position is a source once, so no other thread writes there.
                unsafe { shared.slice(source as usize..source as usize + 1)[0] = target };
            }
        });
    });
    crate::operations::keys_values::sort_rows(
        call,
        &mut targets,
        elements,
        &ByKey(|&target: &u64| target),
    );
}

/// # Safety
/// `order` must be a permutation of the positions of `slice`, which nothing else may use.
unsafe fn gather(call: &mut SortCall<'_>, slice: RawSlice, order: &mut [u64]) {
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
