//! Finding the runs of a slice.

use crate::scan::{Direction, Run};
use crate::segments::{Segments, Shape};
use crate::sequence::Sequence;
use core::ops::Range;
use ips_partition::internal::Call;
use ips_plan::runs::SPARSE_SKIP;

/// The longest run from `start` on.
pub(crate) fn run_at(call: &mut Call<'_>, sequence: &Sequence<'_>, start: usize) -> Run {
    let follow =
        |direction, from| run_end(call, sequence, direction, start + from..sequence.len()) - start;
    Run::find(sequence.len() - start, sequence.ties, follow, |later| {
        sequence.is_less(start, start + later)
    })
}

/// Where the run at the front of `range` ends. A long run is followed by several threads.
pub(crate) fn run_end(
    call: &mut Call<'_>,
    sequence: &Sequence<'_>,
    direction: Direction,
    range: Range<usize>,
) -> usize {
    /// Most runs end at once, and for those no threads are counted.
    const FIRST_WINDOW: usize = 1 << 12;
    /// A thread that starts past the end of the run works in vain, so the window grows in steps.
    const GROWTH: usize = 16;
    let mut window = range.start..range.end.min(range.start + FIRST_WINDOW);
    let mut end = sequence.run_end(direction, window.clone());
    while end == window.end && end < range.end {
        // It overlaps the last one, so that no pair of neighbours is skipped.
        window =
            end - 1..range.end.min(end.saturating_add((end - range.start).saturating_mul(GROWTH)));
        end = sequence.run_end_together(call, direction, window.clone());
    }
    end
}

/// Reverses `run`, which lies at `start`, if it falls.
pub(crate) fn make_ascending(
    call: &mut Call<'_>,
    sequence: &mut Sequence<'_>,
    start: usize,
    run: Run,
) {
    if run.direction == Direction::Descending {
        sequence.reverse(call, start..start + run.len);
        sequence.reverse_ties(start..start + run.len - run.untied);
    }
}

/// Cuts the slice, which starts with `first`, into long runs and the parts between them. After a
/// short run it skips ahead, so random input costs few comparisons.
pub(crate) fn find_runs(
    call: &mut Call<'_>,
    sequence: &Sequence<'_>,
    first: Run,
    min_len: usize,
    segments: &mut Segments,
) {
    /// Looking back takes one thread and a call for each element, so it does not go far.
    const MAX_REGAINED_LEN: usize = 1024;
    let len = sequence.len();
    let mut position = 0;
    let mut run = first;
    loop {
        if run.len >= min_len || (position == segments.end() && position + run.len == len) {
            // The skip may have passed the start of the run.
            let earliest = segments.end().max(position.saturating_sub(MAX_REGAINED_LEN));
            while run.direction == Direction::Ascending
                && position > earliest
                && !sequence.is_less(position, position - 1)
            {
                position -= 1;
                run = Run::ascending(run.len + 1);
            }
            segments.push(position, Shape::Unsorted);
            position += run.len;
            segments.push(position, Shape::Run(run));
        } else if position == segments.end() {
            // A few stray elements often lie between two long runs, so the first skip is short.
            position += min_len.min(MAX_REGAINED_LEN);
        } else {
            // The longer nothing was found, the less is there to find.
            position += (position - segments.end()).min(SPARSE_SKIP).max(min_len);
        }
        // A rest that is too short for a run is looked at only right behind one.
        if position >= len || (position > segments.end() && len - position < min_len) {
            return segments.push(len, Shape::Unsorted);
        }
        run = run_at(call, sequence, position);
    }
}
