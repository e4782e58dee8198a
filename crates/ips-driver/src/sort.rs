//! The path of a sort.

use crate::order::Order;
use ips_core::internal::Space;
use ips_partition::internal::{Call, Grain, Scope};
use ips_recursion::{Job, Pending, Recursion, Rows, Whole};
use ips_runs::Ties;
use ips_strategy::thresholds::{TINY_LEN, sorts_parts_alone, stacked_len};

/// Sorts `v` in the direction of the call. Descending order is a reversal afterwards, so that no sort is
/// compiled twice, and a user's strategy need not know of it.
#[inline(always)]
pub(crate) fn sort_directed<T: Send + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &impl Order<T>,
) {
    let descends = call.descends() && size_of::<T>() > 0 && v.len() > 1;
    if descends && ips_runs::descends(call, v, order) {
        return;
    }
    sort(call, v, order);
    if descends {
        ips_runs::turn(call, v, order);
    }
}

/// Sorts `v` upwards. Every sort of every façade comes through here.
#[inline(always)]
pub(crate) fn sort<T: Send + Sync>(call: &mut Call<'_>, v: &mut [T], order: &impl Order<T>) {
    if size_of::<T>() == 0 {
        // Such elements cannot differ.
    } else if v.len() <= TINY_LEN {
        order.sort_tiny(v);
    } else {
        sort_longer(call, v, order);
    }
}

#[inline(never)]
fn sort_longer<T: Send + Sync, O: Order<T>>(call: &mut Call<'_>, v: &mut [T], order: &O) {
    let len = v.len();
    if len <= order.short_len(call) {
        return ips_runs::sort_short(v, order, &|part| order.sort_short(part));
    }
    let cost = order.cost(len);
    if const { !matches!(O::TIES, Ties::Any) }
        && (cost.grain == Grain::COSTLY || order.is_indirect())
        && let threads @ 2.. = call.threads_for(len, cost.grain)
        && sorts_parts_alone(len, size_of::<T>(), threads, &call.tuning())
    {
        let part_len = len.div_ceil(threads);
        call.for_parts(v, part_len, &|call, part| sort_longer(call, part, order));
        return ips_runs::merge_parts(call, v, order, part_len, cost.grain);
    }
    // Runs are merged. What lies between them goes to the recursion, whose strategy makes steps
    // until a bucket suits a leaf.
    ips_runs::sort(call, v, order, cost, &mut |call, part| {
        if part.len() <= order.short_len(call) {
            order.sort_short(part)
        } else {
            order.sort_by_steps(call, part)
        }
    });
}

/// Whether a job keeps equal elements in one bucket and needs no shared prefix, as markers require.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Borders {
    Strict,
    Unknown,
}

/// Runs the recursion of an in-place `job` on as many threads as the rows are worth.
#[inline]
pub(crate) fn recurse<J: Job>(
    call: &mut Call<'_>,
    job: &J,
    rows: Rows<'_, J::Element>,
    grain: Grain,
    borders: Borders,
) {
    Whole::erase(job, rows, |whole| recurse_erased(call, whole, grain, borders));
}

fn recurse_erased(call: &mut Call<'_>, whole: Whole<'_>, grain: Grain, borders: Borders) {
    let (len, size, mut whole) = (whole.len(), whole.row_size, Some(whole));
    call.scope(call.threads_for(len, grain), &mut |scope| {
        let stacked_len = stacked_len(scope.tuning.cache_bytes(), size);
        let pending = match (scope.tuning.space, borders) {
            (Space::Logarithmic, _) => Pending::Stack,
            (Space::Constant, Borders::Strict) => Pending::Markers { stacked_len },
            (Space::Constant, Borders::Unknown) => Pending::Worklist { stacked_len },
        };
        let Scope { tuning, team, executor, arenas, .. } = scope;
        let arena_bytes = tuning.arena_bytes(len, size);
        Recursion { tuning, team, executor, arenas, arena_bytes, pending }
            .run(whole.take().expect("a scope runs once"));
    });
}
