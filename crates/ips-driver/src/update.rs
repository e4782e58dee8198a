//! A pass over a slice, on the threads of a call.

use crate::call::SortCall;
use ips_plan::Grain;

/// Has `change` set each of `values`, given its position. Each thread is the first to touch its pages.
pub(crate) fn update<X: Send>(
    call: &mut SortCall<'_>,
    values: &mut [X],
    change: impl Fn(usize, &mut X) + Sync,
) {
    let update = |first: usize, part: &mut [X]| {
        (first..).zip(part).for_each(|(index, value)| change(index, value))
    };
    match call.threads_for(Grain::KEYS.weigh(values.len())) {
        1 => update(0, values),
        threads => call.scope(threads, &mut |scope| {
            scope.team.for_parts(values, |_, first, part| update(first, part))
        }),
    }
}
