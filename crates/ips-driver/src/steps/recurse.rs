//! Starting the recursion over steps, with the threads and the memory that it needs.

use crate::call::SortCall;
use crate::order::{Order, runs};
use ips_core::Scratch;
use ips_core::internal::{MAX_BOUNDED_BYTES, Phase, Values};
use ips_partition::internal::{Oracle, Scope};
use ips_plan::sizes::stacked_len;
use ips_plan::{Grain, Space};
use ips_recursion::{Job, Outcome, Pending, Rows, Whole};

/// Whether a job keeps equal elements in one bucket and needs no shared prefix, as markers require.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Borders {
    Strict,
    Unknown,
}

/// Ends a task with the leaf of `job`.
#[inline]
pub(crate) fn as_leaf<'a, T>(
    job: &impl Job<T>,
    rows: Rows<'_, T>,
    scratch: Scratch<'_>,
) -> Outcome<'a> {
    let _phase = Phase::BaseCase.enter();
    job.finish(rows, scratch);
    Outcome::Sorted
}

/// Runs the recursion of an in-place `job` on as many threads as the rows are worth.
#[inline]
pub(crate) fn recurse<T: Send>(
    call: &mut SortCall<'_>,
    job: &impl Job<T>,
    rows: Rows<'_, T>,
    grain: Grain,
    borders: Borders,
) {
    Whole::erase(job, rows, |whole| recurse_erased(call, whole, grain, borders));
}

fn recurse_erased(call: &mut SortCall<'_>, whole: Whole<'_>, grain: Grain, borders: Borders) {
    let len = whole.len();
    let size = whole.row_size;
    let mut whole = Some(whole);
    let space = call.space();
    let threads = call.threads_for(grain.weigh(len));
    call.scope(threads, &mut |scope| {
        let stacked_len = stacked_len(scope.tuning.cache_bytes(), size);
        let pending = match (space, borders) {
            (Space::Logarithmic, _) => Pending::Stack,
            (Space::Constant, Borders::Strict) => Pending::Markers { stacked_len },
            (Space::Constant, Borders::Unknown) => Pending::Worklist { stacked_len },
        };
        let arena_bytes = scope.tuning.arena_bytes(len, size);
        ips_recursion::run(scope, arena_bytes, pending, whole.take().expect("a scope runs once"));
    });
}

/// Runs the recursion of a stable `order`, with one copy of `v` as its spare memory.
#[inline]
pub(crate) fn recurse_stably<T: Send + Sync, O: Order<T> + Job<T>>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    order: &O,
) {
    /// The spare memory that pieces may lose to alignment, in all. It comes out of the 2 MiB for buffers.
    const MAX_SLACK_BYTES: usize = 256 << 10;
    // A step takes more than a copy of elements under four bytes. Those are sorted in parts, and merged.
    let size = O::COST.bytes;
    let per_element = size.max(Oracle::spare_bytes(size));
    let is_too_much = v.len() * (per_element - size) > MAX_SLACK_BYTES;
    let part_len = v.len().div_ceil(if is_too_much { per_element.div_ceil(size) } else { 1 });
    for part in v.chunks_mut(part_len) {
        let len = part.len();
        let threads = call.threads_for(O::COST.grain().weigh(len));
        call.scope(threads, &mut |scope| {
            let Scope { tuning, team, spare, .. } = scope;
            let is_in_cache =
                team.size() == 1 && len * (size + size_of::<u16>()) <= tuning.cache_bytes();
            let spare = spare.scratch(if is_in_cache {
                0
            } else {
                len * per_element + len.min(MAX_SLACK_BYTES)
            });
            // No step makes blocks, so the arenas need not grow with a large element.
            let arena_bytes = tuning.arena_bytes(len, size.min(MAX_BOUNDED_BYTES));
            Whole::erase(order, Rows { elements: part, values: Values::NONE, spare }, |whole| {
                let scope = Scope { spare: &mut Default::default(), ..scope };
                ips_recursion::run(scope, arena_bytes, Pending::Stack, whole);
            });
        });
    }
    if const { size_of::<T>() < 4 } && is_too_much {
        ips_runs::merge_parts(call, v, &runs(order), part_len);
    }
}
