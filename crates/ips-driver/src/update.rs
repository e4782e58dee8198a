//! A pass over a slice, on the threads of a call.

use crate::call::SortCall;
use ips_plan::Grain;

/// Has `change` set each of `values`, given its position. Each thread is the first to touch its pages.
pub(crate) fn update<X: Send>(
    call: &mut SortCall<'_>,
    values: &mut [X],
    change: impl Fn(usize, &mut X) + Sync,
) {
    update_parts(call, values, &|first, part| {
        (first..).zip(part).for_each(|(index, value)| change(index, value))
    });
}

/// Has each thread `change` one part of `values`, given the position of its first.
#[inline]
pub(crate) fn update_parts<X: Send>(
    call: &mut SortCall<'_>,
    values: &mut [X],
    change: &(impl Fn(usize, &mut [X]) + Sync),
) {
    match call.threads_for(Grain::KEYS.weigh(values.len())) {
        1 => change(0, values),
        threads => call.scope(threads, &mut |scope| {
            scope.team.for_parts(values, |_, first, part| change(first, part))
        }),
    }
}
