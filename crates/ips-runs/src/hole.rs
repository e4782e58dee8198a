//! A merge that is under way, with the element type erased.

use crate::search::streaks;
use core::ptr;
use ips_core::internal::RawSlice;

/// The way in which a merge moves through memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    /// It takes the greatest elements first.
    Down,
    /// It takes the least elements first.
    Up,
}

/// A merge of *held* elements, which lie in a buffer, with *others* in the slice. Before those lies a hole with
/// room for exactly the held ones. Dropping it closes the hole.
pub(crate) struct Hole {
    pub(crate) way: Way,
    size: usize,
    /// The borders at which the held elements and the others end, as seen along the way.
    pub(crate) ends: [*mut u8; 2],
    /// How many of each are left.
    pub(crate) remaining: [usize; 2],
}

impl Hole {
    /// # Safety
    /// Both must be live elements of one type, and belong to the result. Before `others`, as seen along the `way`,
    /// there must be free room for the `held` ones.
    pub(crate) unsafe fn new(way: Way, held: RawSlice, others: RawSlice) -> Self {
        let end = |part: RawSlice| part.at(if way == Way::Up { part.len() } else { 0 });
        Self {
            way,
            size: held.size(),
            ends: [end(held), end(others)],
            remaining: [held.len(), others.len()],
        }
    }

    /// The lowest address of `count` elements, the first of which is `distance` elements from `end`.
    fn at(&self, end: *mut u8, distance: usize, count: usize) -> *mut u8 {
        match self.way {
            Way::Up => end.wrapping_sub(distance * self.size),
            Way::Down => end.wrapping_add((distance - count) * self.size),
        }
    }

    /// Moves the next `counts` of the held elements and of the others into the hole, the others first.
    ///
    /// # Safety
    /// So many must remain.
    unsafe fn take(&mut self, counts: [usize; 2]) {
        for kind in [1, 0].into_iter().filter(|&kind| counts[kind] > 0) {
            let [held, others] = self.remaining;
            let count = counts[kind];
            let from = self.at(self.ends[kind], self.remaining[kind], count);
            // SAFETY: they are live. Others move by the length of the hole, which has room for all held ones.
            unsafe {
                ptr::copy(from, self.at(self.ends[1], held + others, count), count * self.size)
            };
            self.remaining[kind] -= count;
        }
    }

    /// Moves the next streak of each run, and returns how many elements those had. Repeated keys make long streaks.
    /// `is_less` gets only elements that remain.
    pub(crate) fn take_streaks(&mut self, is_less: &dyn Fn(*const u8, *const u8) -> bool) -> usize {
        let [held_len, others_len] = self.remaining;
        let [others, held] = streaks([others_len, held_len], &|other, held| {
            let other = self.at(self.ends[1], others_len - other, 1);
            let held = self.at(self.ends[0], held_len - held, 1);
            if self.way == Way::Up { is_less(other, held) } else { is_less(held, other) }
        });
        // SAFETY: the streaks are elements that remain.
        unsafe { self.take([held, others]) };
        others + held
    }
}

impl Drop for Hole {
    fn drop(&mut self) {
        // SAFETY: so many remain.
        unsafe { self.take([self.remaining[0], 0]) }
    }
}
