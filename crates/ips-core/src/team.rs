//! Fork-join over a fixed number of pieces, as the algorithms see it.

use crate::shared_slice::SharedSlice;
use core::ops::Range;

/// The threads that work on one phase together.
///
/// # Safety
/// `size` is constant and at least 1. `run_first` calls `job` at most once for each index below `pieces`,
/// and exactly once unless a call unwinds. It unwinds for no other reason, unless `pieces` is not from 1 to
/// `size`. Every call has ended when it returns or unwinds.
pub unsafe trait Team {
    /// The number of pieces in a phase.
    fn size(&self) -> usize;

    /// Runs the first `pieces` pieces. A piece must not wait for another one to start.
    fn run_first(&self, pieces: usize, job: &(dyn Fn(usize) + Sync));
}

impl dyn Team + '_ {
    /// Runs all pieces.
    pub fn run(&self, job: &(dyn Fn(usize) + Sync)) {
        self.run_first(self.size(), job);
    }

    /// At most `size` of the threads, and at least one, for a phase that is not worth them all.
    pub fn at_most(&self, size: usize) -> impl Team {
        Narrowed { team: self, size: size.clamp(1, self.size()) }
    }

    /// Gives piece `i` the item `items[i]`.
    pub fn for_each<X: Send>(&self, items: &mut [X], job: impl Fn(usize, &mut X) + Sync) {
        assert_eq!(items.len(), self.size());
        self.for_parts(items, |piece, _, item| job(piece, &mut item[0]));
    }

    /// Cuts `items` evenly, and gives each piece its index, its part's offset and its part.
    pub fn for_parts<X: Send>(&self, items: &mut [X], job: impl Fn(usize, usize, &mut [X]) + Sync) {
        let len = items.len();
        let pieces = self.size();
        let items = SharedSlice::new(items);
        self.run(&|piece| {
            let part = even_part(len, pieces, piece);
            // SAFETY: the parts are disjoint, and each piece runs at most once.
            job(piece, part.start, unsafe { items.slice(part) });
        });
    }
}

struct Narrowed<'a> {
    team: &'a dyn Team,
    size: usize,
}

// SAFETY: the size is at most that of the team, which does the rest.
unsafe impl Team for Narrowed<'_> {
    fn size(&self) -> usize {
        self.size
    }

    fn run_first(&self, pieces: usize, job: &(dyn Fn(usize) + Sync)) {
        self.team.run_first(pieces, job);
    }
}

/// The calling thread alone.
pub struct SingleThread;

// SAFETY: the only piece runs once, inside `run_first`.
unsafe impl Team for SingleThread {
    fn size(&self) -> usize {
        1
    }

    fn run_first(&self, pieces: usize, job: &(dyn Fn(usize) + Sync)) {
        assert_eq!(pieces, 1);
        job(0);
    }
}

/// Part `index` of `0..len` cut into `parts` ranges whose lengths differ by at most one.
#[inline]
pub fn even_part(len: usize, parts: usize, index: usize) -> Range<usize> {
    let start = |index: usize| index * (len / parts) + index.min(len % parts);
    start(index)..start(index + 1)
}

/// The index of the [`even_part`] that holds `position`. The end counts as a place in the last part.
#[inline]
pub fn even_part_at(len: usize, parts: usize, position: usize) -> usize {
    let short_len = len / parts;
    let long_parts = len % parts;
    match position.checked_sub(long_parts * (short_len + 1)) {
        None => position / (short_len + 1),
        Some(rest) => (long_parts + rest / short_len.max(1)).min(parts - 1),
    }
}

#[test]
fn each_position_is_found_in_its_part() {
    for (len, parts) in (0..40).flat_map(|len| (1..12).map(move |parts| (len, parts))) {
        let part_at = |position| even_part(len, parts, even_part_at(len, parts, position));
        assert!((0..len).all(|position| part_at(position).contains(&position)));
        assert_eq!(part_at(len).end, len);
    }
}
