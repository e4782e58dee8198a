//! Many segments of one slice, and how they are spread over threads.

use crate::call::SortCall;
use alloc::vec::Vec;
use core::mem::take;
use core::ops::Range;
use ips_core::internal::neighbours;
use ips_plan::Grain;

/// With fewer pieces of work for each thread, the threads would not finish together.
const PIECES_PER_THREAD: usize = 4;

/// Where the segments of a slice lie. It is made by `into()`, from one of two things:
///
/// - a reference to offsets, of which n + 1 give n segments. They must not fall, or pass the end of the slice.
///   Elements before the first offset or after the last belong to no segment.
/// - the length of a row, if the slice is a matrix. It must divide the length of the slice.
#[derive(Clone, Copy, Debug)]
pub struct Segments<'a>(Borders<'a>);

#[derive(Clone, Copy, Debug)]
enum Borders<'a> {
    Offsets(&'a [usize]),
    Every(usize),
}

impl From<usize> for Segments<'_> {
    fn from(row_len: usize) -> Self {
        Self(Borders::Every(row_len))
    }
}

impl<'a> From<&'a [usize]> for Segments<'a> {
    fn from(offsets: &'a [usize]) -> Self {
        Self(Borders::Offsets(offsets))
    }
}

impl<'a, const N: usize> From<&'a [usize; N]> for Segments<'a> {
    fn from(offsets: &'a [usize; N]) -> Self {
        Self(Borders::Offsets(offsets))
    }
}

impl<'a> From<&'a Vec<usize>> for Segments<'a> {
    fn from(offsets: &'a Vec<usize>) -> Self {
        Self(Borders::Offsets(offsets))
    }
}

/// Segments that fit their slice. As an operation, they are each sorted stably.
#[derive(Clone, Copy, Debug)]
pub struct CheckedSegments<'a> {
    borders: Borders<'a>,
    count: usize,
}

/// Some work on one segment.
type Work<'a, T> = &'a (dyn Fn(&mut SortCall<'_>, &mut [T]) + Sync);

impl<'a> CheckedSegments<'a> {
    /// # Panics
    /// If the segments do not fit a slice of `len` elements.
    #[track_caller]
    pub fn new(Segments(borders): Segments<'a>, len: usize) -> Self {
        let count = match borders {
            Borders::Offsets(offsets) => {
                if let Some(index) = neighbours(offsets).position(|[a, b]| b < a) {
                    panic!(
                        "the offsets fall from {} to {} at index {}",
                        offsets[index],
                        offsets[index + 1],
                        index + 1
                    );
                }
                let last = offsets.last().copied().unwrap_or(0);
                assert!(
                    last <= len,
                    "the offset {last} lies past the end of a slice of length {len}"
                );
                offsets.len().saturating_sub(1)
            }
            Borders::Every(row) => {
                assert!(
                    len.is_multiple_of(row),
                    "a slice of length {len} is no whole number of rows of length {row}"
                );
                len.checked_div(row).unwrap_or(0)
            }
        };
        Self { borders, count }
    }

    /// The positions of the segments with these `numbers`.
    #[inline]
    fn span(self, numbers: Range<usize>) -> Range<usize> {
        match self.borders {
            Borders::Offsets(offsets) => offsets[numbers.start]..offsets[numbers.end],
            Borders::Every(row) => numbers.start * row..numbers.end * row,
        }
    }

    /// The number of the first segment that starts at `position` or later.
    fn first_from(self, position: usize) -> usize {
        match self.borders {
            Borders::Offsets(offsets) => offsets.partition_point(|&offset| offset < position),
            Borders::Every(row) => position.div_ceil(row),
        }
    }

    /// All threads do `work` on a segment that would hold up one of them. They take the others in batches.
    pub fn for_each<T: Send>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [T],
        grain: Grain,
        work: Work<'_, T>,
    ) {
        if self.count == 0 {
            return;
        }
        let all = self.span(0..self.count);
        let segment = |number| self.span(number..number + 1);
        let threads = call.threads_for(grain.weigh(all.len()));
        let long_len = match threads {
            1 => usize::MAX,
            _ => all.len() / threads / PIECES_PER_THREAD,
        };
        let min_stripe_len = call.tuning().min_stripe_len;
        let is_long = move |len| {
            let worth = grain.weigh(len) / min_stripe_len;
            len > long_len && worth >= threads.min(len.div_ceil(long_len.max(1)))
        };
        if is_long(all.len()) {
            let long = (0..self.count).map(segment).filter(|segment| is_long(segment.len()));
            long.for_each(|segment| work(call, &mut v[segment]));
        }
        let batch_len = all.len() / threads / PIECES_PER_THREAD.pow(2) + 1;
        let mut next = 0;
        let mut rest = &mut v[all];
        let batches = core::iter::from_fn(move || {
            let start = (next < self.count).then(|| self.span(next..next).start)?;
            let numbers = next..self.first_from(start.saturating_add(batch_len)).min(self.count);
            let batch;
            (batch, rest) = take(&mut rest).split_at_mut(self.span(numbers.clone()).len());
            next = numbers.end;
            Some((start, numbers, batch))
        });
        call.share(threads, batches, |call, (start, numbers, batch)| {
            for segment in numbers.map(segment).filter(|segment| !is_long(segment.len())) {
                work(call, &mut batch[segment.start - start..segment.end - start]);
            }
        });
    }
}
