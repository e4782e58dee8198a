//! The parts that a slice is cut into, and whether merging them pays.

use crate::SortCost;
use crate::finder::Run;
use alloc::vec::Vec;
use core::ops::Deref;
use ips_core::internal::even_part;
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

/// A run is long if it has one in this many elements.
pub(crate) const LONG_SHARE: usize = 16;

/// Enough for any slice that is too short to be allowed an allocation.
const INLINE_LEN: usize = 8;

/// Segments that tile the front of a slice. None is empty.
pub(crate) struct Segments {
    inline: [Segment; INLINE_LEN],
    count: usize,
    /// All of them, once they outgrow `inline`.
    spilled: Vec<Segment>,
}

/// What merging the segments would gain.
pub(crate) struct Prospect {
    pub(crate) is_worth_merging: bool,
    pub(crate) is_mostly_runs: bool,
    pub(crate) is_mostly_long_runs: bool,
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

    /// Sets the work of merging against that of sorting all from scratch. An element of a segment
    /// that is one in 2^d of the slice goes through about d merges.
    pub(crate) fn prospect(&self, call: &Call<'_>, cost: SortCost) -> Prospect {
        if self.len() == 1 {
            return Prospect {
                is_worth_merging: false,
                is_mostly_runs: false,
                is_mostly_long_runs: false,
            };
        }
        let len = self.end();
        let threads = call.threads_for(len, cost.grain);
        // Threads share the top levels of the tree. Cutting one of those into a piece per thread takes
        // a rotation, of about a quarter of a merge, for each doubling of the threads.
        let shared_levels = f64::from(threads.ilog2());
        let sort_cost = f64::from(cost.quarter_merges) / 4.0;
        let (mut work, mut unsorted, mut in_long_runs) = (0.0, 0, 0);
        for segment in self.iter() {
            let count = segment.end - segment.start;
            let depth = log2(len as f64 / count as f64);
            let mut per_element = depth + depth.min(shared_levels) * shared_levels / 4.0;
            if segment.shape == Shape::Unsorted {
                // The segments are sorted one after another, and a short one leaves threads idle.
                let idle = if threads > 1 {
                    threads as f64 / call.threads_for(count, cost.grain) as f64
                } else {
                    1.0
                };
                per_element += sort_cost * log2(count as f64) / log2(len as f64) * idle;
                unsorted += count;
            } else if count >= len / LONG_SHARE {
                in_long_runs += count;
            }
            work += per_element * count as f64;
        }
        Prospect {
            is_worth_merging: work < sort_cost * len as f64,
            is_mostly_runs: unsorted < len / 4,
            is_mostly_long_runs: in_long_runs >= len / 2,
        }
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
