//! The ways to order elements, each with its fastest sort.

use crate::presorted::{self, Effort};
use crate::recursion::{Plan, StrategyJob, UnstableJob};
use crate::strategy::{Keys, RadixStrategy, TreeStrategy};
use ips_core::Strategy;
use ips_core::internal::NO_ALLOC_LEN;
use ips_leaf::Front;
use ips_partition::internal::Call;

/// An order of elements.
pub trait Order<T>: Sync {
    /// The order as a function. All code that is generic over one then shares its type.
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync);

    /// Sorts `v`.
    fn sort(&self, call: &mut Call<'_>, v: &mut [T]);

    /// Partitions `v` around `pivot`, and returns the length of the front.
    #[inline]
    fn partition(&self, v: &mut [T], pivot: &T, front: Front) -> usize {
        ips_leaf::partition(v, pivot, front, self.is_less())
    }
}

/// Sorts more than [`NO_ALLOC_LEN`] elements with `strategy`, whose order is `is_less`.
#[inline(never)]
pub(crate) fn sort_long<T, S, F>(
    call: &mut Call<'_>,
    v: &mut [T],
    strategy: &S,
    is_less: &F,
    effort: Effort,
) where
    T: Send + Sync,
    S: Strategy<T> + Sync,
    F: Fn(&T, &T) -> bool + Sync,
{
    if size_of::<T>() > 0 {
        let first = presorted::first_run(call, v, is_less);
        presorted::sort_around(call, v, is_less, first, effort, &mut |call, v| {
            let len = v.len();
            // SAFETY: the job borrows the elements exclusively.
            unsafe { run_job(call, &StrategyJob::new(v, strategy, is_less), len, effort) }
        });
    }
}

/// # Safety
/// Nothing else may use the `len` elements of `job`.
pub(crate) unsafe fn run_job(
    call: &mut Call<'_>,
    job: &dyn UnstableJob,
    len: usize,
    effort: Effort,
) {
    let plan = Plan::new(job, call.tuning().recursion);
    // SAFETY: the caller's promise.
    call.scope(call.threads_for(len, effort.grain), &mut |scope| unsafe { plan.run(len, scope) });
}

/// By a comparator.
pub(crate) struct Compared<F>(pub(crate) F);

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T> for Compared<F> {
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0
    }

    #[inline]
    fn sort(&self, call: &mut Call<'_>, v: &mut [T]) {
        if v.len() <= NO_ALLOC_LEN {
            ips_leaf::sort_short(v, &self.0);
        } else {
            let strategy = TreeStrategy { is_less: &self.0, recursion: call.tuning().recursion };
            sort_long(call, v, &strategy, &self.0, Effort::COMPARISONS);
        }
    }
}

/// By radix keys.
pub(crate) struct Keyed<'a, K, F> {
    keys: &'a K,
    is_less: F,
}

pub(crate) fn keyed<T, K: Keys<T>>(keys: &K) -> Keyed<'_, K, impl Fn(&T, &T) -> bool + Sync> {
    Keyed { keys, is_less: |a: &T, b: &T| keys.is_less(a, b) }
}

impl<T: Send + Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync> Order<T> for Keyed<'_, K, F> {
    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.is_less
    }

    fn sort(&self, call: &mut Call<'_>, v: &mut [T]) {
        /// Up to here, packing the keys costs more than it saves.
        const COMPARED_LEN: usize = 16;
        if v.len() <= COMPARED_LEN {
            ips_leaf::sort(v, &self.is_less);
        } else if v.len() > NO_ALLOC_LEN {
            sort_long(call, v, &RadixStrategy(self.keys), &self.is_less, Effort::KEYS);
        } else if !ips_leaf::Run::at_front(v, &self.is_less).finish(v) {
            self.keys.sort_short(v);
        }
    }
}
