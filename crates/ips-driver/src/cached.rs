//! Sorting by a key that is computed once per element.

use crate::order::{Compared, Order};
use alloc::vec::Vec;
use ips_core::internal::{RawSlice, even_part};
use ips_partition::internal::Call;

pub(crate) fn sort<T: Send + Sync, K: Send + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    key: impl Fn(&T) -> K + Sync,
    is_less: impl Fn(&K, &K) -> bool + Sync,
) {
    let (len, threads) = (v.len(), call.threads_for(v.len(), 1));
    if len < 2 || size_of::<T>() == 0 {
        return;
    }
    let mut stripes: Vec<Vec<_>> = (0..threads).map(|_| Vec::new()).collect();
    call.scope(threads, &mut |scope| {
        scope.team.for_each(&mut stripes, |thread, stripe| {
            stripe.reserve_exact(if thread == 0 { len } else { 0 });
            stripe.extend(
                even_part(len, threads, thread).map(|index| (key(&v[index]), index as u64)),
            );
        });
    });
    let join = |mut all: Vec<_>, stripe| {
        all.extend(stripe);
        all
    };
    let mut entries = stripes.into_iter().reduce(join).unwrap_or_default();
    Compared(|a: &(K, u64), b: &(K, u64)| is_less(&a.0, &b.0)).sort(call, &mut entries);

    let mut order: Vec<_> = entries.into_iter().map(|(_, index)| index).collect();
    call.scope(1, &mut |scope| {
        let scratch = scope.spare.scratch(ips_leaf::gather_bytes(len, size_of::<T>()));
        // SAFETY: each index was made once, and a sort only permutes.
        unsafe { ips_leaf::gather(RawSlice::new(v), &mut order, u64::MAX, scratch) }
    });
}
