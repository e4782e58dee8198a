//! PS4o: the stable samplesort, and the stable quicksort that ends it.

use crate::order::{Order, comparison_grain, reads_elsewhere};
use crate::stable_step;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{
    Arena, LINE_BYTES, MAX_BOUNDED_BYTES, NO_ALLOC_LEN, StepInfo, Values, WORK_BYTES,
};
use ips_leaf::{sort_stable, stable_bytes};
use ips_partition::internal::{Call, Grain, Oracle, Resources, Scope};
use ips_recursion::{Job, Outcome, Pending, Recursion, Rows};
use ips_runs::{ChunkSort, RunOrder, SortCost, Ties};
use ips_strategy::thresholds::{
    STABLE_SHORT_LEN, min_chunked_len, stable_leaf_lens, stable_sort_cost,
};

/// The spare memory that pieces may lose to alignment, in all. It comes out of the 2 MiB for buffers.
const MAX_SLACK_BYTES: usize = 256 << 10;

/// The most scratch on the stack. It suffices for [`NO_ALLOC_LEN`] elements of any size.
const STACK_BYTES: usize = stable_bytes::<[u8; LINE_BYTES]>(NO_ALLOC_LEN);

/// By a comparator, with ties in their first order.
pub(crate) struct Stable<F>(pub(crate) F);

impl<T, F: Fn(&T, &T) -> bool + Sync> RunOrder<T> for Stable<F> {
    const TIES: Ties = Ties::KeptWithCopy;

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0
    }

    fn is_indirect(&self) -> bool {
        reads_elsewhere::<T, F>()
    }

    fn chunk_sort(&self) -> Option<ChunkSort<Self, T>> {
        Some(ChunkSort {
            min_len: min_chunked_len::<T, F>(),
            sort: |order, v| sort_on_stack(v, &order.0),
        })
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T> for Stable<F> {
    fn short_len(&self, _: &Call<'_>) -> usize {
        STABLE_SHORT_LEN
    }

    fn sort_short(&self, v: &mut [T]) {
        sort_on_stack(v, &self.0);
    }
    fn cost(&self, len: usize) -> SortCost {
        SortCost { quarter_merges: stable_sort_cost(len), grain: comparison_grain::<T>() }
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [T]) {
        // The oracle of a step is larger than the smallest elements, so it would save them no trips to memory.
        let is_leaf = size_of::<T>() < 4
            || v.len() <= stable_leaf_lens::<T>(call.tuning().cache_bytes())[0].max(NO_ALLOC_LEN);
        if is_leaf && call.threads_for(v.len(), comparison_grain::<T>()) == 1 {
            return sort_through_copy(call, v, &self.0);
        }
        recurse_stably(call, v, self, &StableJob::new(&self.0), comparison_grain::<T>());
    }
}

/// The stable quicksort, on one thread.
pub(crate) fn sort_through_copy<T>(
    call: &mut Call<'_>,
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

/// Runs the recursion of a stable `job` for `order`, with one copy of `v` as its spare memory.
#[inline]
pub(crate) fn recurse_stably<T: Send + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &impl RunOrder<T>,
    job: &impl Job<Element = T>,
    grain: Grain,
) {
    // A step takes more than a copy of elements under four bytes. Those are sorted in parts, and merged.
    let size = size_of::<T>().max(1);
    let per_element = size.max(Oracle::spare_bytes(size));
    let parts = if v.len() * (per_element - size) > MAX_SLACK_BYTES {
        per_element.div_ceil(size)
    } else {
        1
    };
    for part in v.chunks_mut(v.len().div_ceil(parts)) {
        let len = part.len();
        call.scope(call.threads_for(len, grain), &mut |scope| {
            let Scope { tuning, team, executor, arenas, spare } = scope;
            let fits_in_cache =
                team.size() == 1 && len * (size + size_of::<u16>()) <= tuning.cache_bytes();
            let spare = spare.scratch(if fits_in_cache {
                0
            } else {
                len * per_element + len.min(MAX_SLACK_BYTES)
            });
            // No step makes blocks, so the arenas need not grow with a large element.
            let arena_bytes = tuning.arena_bytes(len, size.min(MAX_BOUNDED_BYTES));
            Recursion { tuning, team, executor, arenas, arena_bytes, pending: Pending::Stack }
                .sort(job, Rows { elements: part, values: Values::NONE, spare });
        });
    }
    if const { size_of::<T>() < 4 } && parts > 1 {
        ips_runs::merge_parts(call, v, order, v.len().div_ceil(parts), grain);
    }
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

/// The steps of PS4o.
pub(crate) struct StableJob<'a, T, F> {
    is_less: &'a F,
    element: PhantomData<fn(&T)>,
}

impl<'a, T, F> StableJob<'a, T, F> {
    pub(crate) fn new(is_less: &'a F) -> Self {
        Self { is_less, element: PhantomData }
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Job for StableJob<'_, T, F> {
    type Element = T;
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.is_less)(a, b)
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let [longest_leaf, leaf_len] = stable_leaf_lens::<T>(info.cache_bytes);
        if info.threads == 1 && rows.elements.len() <= longest_leaf {
            return Outcome::Declined;
        }
        stable_step::step(rows.elements, self.is_less, leaf_len, rows.spare, info, resources)
            .unwrap_or(Outcome::Declined)
    }

    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>) {
        // The thread's own scratch comes first, because it is in cache.
        let (bytes, mut heap) = (stable_bytes::<T>(rows.elements.len()), Arena::new());
        let scratch =
            [scratch, rows.spare].into_iter().find(|scratch| scratch.remaining() >= bytes);
        let scratch = scratch.unwrap_or_else(|| heap.scratch(bytes));
        sort_stable(rows.elements, scratch, self.is_less).expect("out of memory for a stable sort");
    }
}
