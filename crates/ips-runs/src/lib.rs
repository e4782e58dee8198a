//! Finding the order that a slice already has, and merging it, on any number of threads.
//!
//! A *run* is a stretch that only rises or only falls. [`sort`] looks for long runs, and leaves what
//! lies between them to its caller. It merges only where that is cheaper than sorting from scratch.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

extern crate alloc;

mod chunks;
mod elements;
mod finder;
mod hole;
mod loops;
mod merge;
mod merge_tree;
mod misplaced;
mod scan;
mod search;
mod segments;
mod sequence;
mod short;
mod tails;

pub use scan::{Direction, RunOrder, Ties, run_len};
pub use short::{sort_first_run, sort_short};

use core::ops::Range;
use ips_core::internal::{Effort, Phase, RawSlice, Space};
use ips_partition::internal::Call;
use segments::{Segments, Shape};
use sequence::Sequence;

/// Samples so many elements, which it compares by position, and gives the time of their sort in view of their
/// repeats. The unit is that of [`Effort::quarter_merges`].
pub type Estimate<'a> = &'a dyn Fn(usize, &dyn Fn(usize, usize) -> bool) -> u32;

/// Sorts `v`, and leaves to `sort_part` the parts that have no useful order yet.
#[inline]
pub fn sort<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
    estimate: Estimate<'_>,
    sort_part: &mut dyn FnMut(&mut Call<'_>, &mut [T]),
) {
    // It is lent to the erased code between the calls of `sort_part`.
    let v = core::cell::RefCell::new(v);
    sort_erased(
        call,
        &|body| Sequence::erase(&mut v.borrow_mut(), order, body),
        estimate,
        &mut |call, part| sort_part(call, &mut v.borrow_mut()[part]),
    );
}

/// Merges the sorted parts of `v`, which have `part_len` elements but for the last.
pub fn merge_parts<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
    part_len: usize,
) {
    let mut segments = Segments::new();
    Sequence::erase(v, order, &mut |sequence| {
        let len = sequence.len();
        // Parts that are in order already count as one.
        let borders = (part_len..len).step_by(part_len);
        let ends = borders.filter(|&border| sequence.is_less(border, border - 1)).chain([len]);
        ends.for_each(|end| segments.push(end, Shape::Unsorted));
        if merge_tree::have_work(&segments) {
            merge_tree::merge_all(call, sequence, &segments);
        }
    });
}

/// Reverses `v`, on several threads if it is long.
pub fn reverse<T: Send>(call: &mut Call<'_>, v: &mut [T]) {
    // SAFETY: `v` is borrowed exclusively, and its elements are `Send`.
    unsafe { sequence::reverse(call, RawSlice::new(v), None) }
}

/// The direction of `v`, if all of it is one run.
pub fn direction<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
) -> Option<Direction> {
    let mut found = None;
    Sequence::erase(v, order, &mut |sequence| {
        let run = finder::run_at(call, sequence, 0);
        found = (run.len == sequence.len()).then_some(run.direction);
    });
    found
}

/// Whether no element of `v`, which is not empty, is greater than the one before it.
pub fn descends<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
) -> bool {
    let (mut end, len) = (0, v.len());
    Sequence::erase(v, order, &mut |sequence| {
        end = finder::run_end(call, sequence, Direction::Descending, 0..len)
    });
    end == len
}

/// Makes the ascending `v` descend. If the order keeps ties, so does this.
pub fn turn<T: Send + Sync, O: RunOrder<T>>(call: &mut Call<'_>, v: &mut [T], order: &O) {
    Sequence::erase(v, order, &mut |sequence| {
        sequence.reverse_ties(0..sequence.len());
        sequence.reverse(call, 0..sequence.len());
    });
}

/// Lends the slice to a function.
type Lend<'a> = &'a dyn Fn(&mut dyn FnMut(&mut Sequence<'_>));

fn sort_erased(
    call: &mut Call<'_>,
    lend: Lend<'_>,
    estimate: Estimate<'_>,
    sort_part: &mut dyn FnMut(&mut Call<'_>, Range<usize>),
) {
    let mut segments = Segments::new();
    lend(&mut |sequence| {
        let _phase = Phase::Presorted.enter();
        find_order(call, sequence, estimate, &mut segments);
    });
    for segment in segments.iter().filter(|segment| segment.shape == Shape::Unsorted) {
        sort_part(call, segment.start..segment.end);
    }
    if merge_tree::have_work(&segments) {
        lend(&mut |sequence| {
            let _phase = Phase::Presorted.enter();
            merge_tree::merge_all(call, sequence, &segments);
        });
    }
}

/// Cuts the slice into ascending and unsorted `segments`.
fn find_order(
    call: &mut Call<'_>,
    sequence: &mut Sequence<'_>,
    estimate: Estimate<'_>,
    segments: &mut Segments,
) {
    let (len, first) = (sequence.len(), finder::run_at(call, sequence, 0));
    if first.len == len {
        return finder::make_ascending(call, sequence, 0, first);
    }
    // A merge recurses, so the strictly in-place sort does without it.
    if call.tuning().space == Space::Constant {
        return segments.reset(0, len);
    }
    let (effort, may_reorder_ties) = (sequence.effort, sequence.ties == Ties::Any);
    let (long_len, threads) = (len / 16, call.threads_for(len, effort.grain));
    let trend = (may_reorder_ties && first.len < len - long_len)
        .then(|| misplaced::trend(sequence))
        .flatten();
    // Nearly sorted input is full of short runs, and measuring them all would take a whole pass.
    let least = trend.map_or(0, |_| long_len / 4);
    let min_len = finder::min_run_len(len, sequence.ties, effort.quarter_merges).max(least);
    finder::find_runs(call, sequence, first, min_len, segments);

    let sorts_chunks =
        |sequence: &Sequence<'_>| effort.sorts_chunks && chunks::disorder_is_local(sequence);
    if let Some(direction) = trend.filter(|_| segments.in_runs_of(long_len) < len / 2) {
        return match misplaced::set_aside(call, sequence, direction) {
            0 if sorts_chunks(sequence) => segments.reset_rising(len, threads),
            kept => segments.reset(kept, len),
        };
    }
    if !may_reorder_ties
        && effort.sorts_chunks
        && segments.in_runs_of(0) <= len - len / 4
        && misplaced::trend(sequence) == Some(Direction::Ascending)
        && sorts_chunks(sequence)
    {
        return segments.reset_rising(len, threads);
    }
    // With few distinct values, a sort from scratch needs only a few levels, and a merge as many as ever. A stable
    // sort merges all the same, to save comparisons, and a few runs are merged too fast for a sample to pay.
    let pays =
        |quarter_merges| segments.are_worth_merging(call, Effort { quarter_merges, ..effort });
    let is_worth_merging = segments.len() > 1
        && pays(effort.quarter_merges)
        && (!may_reorder_ties
            || segments.len() <= segments::INLINE_LEN
            || pays(estimate(len, &|a, b| sequence.is_less(a, b))));
    if !is_worth_merging {
        return segments.reset(0, len);
    }
    for segment in segments.iter() {
        if let Shape::Run(run) = segment.shape {
            finder::make_ascending(call, sequence, segment.start, run);
        }
    }
}
