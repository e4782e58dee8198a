//! Merging two neighbouring runs with a buffer of any size. Ties keep their order.
//!
//! Each comparison of a merge waits for the one before it. So the elements around the centre go to the buffer,
//! and two merges run outwards from there at once. Rotations cut the job in halves until those elements fit.
//! Comparisons stay linear, and moves get a factor of `log(n / buffer)`.

use crate::search::{crossing, overlap, streaks};
use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::{ptr, slice};
use ips_core::Scratch;
use ips_core::internal::{LINE_BYTES, cold_path, looks_indirect, prefetch_pointees};

/// With one run this many times longer, a branch on the comparison is predictable.
const SPARSE_RATIO: usize = 16;
/// A sparse merge passes this many elements of the long run with one comparison.
const STRIDE: usize = 8;
/// After this many elements in a row from one run, the end of that streak is searched for.
const STREAK_LEN: usize = 32;
/// Each comparison waits for the one before it, so what elements point to is fetched this far ahead.
const POINTEES_AHEAD: usize = 8;
/// From this length on, it pays to search for the ends that are in place already.
const TRIMMED_LEN: usize = 1024;
/// From this length on, it pays to search for the centre.
const HALVED_LEN: usize = 128;
/// A run of up to one in this many elements goes to the buffer whole, which moves far fewer of them.
const SHORT_SHARE: usize = 8;

/// Like [`merge`], with all of `scratch` as the buffer.
#[inline]
pub(crate) fn merge_in<T>(
    v: &mut [T],
    middle: usize,
    mut scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) {
    let room = scratch.remaining().saturating_sub(align_of::<T>().max(LINE_BYTES));
    let mut scratch = scratch.reborrow();
    merge(v, middle, scratch.take(room / size_of::<T>().max(1)).unwrap_or_default(), is_less);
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
        let shorter = if middle <= half { 0..middle } else { middle..len };
        let is_held_whole = shorter.len() <= buffer.len()
            && (len < HALVED_LEN || shorter.len() <= len / SHORT_SHARE);
        let crossing = if is_held_whole {
            shorter
        } else {
            crossing(middle, len, half, &by_position(v, is_less))
        };
        if crossing.len() <= buffer.len() {
            return merge_outwards(v, crossing, middle, buffer, is_less);
        }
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

    /// Whether the next element comes strictly before that of `rival`, in the direction of the cursors.
    ///
    /// # Safety
    /// Both must be live.
    #[inline(always)]
    unsafe fn precedes(&self, rival: &Self, is_less: &impl Fn(&T, &T) -> bool) -> bool {
        // SAFETY: both are live.
        let (own, rival) = unsafe { (&*self.next(1), &*rival.next(1)) };
        if FORWARD { is_less(own, rival) } else { is_less(rival, own) }
    }
}

/// A merge of the elements from `held` to `held_end`, which lie in the buffer, with those from `other` to
/// `other_end`. The hole from `output` to `other` has room for exactly the held ones.
struct Hole<T, const FORWARD: bool> {
    output: Cursor<T, FORWARD>,
    held: Cursor<T, FORWARD>,
    held_end: Cursor<T, FORWARD>,
    other: Cursor<T, FORWARD>,
    other_end: Cursor<T, FORWARD>,
}

impl<T, const FORWARD: bool> Drop for Hole<T, FORWARD> {
    #[inline(always)]
    fn drop(&mut self) {
        let count = self.held.distance_to(&self.held_end);
        // SAFETY: the held elements are live, and the hole has room for exactly them.
        unsafe { ptr::copy_nonoverlapping(self.held.next(count), self.output.next(count), count) }
    }
}

impl<T, const FORWARD: bool> Hole<T, FORWARD> {
    /// The counts of the held elements, and of the others.
    #[inline(always)]
    fn remaining(&self) -> [usize; 2] {
        [self.held.distance_to(&self.held_end), self.other.distance_to(&self.other_end)]
    }

    /// Whether the next `count` others come before the next held element.
    ///
    /// # Safety
    /// All of these must remain.
    #[inline(always)]
    unsafe fn takes_others(&self, count: usize, is_less: &impl Fn(&T, &T) -> bool) -> bool {
        // SAFETY: both are live.
        unsafe { self.other.advanced(count - 1).precedes(&self.held, is_less) }
    }

    /// Moves the next `count` others into the hole.
    ///
    /// # Safety
    /// So many must remain.
    #[inline(always)]
    unsafe fn take_others(&mut self, count: usize) {
        // SAFETY: they are live, and move towards the hole by its length.
        unsafe { ptr::copy(self.other.next(count), self.output.next(count), count) };
        (self.other, self.output) = (self.other.advanced(count), self.output.advanced(count));
    }

    /// Moves the next element of one kind into the hole.
    ///
    /// # Safety
    /// A held element must remain, and another one too if that is taken.
    #[inline(always)]
    unsafe fn take(&mut self, takes_other: bool) {
        let source = select_unpredictable(takes_other, self.other.next(1), self.held.next(1));
        // SAFETY: the source is live, and the hole is not empty while elements are held.
        unsafe { ptr::copy_nonoverlapping(source, self.output.next(1), 1) };
        self.output = self.output.advanced(1);
        // Adding the result to the cursors takes longer, and for `u128` the compiler then branches on it.
        self.other.0 = select_unpredictable(takes_other, self.other.advanced(1).0, self.other.0);
        self.held.0 = select_unpredictable(takes_other, self.held.0, self.held.advanced(1).0);
    }

    /// Moves one element without a branch on the comparison.
    ///
    /// # Safety
    /// Elements of both kinds must remain.
    #[inline(always)]
    unsafe fn step(&mut self, is_less: &impl Fn(&T, &T) -> bool) {
        for (next, end) in [(&self.other, &self.other_end), (&self.held, &self.held_end)] {
            if const { looks_indirect::<T>() } && next.distance_to(end) > POINTEES_AHEAD {
                // SAFETY: that element is one of those that remain.
                prefetch_pointees(slice::from_ref(unsafe {
                    &*next.advanced(POINTEES_AHEAD).next(1)
                }));
            }
        }
        // SAFETY: elements of both kinds remain.
        unsafe { self.take(self.takes_others(1, is_less)) }
    }

    /// Moves whole streaks of one run, for as long as they are long. Repeated keys make such streaks.
    #[inline(always)]
    fn leap(&mut self, is_less: &impl Fn(&T, &T) -> bool) {
        loop {
            let ([held_len, others_len], held, other) =
                (self.remaining(), self.held.advanced(0), self.other.advanced(0));
            let [others, held] = streaks([others_len, held_len], &move |other_at, held_at| {
                // SAFETY: `streaks` names only elements that remain.
                unsafe { other.advanced(other_at).precedes(&held.advanced(held_at), is_less) }
            });
            // SAFETY: the streaks are elements that remain, and the hole has room for all held ones.
            unsafe {
                self.take_others(others);
                ptr::copy_nonoverlapping(self.held.next(held), self.output.next(held), held);
            }
            (self.held, self.output) = (self.held.advanced(held), self.output.advanced(held));
            if others + held < STREAK_LEN {
                return;
            }
        }
    }

    /// Leaps if the last `steps` steps were a streak. Before them, the next held element was at `held`.
    #[inline(always)]
    fn leap_after(&mut self, held: *mut T, steps: usize, is_less: &impl Fn(&T, &T) -> bool) {
        if steps == STREAK_LEN && self.held.distance_to(&Cursor(held)).is_multiple_of(STREAK_LEN) {
            cold_path();
            self.leap(is_less);
        }
    }

    #[inline(always)]
    fn finish(mut self, is_less: &impl Fn(&T, &T) -> bool) {
        let [held, others] = self.remaining();
        // SAFETY: the conditions of the loops check that the elements remain.
        unsafe {
            while (held + others) / SPARSE_RATIO >= held && self.held.0 != self.held_end.0 {
                while self.remaining()[1] >= STRIDE && self.takes_others(STRIDE, is_less) {
                    self.take_others(STRIDE);
                }
                while self.other.0 != self.other_end.0 && self.takes_others(1, is_less) {
                    self.take(true);
                }
                self.take(false);
            }
            let (mut held, mut steps) = (self.held.0, 0);
            while self.held.0 != self.held_end.0 && self.other.0 != self.other_end.0 {
                self.step(is_less);
                steps += 1;
                if steps == STREAK_LEN {
                    self.leap_after(held, steps, is_less);
                    (held, steps) = (self.held.0, 0);
                }
            }
        }
    }
}

/// Moves the elements `held`, which lie around `middle`, to `buffer`. Those of the second run are merged
/// with what lies before them, and those of the first run with what lies after them.
#[inline(always)]
fn merge_outwards<T>(
    v: &mut [T],
    held: Range<usize>,
    middle: usize,
    buffer: &mut [MaybeUninit<T>],
    is_less: &impl Fn(&T, &T) -> bool,
) {
    assert!(held.start <= middle && middle <= held.end && held.end <= v.len());
    let (len, base, copy) =
        (v.len(), v.as_mut_ptr(), buffer[..held.len()].as_mut_ptr().cast::<T>());
    let (place, copy_of) = (|at| base.wrapping_add(at), |at| copy.wrapping_add(at - held.start));
    let centre = place(held.start + held.end - middle);
    // SAFETY: both ranges were checked. From here on, the two holes own the copies.
    unsafe { ptr::copy_nonoverlapping(place(held.start), copy, held.len()) };
    let mut down = Hole::<T, false> {
        output: Cursor(centre),
        held: Cursor(copy_of(held.end)),
        held_end: Cursor(copy_of(middle)),
        other: Cursor(place(held.start)),
        other_end: Cursor(base),
    };
    let mut up = Hole::<T, true> {
        output: Cursor(centre),
        held: Cursor(copy),
        held_end: Cursor(copy_of(middle)),
        other: Cursor(place(held.end)),
        other_end: Cursor(place(len)),
    };
    loop {
        let ([a, b], [c, d]) = (down.remaining(), up.remaining());
        let steps = a.min(b).min(c.min(d));
        if steps <= (a + b).max(c + d) / SPARSE_RATIO {
            break;
        }
        let (steps, held) = (steps.min(STREAK_LEN), [down.held.0, up.held.0]);
        for _ in 0..steps {
            // SAFETY: a step takes one element, and at least `steps` of each kind remained.
            unsafe { (down.step(is_less), up.step(is_less)) };
        }
        down.leap_after(held[0], steps, is_less);
        up.leap_after(held[1], steps, is_less);
    }
    down.finish(is_less);
    up.finish(is_less);
}
