//! The parts that a slice is cut into, and whether merging them pays.

use crate::scan::Run;
use alloc::vec::Vec;
use core::ops::Deref;
use ips_core::internal::{Effort, even_part};
use ips_partition::internal::Call;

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
pub(crate) const INLINE_LEN: usize = 8;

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

    /// How many elements lie in runs of at least `min_len`.
    pub(crate) fn in_runs_of(&self, min_len: usize) -> usize {
        let runs = self.iter().filter(|segment| segment.shape != Shape::Unsorted);
        runs.map(|run| run.end - run.start).filter(|&len| len >= min_len).sum()
    }

    /// Sets the work of merging against the `effort` of sorting all from scratch. An element of a segment
    /// that is one in 2^d of the slice goes through about d merges.
    pub(crate) fn are_worth_merging(&self, call: &Call<'_>, effort: Effort) -> bool {
        let len = self.end();
        let threads = call.threads_for(len, effort.grain);
        // Threads share the top levels of the tree. Cutting one of those into a piece per thread takes
        // a rotation, of about a quarter of a merge, for each doubling of the threads.
        let shared_levels = f64::from(threads.ilog2());
        let sort_cost = f64::from(effort.quarter_merges) / 4.0;
        let mut work = 0.0;
        for segment in self.iter() {
            let count = segment.end - segment.start;
            let depth = log2(len as f64 / count as f64);
            let mut per_element = depth + depth.min(shared_levels) * shared_levels / 4.0;
            if segment.shape == Shape::Unsorted {
                // The segments are sorted one after another, and a short one leaves threads idle.
                let idle = threads as f64 / call.threads_for(count, effort.grain) as f64;
                per_element += sort_cost * log2(count as f64) / log2(len as f64) * idle;
            }
            work += per_element * count as f64;
        }
        work < sort_cost * len as f64
    }
}

impl Deref for Segments {
    type Target = [Segment];

    fn deref(&self) -> &[Segment] {
        self.inline.get(..self.count).unwrap_or(&self.spilled)
    }
}

/// Within 0.09 of the logarithm. `core` has none, but the bits of a float are close to it.
fn log2(value: f64) -> f64 {
    (value.to_bits() - 1_f64.to_bits()) as f64 / (1_u64 << (f64::MANTISSA_DIGITS - 1)) as f64
}
