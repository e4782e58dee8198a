//! PS4o: the stable samplesort, and the stable quicksort that ends it.

use crate::call::SortCall;
use crate::order::Order;
use crate::steps::recurse::{as_leaf, recurse_stably};
use crate::steps::{sample, stable_step};
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{Arena, LINE_BYTES, NO_ALLOC_LEN, Stability, StepInfo, WORK_BYTES};
use ips_leaf::{sort_stable, stable_bytes};
use ips_partition::internal::Resources;
use ips_plan::{Cost, Key, Task, TreeOrQuicksort};
use ips_recursion::{Job, Outcome, Rows};
use ips_runs::Ties;

/// The most scratch on the stack. It suffices for [`NO_ALLOC_LEN`] elements of any size.
const STACK_BYTES: usize = stable_bytes::<[u8; LINE_BYTES]>(NO_ALLOC_LEN);

/// By a comparator, with ties in their first order.
pub(crate) struct Stable<F>(pub(crate) F);

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T> for Stable<F> {
    const COST: Cost = Cost::of::<T>(Key::of_comparator::<F>(), Stability::Stable);
    const TIES: Ties = Ties::KeptWithCopy;

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0
    }

    fn sort_short(&self, v: &mut [T]) {
        sort_on_stack(v, &self.0);
    }

    fn sort_by_plan(&self, call: &mut SortCall<'_>, v: &mut [T]) {
        if call.task(v.len(), Self::COST).is_one_quicksort() {
            return sort_through_copy(call, v, &self.0);
        }
        recurse_stably(call, v, self);
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Job<T> for Stable<F> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    fn step<'a>(
        &self,
        rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let info = stable_step::narrowed(info, size_of::<T>(), resources);
        let v = &*rows.elements;
        let sample = || sample::of_order(v.len(), &|a, b| self.0(&v[a], &v[b]));
        match Task::in_step(v.len(), Self::COST, info).by_comparator_stably(&sample) {
            TreeOrQuicksort::TreeStep(shape) => {
                stable_step::step(rows, &self.0, shape, info.max_buckets, resources)
                    .unwrap_or(Outcome::Declined)
            }
            TreeOrQuicksort::Quicksort => as_leaf(self, rows, resources.scratch.reborrow()),
        }
    }

    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>) {
        // The thread's own scratch comes first, because it is in cache.
        let bytes = stable_bytes::<T>(rows.elements.len());
        let mut heap = Arena::new();
        let scratch =
            [scratch, rows.spare].into_iter().find(|scratch| scratch.remaining() >= bytes);
        let scratch = scratch.unwrap_or_else(|| heap.scratch(bytes));
        sort_stable(rows.elements, scratch, &self.0).expect("out of memory for a stable sort");
    }
}

/// The stable quicksort, on one thread.
pub(crate) fn sort_through_copy<T>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    is_less: &impl Fn(&T, &T) -> bool,
) {
    if stable_bytes::<T>(v.len()) <= STACK_BYTES {
        return sort_on_stack(v, is_less);
    }
    call.scope(1, &mut |scope| {
        // A merge may follow, which then needs no further memory.
        let bytes = stable_bytes::<T>(v.len());
        let arena = if bytes <= WORK_BYTES { &mut scope.arenas[0] } else { scope.spare };
        sort_stable(v, arena.scratch(bytes), is_less).expect("out of memory for a stable sort");
    });
}

/// Sorts elements whose scratch is at most [`STACK_BYTES`], without allocating.
#[inline(never)]
pub(crate) fn sort_on_stack<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    #[inline(never)]
    fn with_stack<T, const BYTES: usize>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
        sort_stable(v, Scratch::new(&mut [MaybeUninit::uninit(); BYTES]), is_less)
            .expect("sized for the slice");
    }
    /// A larger frame must be probed page by page, which a short slice should not pay for.
    const SMALL_BYTES: usize = 3 << 10;
    if stable_bytes::<T>(v.len()) <= SMALL_BYTES {
        with_stack::<T, SMALL_BYTES>(v, is_less);
    } else {
        with_stack::<T, STACK_BYTES>(v, is_less);
    }
}
