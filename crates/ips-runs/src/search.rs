//! Searches in sorted elements. They know the elements only by position, so they are compiled once.

use core::ops::Range;

/// The first index in `range` that is not `before` the one that is looked for.
#[inline(never)]
fn search(mut range: Range<usize>, before: &dyn Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let probe = range.start.midpoint(range.end);
        range = if before(probe) { probe + 1..range.end } else { range.start..probe };
    }
    range.start
}

/// The part of the runs `..middle` and `middle..len` that is not in place already. `is_less`
/// compares by position, and the first element of the second run is less than the one before it.
pub(crate) fn overlap(
    middle: usize,
    len: usize,
    is_less: &dyn Fn(usize, usize) -> bool,
) -> Range<usize> {
    search(0..middle - 1, &|left| !is_less(middle, left))..search(middle + 1..len, &|right| {
        is_less(right, middle - 1)
    })
}

/// The elements that must be rotated about `middle` so that the least `count` of both runs come
/// first. Two merges are then left, which meet at the start and at the end of the result.
pub(crate) fn crossing(
    middle: usize,
    len: usize,
    count: usize,
    is_less: &dyn Fn(usize, usize) -> bool,
) -> Range<usize> {
    let candidates = count.saturating_sub(len - middle)..middle.min(count);
    let left = search(candidates, &|left| !is_less(middle + count - left - 1, left));
    left..middle + count - left
}

/// The first index below `len` that is not `before` the one that is looked for, or else `len`. The number of
/// probes is logarithmic in the result.
#[inline(never)]
pub(crate) fn gallop(len: usize, before: &dyn Fn(usize) -> bool) -> usize {
    let mut passed = 0;
    while passed < len.div_ceil(2) && before(2 * passed) {
        passed = 2 * passed + 1;
    }
    search(passed..len.min(passed.saturating_mul(2)), before)
}

/// The next two streaks of a merge of runs of `lens`: how many elements of the first run come next, and how
/// many of the second follow those. `precedes` takes a position in each run.
#[inline(never)]
pub(crate) fn streaks(lens: [usize; 2], precedes: &dyn Fn(usize, usize) -> bool) -> [usize; 2] {
    if lens.contains(&0) {
        return [0, 0];
    }
    let first = gallop(lens[0], &|first| precedes(first, 0));
    [first, if first < lens[0] { gallop(lens[1], &|second| !precedes(first, second)) } else { 0 }]
}
