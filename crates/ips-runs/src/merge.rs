//! Merging two neighbouring runs with a buffer of any size. Ties keep their order.
//!
//! Rotations cut the job in halves until the shorter run fits the buffer. Comparisons stay linear,
//! and moves get a factor of `log(n / buffer)`.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::{ptr, slice};
use ips_core::internal::{looks_indirect, prefetch_pointees};

/// With one run this many times longer, a branch on the comparison is predictable.
const SPARSE_RATIO: usize = 16;
/// Each comparison waits for the one before it, so what elements point to is fetched this far ahead.
const POINTEES_AHEAD: usize = 8;
/// From this length on, it pays to search for the ends that are in place already.
const TRIMMED_LEN: usize = 1024;

/// The first index in `range` that is not `before` the one that is looked for.
#[inline(never)]
pub(crate) fn search(mut range: Range<usize>, before: &dyn Fn(usize) -> bool) -> usize {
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

/// Merges `v[..middle]` with `v[middle..]`.
#[inline(never)]
pub(crate) fn merge<T>(
    mut v: &mut [T],
    mut middle: usize,
    buffer: &mut [MaybeUninit<T>],
    is_less: &impl Fn(&T, &T) -> bool,
) {
    fn by_position<T>(v: &[T], is_less: &impl Fn(&T, &T) -> bool) -> impl Fn(usize, usize) -> bool {
        move |a, b| is_less(&v[a], &v[b])
    }
    while 0 < middle && middle < v.len() && is_less(&v[middle], &v[middle - 1]) {
        if v.len() >= TRIMMED_LEN {
            let overlap = overlap(middle, v.len(), &by_position(v, is_less));
            (middle, v) = (middle - overlap.start, &mut v[overlap]);
        }
        let (len, half) = (v.len(), v.len() / 2);
        if middle <= (len - middle).min(buffer.len()) {
            return merge_buffered::<T, true>(v, &mut buffer[..middle], is_less);
        } else if len - middle <= buffer.len() {
            return merge_buffered::<T, false>(v, &mut buffer[..len - middle], is_less);
        }
        let crossing = crossing(middle, len, half, &by_position(v, is_less));
        rotate(&mut v[crossing.clone()], middle - crossing.start);
        let (low, high) = v.split_at_mut(half);
        merge(low, crossing.start, buffer, is_less);
        (v, middle) = (high, crossing.end - half);
    }
}

/// Rotates as bytes, which needs no code per type and no element on the stack.
#[inline]
fn rotate<T>(v: &mut [T], middle: usize) {
    // SAFETY: it is the same memory, and a rotation by whole elements leaves each of them whole.
    let bytes = unsafe {
        slice::from_raw_parts_mut(v.as_mut_ptr().cast::<MaybeUninit<u8>>(), size_of_val(v))
    };
    bytes.rotate_left(middle * size_of::<T>());
}

/// A border between two elements, which moves towards the end of its slice if `FORWARD` holds, and
/// towards the start otherwise.
struct Cursor<T, const FORWARD: bool>(*mut T);

impl<T, const FORWARD: bool> Cursor<T, FORWARD> {
    /// The one that has all of `items` ahead of it.
    #[inline(always)]
    fn before(items: *mut [T]) -> Self {
        Self(items.cast::<T>().wrapping_add(if FORWARD { 0 } else { items.len() }))
    }

    #[inline(always)]
    fn advanced(&self, count: usize) -> Self {
        Self(if FORWARD { self.0.wrapping_add(count) } else { self.0.wrapping_sub(count) })
    }

    /// The lowest address of the next `count` elements.
    #[inline(always)]
    fn next(&self, count: usize) -> *mut T {
        if FORWARD { self.0 } else { self.0.wrapping_sub(count) }
    }

    #[inline(always)]
    fn distance_to(&self, end: &Self) -> usize {
        self.0.addr().abs_diff(end.0.addr()) / size_of::<T>().max(1)
    }
}

/// The elements from `held` to `held_end` lie in the buffer, and belong in the hole of the same
/// length that starts at `output`.
struct Hole<T, const FORWARD: bool> {
    output: Cursor<T, FORWARD>,
    held: Cursor<T, FORWARD>,
    held_end: Cursor<T, FORWARD>,
}

impl<T, const FORWARD: bool> Drop for Hole<T, FORWARD> {
    #[inline(always)]
    fn drop(&mut self) {
        let count = self.held.distance_to(&self.held_end);
        // SAFETY: the held elements are live, and the hole has room for exactly them.
        unsafe { ptr::copy_nonoverlapping(self.held.next(count), self.output.next(count), count) }
    }
}

/// Moves the first run to `buffer` and merges from the front, or the second run and from the back.
/// That run is as long as `buffer`.
#[inline(always)]
fn merge_buffered<T, const FORWARD: bool>(
    v: &mut [T],
    buffer: &mut [MaybeUninit<T>],
    is_less: &impl Fn(&T, &T) -> bool,
) {
    let (len, count) = (v.len(), buffer.len());
    assert!((1..=len).contains(&count));
    let output = Cursor::<T, FORWARD>::before(v);
    let held = Cursor::<T, FORWARD>::before(ptr::from_mut(buffer) as *mut [T]);
    let (mut other, end) = (output.advanced(count), output.advanced(len));
    // SAFETY: the hole reaches from `output` to `other`, and is not empty while elements are held.
    // Each round compares live elements, and moves some of them to the start of the hole. The guard
    // closes the hole, also after a panic.
    unsafe {
        let other_first = |other: *mut T, held: *mut T| {
            if FORWARD { is_less(&*other, &*held) } else { is_less(&*held, &*other) }
        };
        ptr::copy_nonoverlapping(output.next(count), held.next(count), count);
        let mut hole = Hole { output, held_end: held.advanced(count), held };
        let fetch_ahead = |next: &Cursor<T, FORWARD>, end: &Cursor<T, FORWARD>| {
            if const { looks_indirect::<T>() } && next.distance_to(end) > POINTEES_AHEAD {
                prefetch_pointees(slice::from_raw_parts(next.advanced(POINTEES_AHEAD).next(1), 1));
            }
        };
        while len / SPARSE_RATIO >= count && hole.held.0 != hole.held_end.0 {
            while other.0 != end.0 && other_first(other.next(1), hole.held.next(1)) {
                ptr::copy_nonoverlapping(other.next(1), hole.output.next(1), 1);
                (other, hole.output) = (other.advanced(1), hole.output.advanced(1));
            }
            ptr::copy_nonoverlapping(hole.held.next(1), hole.output.next(1), 1);
            (hole.held, hole.output) = (hole.held.advanced(1), hole.output.advanced(1));
        }
        while hole.held.0 != hole.held_end.0 && other.0 != end.0 {
            fetch_ahead(&other, &end);
            fetch_ahead(&hole.held, &hole.held_end);
            let takes_other = other_first(other.next(1), hole.held.next(1));
            let source = select_unpredictable(takes_other, other.next(1), hole.held.next(1));
            ptr::copy_nonoverlapping(source, hole.output.next(1), 1);
            (other, hole.output) = (other.advanced(takes_other.into()), hole.output.advanced(1));
            hole.held = hole.held.advanced((!takes_other).into());
        }
    }
}
