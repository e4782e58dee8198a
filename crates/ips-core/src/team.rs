//! Fork-join over a fixed number of pieces, as the algorithms see it.

use crate::shared_slice::SharedSlice;
use core::ops::Range;

/// The threads that work on one phase together.
///
/// # Safety
/// `size` is constant and at least 1. `run` calls `job` at most once for each index below `size`,
/// and exactly once unless a call unwinds. It unwinds for no other reason.
/// Every call has ended when `run` returns or unwinds.
pub unsafe trait Team {
    /// The number of pieces in a phase.
    fn size(&self) -> usize;

    /// Runs all pieces. A piece must not wait for another one to start.
    fn run(&self, job: &(dyn Fn(usize) + Sync));
}

impl dyn Team + '_ {
    /// Gives piece `i` the item `items[i]`.
    pub fn for_each<X: Send>(&self, items: &mut [X], job: impl Fn(usize, &mut X) + Sync) {
        assert_eq!(items.len(), self.size());
        self.for_parts(items, |piece, _, item| job(piece, &mut item[0]));
    }

    /// Cuts `items` evenly, and gives each piece its index, its part's offset and its part.
    pub fn for_parts<X: Send>(&self, items: &mut [X], job: impl Fn(usize, usize, &mut [X]) + Sync) {
        let (len, pieces) = (items.len(), self.size());
        let items = SharedSlice::new(items);
        self.run(&|piece| {
            let part = even_part(len, pieces, piece);
            // SAFETY: the parts are disjoint, and each piece runs at most once.
            job(piece, part.start, unsafe { items.slice(part) });
        });
    }
}

/// The calling thread alone.
pub struct SingleThread;

// SAFETY: the only piece runs once, inside `run`.
unsafe impl Team for SingleThread {
    fn size(&self) -> usize {
        1
    }

    fn run(&self, job: &(dyn Fn(usize) + Sync)) {
        job(0);
    }
}

/// Part `index` of `0..len` cut into `parts` ranges whose lengths differ by at most one.
#[inline]
pub fn even_part(len: usize, parts: usize, index: usize) -> Range<usize> {
    let start = |index: usize| index * (len / parts) + index.min(len % parts);
    start(index)..start(index + 1)
}
