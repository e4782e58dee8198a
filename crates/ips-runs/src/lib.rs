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
mod repeats;
mod scan;
mod search;
mod segments;
mod sequence;
mod short;
mod tails;

pub use scan::{ChunkSort, Direction, RunOrder, Ties, run_len};
pub use search::gallop;
pub use short::{sort_first_run, sort_short};

use core::ops::Range;
use ips_core::internal::{Phase, Space};
use ips_partition::internal::{Call, Grain};
use segments::{LONG_SHARE, Segments, Shape};
use sequence::Sequence;

/// What it costs to sort a slice from scratch.
#[derive(Clone, Copy, Debug)]
pub struct SortCost {
    /// The time of the sort, in quarters of the time of one level of merging.
    pub quarter_merges: u32,
    /// How many elements are worth a thread.
    pub grain: Grain,
}

/// Sorts `v`, and leaves to `sort_part` the parts that have no useful order yet.
#[inline]
pub fn sort<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
    cost: SortCost,
    sort_part: &mut dyn FnMut(&mut Call<'_>, &mut [T]),
) {
    // It is lent to the erased code between the calls of `sort_part`.
    let v = core::cell::RefCell::new(v);
    sort_erased(
        call,
        &|body| Sequence::erase(&mut v.borrow_mut(), order, body),
        cost,
        &mut |call, part| sort_part(call, &mut v.borrow_mut()[part]),
    );
}

/// Merges the sorted parts of `v`, which have `part_len` elements but for the last.
pub fn merge_parts<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
    part_len: usize,
    grain: Grain,
) {
    let mut segments = Segments::new();
    Sequence::erase(v, order, &mut |sequence| {
        let len = sequence.len();
        // Parts that are in order already count as one.
        let borders = (part_len..len).step_by(part_len);
        let ends = borders.filter(|&border| sequence.is_less(border, border - 1)).chain([len]);
        ends.for_each(|end| segments.push(end, Shape::Unsorted));
        if merge_tree::have_work(&segments) {
            merge_tree::merge_all(call, sequence, &segments, grain);
        }
    });
}

/// Reverses `v`, on several threads if it is long.
pub fn reverse<T: Send>(call: &mut Call<'_>, v: &mut [T]) {
    sequence::reverse(call, v);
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
    cost: SortCost,
    sort_part: &mut dyn FnMut(&mut Call<'_>, Range<usize>),
) {
    let mut segments = Segments::new();
    lend(&mut |sequence| {
        let _phase = Phase::Presorted.enter();
        find_order(call, sequence, cost, &mut segments);
    });
    for segment in segments.iter().filter(|segment| segment.shape == Shape::Unsorted) {
        sort_part(call, segment.start..segment.end);
    }
    if merge_tree::have_work(&segments) {
        lend(&mut |sequence| {
            let _phase = Phase::Presorted.enter();
            merge_tree::merge_all(call, sequence, &segments, cost.grain);
        });
    }
}

/// Cuts the slice into ascending and unsorted `segments`.
fn find_order(
    call: &mut Call<'_>,
    sequence: &mut Sequence<'_>,
    cost: SortCost,
    segments: &mut Segments,
) {
    let (len, first) = (sequence.len(), finder::run_at(call, sequence, 0));
    if first.len == len {
        return finder::make_ascending(call, sequence, 0, first);
    }
    // A merge recurses, so the strictly in-place sort does without it.
    if call.tuning().space == Space::Logarithmic {
        let trend =
            if first.len < len - len / LONG_SHARE { misplaced::probe(sequence) } else { None };
        // Nearly sorted input is full of short runs, and measuring them all would take a whole pass.
        let min_len = finder::min_run_len(len, sequence.ties, cost).max(if trend.is_some() {
            len / (4 * LONG_SHARE)
        } else {
            0
        });
        finder::find_runs(call, sequence, first, min_len, segments);
        let prospect = segments.prospect(call, repeats::discounted(cost, sequence, segments));
        let sorts_chunks = |sequence: &Sequence<'_>| {
            sequence.has_chunk_sort && chunks::disorder_is_local(sequence)
        };
        let threads = call.threads_for(len, cost.grain);
        if let Some(direction) = trend.filter(|_| !prospect.is_mostly_long_runs) {
            return match misplaced::set_aside(call, sequence, direction, cost.grain) {
                0 if sorts_chunks(sequence) => segments.reset_rising(len, threads),
                kept => segments.reset(kept, len),
            };
        }
        if sequence.ties != Ties::Any
            && sequence.has_chunk_sort
            && !prospect.is_mostly_runs
            && misplaced::trend(sequence) == Some(Direction::Ascending)
            && sorts_chunks(sequence)
        {
            return segments.reset_rising(len, threads);
        }
        if prospect.is_worth_merging {
            for segment in segments.iter() {
                if let Shape::Run(run) = segment.shape {
                    finder::make_ascending(call, sequence, segment.start, run);
                }
            }
            return;
        }
    }
    segments.reset(0, len);
}

#[cfg(test)]
mod tests;
