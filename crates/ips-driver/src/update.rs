//! A pass over a slice, on the threads of a call.

use ips_core::internal::Grain;
use ips_partition::internal::Call;

/// Has `change` set each of `values`, given its position. Each thread is the first to touch its pages.
pub(crate) fn update<X: Send>(
    call: &mut Call<'_>,
    values: &mut [X],
    change: impl Fn(usize, &mut X) + Sync,
) {
    let update = |first: usize, part: &mut [X]| {
        (first..).zip(part).for_each(|(index, value)| change(index, value))
    };
    match call.threads_for(values.len(), Grain::KEYS) {
        1 => update(0, values),
        threads => call.scope(threads, &mut |scope| {
            scope.team.for_parts(values, |_, first, part| update(first, part))
        }),
    }
}
