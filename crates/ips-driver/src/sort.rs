//! The path of a sort.

use crate::call::SortCall;
use crate::order::{Order, runs};
use crate::steps::sample;
use ips_core::internal::NO_ALLOC_LEN;
use ips_plan::sizes::TINY_LEN;
use ips_plan::trace;

/// Sorts `v` in the direction of the call. Descending order is a reversal afterwards, so that no sort is
/// compiled twice, and a user's strategy need not know of it.
#[inline(always)]
pub(crate) fn sort_directed<T: Send + Sync>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    order: &impl Order<T>,
) {
    let descends = call.descends() && size_of::<T>() > 0 && v.len() > 1;
    if descends && ips_runs::descends(call, v, &runs(order)) {
        return;
    }
    sort(call, v, order);
    if descends {
        ips_runs::turn(call, v, &runs(order));
    }
}

/// Sorts `v` upwards.
#[inline(always)]
pub(crate) fn sort<T: Send + Sync>(call: &mut SortCall<'_>, v: &mut [T], order: &impl Order<T>) {
    if size_of::<T>() == 0 {
        // Such elements cannot differ.
    } else if v.len() <= TINY_LEN {
        order.sort_tiny(v);
    } else {
        sort_longer(call, v, order);
    }
}

#[inline(never)]
fn sort_longer<T: Send + Sync, O: Order<T>>(call: &mut SortCall<'_>, v: &mut [T], order: &O) {
    // A setting that gives threads to short slices must not be overruled.
    let short_len = O::COST.short_len().min(call.tuning().min_stripe_len.max(NO_ALLOC_LEN));
    let len = v.len();
    let mut outside_runs = 0;
    if len <= short_len {
        trace(format_args!("{len} elements are few enough to be sorted on the stack"));
        return ips_runs::sort_short(v, &runs(order), &|part| order.sort_short(part));
    }
    // Runs are merged. What lies between them is sorted as its plan says.
    let mode = call.mode();
    let space = call.space();
    let sort_part = &mut |call: &mut ips_partition::internal::Call<'_>, part: &mut [T]| {
        outside_runs += part.len();
        if part.len() <= short_len {
            order.sort_short(part)
        } else {
            order.sort_by_plan(&mut mode.on(call.reborrow()), part)
        }
    };
    ips_runs::sort(call, v, &runs(order), space, &sample::count_distinct, sort_part);
    trace(format_args!(
        "{} of {len} elements lay in an order that was worth keeping",
        len - outside_runs
    ));
}
