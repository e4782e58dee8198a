//! Slices that are too short to pay for a search, a list of runs or an allocation.

use crate::merge::merge;
use crate::scan::{self, Direction, Run, RunOrder, Ties};
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::Scratch;

/// The buffer of a merge. It is small enough that the stack need not be probed page by page.
const BUFFER_BYTES: usize = 3 << 10;

/// Returns the length of the first run of `v`, and makes it ascend. If it has fewer than `min_len`
/// elements, it is left as it is.
#[inline]
pub fn sort_first_run<T, O: RunOrder<T>>(v: &mut [T], order: &O, min_len: usize) -> usize {
    let follow = |direction, from| from + order.run_len(direction, &v[from..]);
    let run = Run::find(v.len(), O::TIES, follow, |later| order.is_less()(&v[0], &v[later]));
    if run.len >= min_len && run.direction == Direction::Descending {
        scan::reverse(&mut v[..run.len]);
        if const { !matches!(O::TIES, Ties::Any) } {
            scan::reverse_ties(&mut v[..run.len - run.untied], order.is_less());
        }
    }
    run.len
}

/// Sorts a short slice. If a large part of it is one run, only what lies beside that is left to `sort_part`.
#[inline(never)]
pub fn sort_short<T>(v: &mut [T], order: &impl RunOrder<T>, sort_part: &impl Fn(&mut [T])) {
    /// Random input often starts with a shorter run.
    const MIN_KEPT_LEN: usize = 7;
    let len = v.len();
    let kept_len = order.effort(v.len()).kept_len.max(MIN_KEPT_LEN);
    let first = sort_first_run(v, order, kept_len);
    let run = if first >= kept_len {
        Some(0..first)
    } else {
        middle_run(v, order).filter(|run| run.len() >= kept_len)
    };
    // One partition finishes a run that is mostly one value, and its equals beside it. A merge would pass them all.
    let pays = |run: &Range<usize>| {
        let [early, late] = [run.start + run.len() / 4, run.end - run.len() / 4];
        run.len() > len - len / 4 || order.is_less()(&v[early], &v[late])
    };
    let Some(run) = run.filter(pays) else { return sort_part(v) };
    if run.start > 0 {
        add_side(&mut v[..run.end], 0..run.start, order, sort_part);
    }
    if run.end < len {
        add_side(v, run.end..len, order, sort_part);
    }
}

/// Sorts `side`, which lies at one end of `v`, and merges it with the rest, which is sorted.
#[inline(never)]
fn add_side<T>(
    v: &mut [T],
    side: Range<usize>,
    order: &impl RunOrder<T>,
    sort_part: &impl Fn(&mut [T]),
) {
    /// A shorter part is sorted in less time than a further merge takes.
    const SEARCHED_LEN: usize = 16;
    let middle = if side.start == 0 { side.end } else { side.start };
    let part = &mut v[side];
    match part.len() {
        ..2 => {}
        2..SEARCHED_LEN => sort_part(part),
        _ => sort_short(part, order, sort_part),
    }
    merge_on_stack(v, middle, order.is_less());
}

/// The ascending run that goes through the middle of `v`, unless it looks short.
/// Random input is declined after three comparisons, on which no branch depends.
#[inline(always)]
fn middle_run<T>(v: &[T], order: &impl RunOrder<T>) -> Option<Range<usize>> {
    /// A shorter slice would spend too large a share of its comparisons here.
    const PROBED_LEN: usize = 33;
    const PROBE_LEN: usize = 4;
    let is_less = order.is_less();
    let middle = v.len() / 2 + PROBE_LEN;
    let [a, b, c, d] =
        v.get(middle..).filter(|_| v.len() >= PROBED_LEN)?.first_chunk::<PROBE_LEN>()?;
    if is_less(b, a) | is_less(c, b) | is_less(d, c) {
        return None;
    }
    // A slice that is mostly one value passes that test too, but has only short runs unless its greater
    // elements have gathered at the end.
    if !is_less(a, &v[middle + v.len() / 6]) && !is_less(a, &v[v.len() - 3]) {
        return None;
    }
    let before =
        v[..=middle].windows(2).rev().take_while(|pair| !is_less(&pair[1], &pair[0])).count();
    let last = middle + PROBE_LEN - 1;
    Some(middle - before..last + order.run_len(Direction::Ascending, &v[last..]))
}

#[inline(never)]
fn merge_on_stack<T>(v: &mut [T], middle: usize, is_less: &impl Fn(&T, &T) -> bool) {
    merge(v, middle, Scratch::new(&mut [MaybeUninit::uninit(); BUFFER_BYTES]), is_less);
}
