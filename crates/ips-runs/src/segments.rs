//! The parts that a slice is cut into.

use crate::scan::Run;
use alloc::vec::Vec;
use core::ops::Deref;
use ips_core::internal::even_part;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Run(Run),
    Unsorted,
    /// Nearly all elements lie close to their place. It is sorted by chunks, as a part of the merge.
    Rising,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) shape: Shape,
}

/// Enough for any slice that is too short to be allowed an allocation.
const INLINE_LEN: usize = 8;

/// Segments that tile the front of a slice. None is empty.
pub(crate) struct Segments {
    inline: [Segment; INLINE_LEN],
    count: usize,
    /// All of them, once they outgrow `inline`.
    spilled: Vec<Segment>,
}

impl Segments {
    pub(crate) fn new() -> Self {
        let unused = Segment { start: 0, end: 0, shape: Shape::Unsorted };
        Self { inline: [unused; _], count: 0, spilled: Vec::new() }
    }

    pub(crate) fn end(&self) -> usize {
        self.last().map_or(0, |last| last.end)
    }

    /// Adds the segment that reaches to `end`, unless it is empty.
    pub(crate) fn push(&mut self, end: usize, shape: Shape) {
        let segment = Segment { start: self.end(), end, shape };
        if segment.start == end {
            return;
        }
        if self.count == INLINE_LEN {
            self.spilled.extend(self.inline);
        }
        match self.inline.get_mut(self.count) {
            Some(free) => *free = segment,
            None => self.spilled.push(segment),
        }
        self.count += 1;
    }

    /// Starts again with `sorted` ascending elements, and the rest of `len` unsorted.
    pub(crate) fn reset(&mut self, sorted: usize, len: usize) {
        self.count = 0;
        self.spilled.clear();
        self.push(sorted, Shape::Run(Run::ascending(sorted)));
        self.push(len, Shape::Unsorted);
    }

    /// Starts again with `len` elements that rise as a whole, in `count` segments.
    pub(crate) fn reset_rising(&mut self, len: usize, count: usize) {
        self.reset(0, 0);
        (0..count).for_each(|index| self.push(even_part(len, count, index).end, Shape::Rising));
    }
}

impl Deref for Segments {
    type Target = [Segment];

    fn deref(&self) -> &[Segment] {
        self.inline.get(..self.count).unwrap_or(&self.spilled)
    }
}
