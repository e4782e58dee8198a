//! Joining two halves that are partitioned into the same buckets. No user code runs here.

use core::ops::Range;
use core::ptr;
use ips_core::internal::{RawSlice, Team, even_part};

/// The first half lies in `first`, and the second at the front of `slice`, whose rest is free.
pub(crate) struct Halves<'a> {
    pub(crate) slice: RawSlice,
    pub(crate) first: RawSlice,
    /// The bounds of the buckets in the first half.
    pub(crate) first_bounds: &'a [usize],
    /// Their bounds in both halves together.
    pub(crate) bounds: &'a [usize],
}

impl Halves<'_> {
    /// Fills the slice, so that each bucket has the elements of the first half and then of the second.
    ///
    /// It goes from the back. Threads share whatever part is free, which frees the next part.
    ///
    /// # Safety
    /// The fields must be true, and nothing else may use the elements.
    pub(crate) unsafe fn interleave(&self, team: &dyn Team) {
        let mut end = self.slice.len();
        let threads = team.size();
        while end > 0 {
            let free = self.second_before(end)..end;
            // What is left then moves by so little that the rounds would hardly advance.
            if threads == 1 || free.len() <= self.slice.len() / threads.max(16) / 8 {
                // SAFETY: all from `end` on is in place.
                return unsafe { self.fill(0..end) };
            }
            team.run(&|thread| {
                let part = even_part(free.len(), threads, thread);
                // SAFETY: the parts are disjoint and free, and what belongs there lies before them all.
                unsafe { self.fill(free.start + part.start..free.start + part.end) }
            });
            end = free.start;
        }
    }

    /// The bucket that holds the last position before `end`, which is not 0.
    fn bucket_before(&self, end: usize) -> usize {
        self.bounds.partition_point(|&bound| bound < end) - 1
    }

    /// How many elements of the second half belong before `end`, which is not 0.
    fn second_before(&self, end: usize) -> usize {
        let bucket = self.bucket_before(end);
        end - self.first_bounds[bucket + 1]
            .min(self.first_bounds[bucket] + end - self.bounds[bucket])
    }

    /// Moves the elements that belong in `places` there, from the last to the first.
    ///
    /// # Safety
    /// They must still be in their halves. The places may hold only those that belong there or later,
    /// and the latter must have left.
    unsafe fn fill(&self, places: Range<usize>) {
        let Self { slice, first, first_bounds, bounds } = *self;
        if places.is_empty() {
            return;
        }
        for bucket in (self.bucket_before(places.start + 1)..=self.bucket_before(places.end)).rev()
        {
            // Each element moves on by the number of those of the other half that come before it.
            let second_before = bounds[bucket] - first_bounds[bucket];
            let middle = second_before + first_bounds[bucket + 1];
            let pieces = [
                (slice, middle..bounds[bucket + 1], first_bounds[bucket + 1]),
                (first, bounds[bucket]..middle, second_before),
            ];
            for (half, piece, distance) in pieces {
                let piece = piece.start.max(places.start)..piece.end.min(places.end);
                if !piece.is_empty() {
                    let from = half.part(piece.start - distance..piece.end - distance);
                    // SAFETY: the piece is live. Its place is free but for the piece itself, because
                    // all that lay there belongs later.
                    unsafe {
                        ptr::copy(from.at(0), slice.at(piece.start), piece.len() * slice.size())
                    }
                }
            }
        }
    }
}
