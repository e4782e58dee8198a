//! The inner loops of a merge, which are compiled for each element type and comparator.

use crate::hole::{Hole, Way};
use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::{ptr, slice};
use ips_core::internal::{looks_indirect, prefetch_pointees};

/// With one run this many times longer, a branch on the comparison is predictable.
pub(crate) const SPARSE_RATIO: usize = 16;
/// A sparse merge passes this many elements of the long run with one comparison.
const STRIDE: usize = 8;
/// After this many elements in a row from one run, the end of that streak is searched for.
pub(crate) const STREAK_LEN: usize = 32;
/// Each comparison waits for the one before it, so what elements point to is fetched this far ahead.
const POINTEES_AHEAD: usize = 8;

/// Why a loop has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It has done all that suits it.
    Done,
    /// Its last [`STREAK_LEN`] elements came from one run.
    Streak,
}

/// The loops for one type of element.
pub(crate) trait Loops {
    /// # Safety
    /// Both must be live elements of the type.
    unsafe fn is_less(&self, a: *const u8, b: *const u8) -> bool;

    /// Merges both ways at once, while neither merge is sparse.
    ///
    /// # Safety
    /// The holes must have elements of the type, and go the ways that they are named for.
    unsafe fn merge_both(&self, down: &mut Hole, up: &mut Hole) -> Stop;

    /// Merges without a branch on the comparison, until one run has ended.
    ///
    /// # Safety
    /// The hole must have elements of the type.
    unsafe fn merge_dense(&self, hole: &mut Hole) -> Stop;

    /// Merges all held elements, which are few.
    ///
    /// # Safety
    /// The hole must have elements of the type.
    unsafe fn merge_sparse(&self, hole: &mut Hole);
}

/// The loops for the order `is_less`.
#[inline(always)]
pub(crate) fn loops_for<T, F: Fn(&T, &T) -> bool>(is_less: &F) -> impl Loops {
    Typed(is_less, PhantomData)
}

struct Typed<'a, T, F>(&'a F, PhantomData<fn(&T)>);

impl<T, F: Fn(&T, &T) -> bool> Loops for Typed<'_, T, F> {
    unsafe fn is_less(&self, a: *const u8, b: *const u8) -> bool {
        // SAFETY: both are live elements.
        unsafe { self.0(&*a.cast(), &*b.cast()) }
    }

    unsafe fn merge_both(&self, down: &mut Hole, up: &mut Hole) -> Stop {
        let mut down = Cursors::<T, false>::new(down);
        let mut up = Cursors::<T, true>::new(up);
        let is_less = self.0;
        loop {
            let [a, b] = down.remaining();
            let [c, d] = up.remaining();
            let steps = a.min(b).min(c.min(d));
            if steps <= (a + b).max(c + d) / SPARSE_RATIO {
                return Stop::Done;
            }
            for _ in 0..steps.min(STREAK_LEN) {
                // SAFETY: a step takes one element, and at least `steps` of each kind remained.
                unsafe { (down.step(is_less), up.step(is_less)) };
            }
            if steps >= STREAK_LEN && (down.had_streak(a) || up.had_streak(c)) {
                return Stop::Streak;
            }
        }
    }

    unsafe fn merge_dense(&self, hole: &mut Hole) -> Stop {
        // SAFETY: the hole has elements of this type, and goes the way of its cursors.
        unsafe {
            match hole.way {
                Way::Down => Cursors::<T, false>::new(hole).merge_dense(self.0),
                Way::Up => Cursors::<T, true>::new(hole).merge_dense(self.0),
            }
        }
    }

    unsafe fn merge_sparse(&self, hole: &mut Hole) {
        // SAFETY: the hole has elements of this type, and goes the way of its cursors.
        unsafe {
            match hole.way {
                Way::Down => Cursors::<T, false>::new(hole).merge_sparse(self.0),
                Way::Up => Cursors::<T, true>::new(hole).merge_sparse(self.0),
            }
        }
    }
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
        let [low, high] = if FORWARD { [self.0, end.0] } else { [end.0, self.0] };
        (high.addr() - low.addr()) / size_of::<T>().max(1)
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

/// A [`Hole`] in registers. The hole learns of their progress when they are dropped, also after a panic.
struct Cursors<'a, T, const FORWARD: bool> {
    output: Cursor<T, FORWARD>,
    held: Cursor<T, FORWARD>,
    held_end: Cursor<T, FORWARD>,
    other: Cursor<T, FORWARD>,
    other_end: Cursor<T, FORWARD>,
    hole: &'a mut Hole,
}

impl<T, const FORWARD: bool> Drop for Cursors<'_, T, FORWARD> {
    #[inline(always)]
    fn drop(&mut self) {
        self.hole.remaining = self.remaining();
    }
}

impl<'a, T, const FORWARD: bool> Cursors<'a, T, FORWARD> {
    #[inline(always)]
    fn new(hole: &'a mut Hole) -> Self {
        let [held, others] = hole.remaining;
        let [held_end, other_end] = hole.ends;
        let before = |end: *mut u8, count| {
            let end = end.cast::<T>();
            Cursor(if FORWARD { end.wrapping_sub(count) } else { end.wrapping_add(count) })
        };
        Self {
            output: before(other_end, held + others),
            held: before(held_end, held),
            held_end: before(held_end, 0),
            other: before(other_end, others),
            other_end: before(other_end, 0),
            hole,
        }
    }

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

    /// Whether the last [`STREAK_LEN`] steps took from one run. Before them, `held` elements were held.
    #[inline(always)]
    fn had_streak(&self, held: usize) -> bool {
        (held - self.remaining()[0]).is_multiple_of(STREAK_LEN)
    }

    /// # Safety
    /// The hole must have elements of type `T`, and go the way of the cursors.
    #[inline(always)]
    unsafe fn merge_dense(mut self, is_less: &impl Fn(&T, &T) -> bool) -> Stop {
        loop {
            let [held, _] = self.remaining();
            let mut steps = STREAK_LEN;
            while steps > 0 {
                if self.held.0 == self.held_end.0 || self.other.0 == self.other_end.0 {
                    return Stop::Done;
                }
                // SAFETY: elements of both kinds remain.
                unsafe { self.step(is_less) };
                steps -= 1;
            }
            if self.had_streak(held) {
                return Stop::Streak;
            }
        }
    }

    /// # Safety
    /// As for [`merge_dense`](Self::merge_dense).
    #[inline(always)]
    unsafe fn merge_sparse(mut self, is_less: &impl Fn(&T, &T) -> bool) {
        // SAFETY: the conditions of the loops check that the elements remain.
        unsafe {
            while self.held.0 != self.held_end.0 {
                while self.remaining()[1] >= STRIDE && self.takes_others(STRIDE, is_less) {
                    self.take_others(STRIDE);
                }
                while self.other.0 != self.other_end.0 && self.takes_others(1, is_less) {
                    self.take(true);
                }
                self.take(false);
            }
        }
    }
}
