//! Merging two neighbouring runs with a buffer of any size. Ties keep their order.
//!
//! Each comparison of a merge waits for the one before it. So the elements around the centre go to the buffer,
//! and two merges run outwards from there at once. Rotations cut the job in halves until those elements fit.
//! Comparisons stay linear, and moves get a factor of `log(n / buffer)`.
//!
//! This module sees elements as bytes, and is compiled once. The inner loops are in [`loops`](crate::loops).

use crate::hole::{Hole, Way};
use crate::loops::{Loops, SPARSE_RATIO, STREAK_LEN, Stop, loops_for};
use crate::search::{crossing, overlap};
use core::mem::MaybeUninit;
use core::ops::Range;
use core::slice;
use ips_core::Scratch;
use ips_core::internal::{LINE_BYTES, RawSlice};

/// From this length on, it pays to search for the ends that are in place already.
const TRIMMED_LEN: usize = 1024;
/// From this length on, it pays to search for the centre.
const HALVED_LEN: usize = 128;
/// A run of up to one in this many elements goes to the buffer whole, which moves far fewer of them.
const SHORT_SHARE: usize = 8;

/// Merges `v[..middle]` with `v[middle..]`, with all of `scratch` as the buffer.
#[inline(always)]
pub(crate) fn merge<T>(
    v: &mut [T],
    middle: usize,
    scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) {
    // SAFETY: `v` is borrowed exclusively, and the loops are those for its type.
    unsafe { merge_in(RawSlice::new(v), middle, scratch, &loops_for(is_less)) }
}

/// # Safety
/// Nothing else may use the elements of `v`, and `loops` must be for their type.
unsafe fn merge_in(v: RawSlice, middle: usize, mut scratch: Scratch<'_>, loops: &dyn Loops) {
    let room = scratch.remaining().saturating_sub(v.align().max(LINE_BYTES));
    let buffer = scratch.take_like(v, room / v.size().max(1)).unwrap_or(v.part(0..0));
    // SAFETY: the buffer is empty or was just taken, and the caller promises the rest.
    unsafe { merge_through(v, middle, buffer, loops) }
}

/// # Safety
/// As for [`merge_in`], and `buffer` must be free room for such elements.
unsafe fn merge_through(mut v: RawSlice, mut middle: usize, buffer: RawSlice, loops: &dyn Loops) {
    let by_position = |v: RawSlice| {
        move |a: usize, b: usize| {
            assert!(a.max(b) < v.len());
            // SAFETY: both lie in `v`, which is whole between the steps below.
            unsafe { loops.is_less(v.at(a), v.at(b)) }
        }
    };
    while 0 < middle && middle < v.len() && by_position(v)(middle, middle - 1) {
        if v.len() >= TRIMMED_LEN {
            let overlap = overlap(middle, v.len(), &by_position(v));
            middle -= overlap.start;
            v = v.part(overlap);
        }
        let len = v.len();
        let half = v.len() / 2;
        let shorter = if middle <= half { 0..middle } else { middle..len };
        let is_held_whole = shorter.len() <= buffer.len()
            && (len < HALVED_LEN || shorter.len() <= len / SHORT_SHARE);
        let crossing =
            if is_held_whole { shorter } else { crossing(middle, len, half, &by_position(v)) };
        // SAFETY: all three work on parts of `v`, and a rotation by whole elements leaves each of them whole.
        unsafe {
            if crossing.len() <= buffer.len() {
                return merge_outwards(v, crossing, middle, buffer, loops);
            }
            let first = v.part(crossing.clone()).at(0).cast::<MaybeUninit<u8>>();
            slice::from_raw_parts_mut(first, crossing.len() * v.size())
                .rotate_left((middle - crossing.start) * v.size());
            merge_through(v.part(0..half), crossing.start, buffer, loops);
        }
        v = v.part(half..len);
        middle = crossing.end - half;
    }
}

/// Moves the elements `held`, which lie around `middle`, to `buffer`. Those of the second run are merged
/// with what lies before them, and those of the first run with what lies after them.
///
/// # Safety
/// As for [`merge_through`].
unsafe fn merge_outwards(
    v: RawSlice,
    held: Range<usize>,
    middle: usize,
    buffer: RawSlice,
    loops: &dyn Loops,
) {
    assert!(held.start <= middle && middle <= held.end && held.end <= v.len());
    let copy = buffer.part(0..held.len());
    let early = middle - held.start;
    // SAFETY: the copies leave a gap between the two ranges of others. Each hole takes its side of that, and owns
    // its copies from here on.
    let (mut down, mut up) = unsafe {
        v.part(held.clone()).copy_to(copy, 0);
        (
            Hole::new(Way::Down, copy.part(early..held.len()), v.part(0..held.start)),
            Hole::new(Way::Up, copy.part(0..early), v.part(held.end..v.len())),
        )
    };
    // SAFETY: the loops are for the type of the elements in both holes.
    unsafe {
        let leap =
            |hole: &mut Hole| while hole.take_streaks(&|a, b| loops.is_less(a, b)) >= STREAK_LEN {};
        while loops.merge_both(&mut down, &mut up) == Stop::Streak {
            leap(&mut down);
            leap(&mut up);
        }
        for hole in [&mut down, &mut up] {
            let [held, others] = hole.remaining;
            if held > 0 && (held + others) / SPARSE_RATIO >= held {
                loops.merge_sparse(hole);
            }
            while !hole.remaining.contains(&0) && loops.merge_dense(hole) == Stop::Streak {
                leap(hole);
            }
        }
    }
}
