//! Finding the order that a slice already has, and merging it, on any number of threads.
//!
//! A *run* is a stretch that only rises or only falls. [`sort`] looks for long runs, and leaves what
//! lies between them to its caller. `ips-plan` decides whether they are worth merging.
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
mod survey;
mod tails;

pub use scan::{Direction, RunOrder, Ties, run_len};
pub use short::{sort_first_run, sort_short};
pub use survey::CountDistinct;

use core::ops::Range;
use ips_core::internal::{Phase, RawSlice};
use ips_partition::internal::Call;
use ips_plan::Space;
use segments::{Segments, Shape};
use sequence::Sequence;

/// Sorts `v`, and leaves to `sort_part` the parts that have no useful order yet.
#[inline]
pub fn sort<T: Send + Sync, O: RunOrder<T>>(
    call: &mut Call<'_>,
    v: &mut [T],
    order: &O,
    space: Space,
    count_distinct: CountDistinct<'_>,
    sort_part: &mut dyn FnMut(&mut Call<'_>, &mut [T]),
) {
    // It is lent to the erased code between the calls of `sort_part`.
    let v = core::cell::RefCell::new(v);
    sort_erased(
        call,
        &|body| Sequence::erase(&mut v.borrow_mut(), order, body),
        space,
        count_distinct,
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
    let mut end = 0;
    let len = v.len();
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
    space: Space,
    count_distinct: CountDistinct<'_>,
    sort_part: &mut dyn FnMut(&mut Call<'_>, Range<usize>),
) {
    let mut segments = Segments::new();
    lend(&mut |sequence| {
        let _phase = Phase::Presorted.enter();
        survey::find_order(call, sequence, space, count_distinct, &mut segments);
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
