//! A stable step through a copy: note the bucket of every element, then move them all.
//!
//! User code runs only before anything moves, so a panic or a lie needs no repair.
//!
//! Out of cache, the copy has only half the length. The first half of the slice is distributed into it,
//! the second half into the place of the first, and the two are then interleaved. That takes as many
//! moves, and the system has to provide only half as many pages.

use crate::interleave::Halves;
use crate::resources::{Resources, team_for};
use crate::scatter::scatter;
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::internal::{
    BATCH_LEN, LINE_BYTES, OutOfScratch, RawSlice, SharedSlice, Team, assume_init, even_part,
    read_ahead,
};
use ips_core::{Scratch, with_element_size};
use ips_permute::Pass;

/// The bucket of each element of a slice, and room to move them through.
pub struct Oracle<'a> {
    buckets: &'a mut [MaybeUninit<u16>],
    /// A row for each stripe of each half: its counts, and later its next position in each bucket.
    counts: &'a mut [usize],
    row_len: usize,
    /// As long as the first half, which in cache is all of the slice.
    copy: RawSlice,
    /// The bounds of the buckets in the first half alone, if there is a second.
    first_bounds: &'a mut [usize],
    threads: usize,
}

impl<'a> Oracle<'a> {
    /// The spare memory that a step out of cache takes for each element of `size` bytes.
    pub const fn spare_bytes(size: usize) -> usize {
        size.div_ceil(2) + size_of::<u16>()
    }

    /// An oracle for `len` elements of the type in `like`, and `k` buckets.
    ///
    /// If the step does not fit in cache, it takes the copy and the notes from `spare`.
    pub fn new(
        resources: &mut Resources<'a>,
        mut spare: Scratch<'a>,
        like: RawSlice,
        len: usize,
        k: usize,
    ) -> Result<Self, OutOfScratch> {
        assert!(k <= usize::from(u16::MAX));
        let halves = if resources.fits_in_cache(len, like.size(), k) { 1 } else { 2 };
        let threads = resources.team.size();
        let scratch = &mut resources.scratch;
        // Whole cache lines, as each row has its own thread.
        let row_len = k.next_multiple_of(LINE_BYTES / size_of::<usize>());
        let counts = scratch.take_with(row_len * threads * halves, |_| 0).ok_or(OutOfScratch)?;
        let first_bounds = scratch.take_with((k + 1) * (halves - 1), |_| 0).ok_or(OutOfScratch)?;
        let large = if halves == 1 { scratch } else { &mut spare };
        let copy = large.take_like(like, len.div_ceil(halves)).ok_or(OutOfScratch)?;
        Ok(Self {
            copy,
            buckets: large.take(len).ok_or(OutOfScratch)?,
            counts,
            row_len,
            first_bounds,
            threads,
        })
    }

    /// The elements of each row of counts.
    fn stripes(&self) -> impl Fn(usize) -> Range<usize> + use<> {
        let len = self.buckets.len();
        let first_len = self.copy.len();
        let threads = self.threads;
        move |row| {
            let half = if row < threads { 0..first_len } else { first_len..len };
            let part = even_part(half.len(), threads, row % threads);
            half.start + part.start..half.start + part.end
        }
    }

    /// Sets the bucket of an element that will not be classified.
    #[inline]
    pub fn set(&mut self, position: usize, bucket: u16) {
        self.buckets[position].write(bucket);
    }

    /// Classifies the elements of `pass`, which are the last of the slice, but for the ascending
    /// positions in `skip`. Writes the start of each bucket and the end to `bounds`.
    ///
    /// # Safety
    /// Nothing else may use the elements, and every element left out must have been `set`.
    pub unsafe fn classify(
        &mut self,
        pass: &Pass<'_>,
        skip: &[usize],
        resources: &Resources<'_>,
        bounds: &mut [usize],
    ) {
        let k = pass.buckets();
        let row_len = self.row_len;
        let threads = self.threads;
        let stripe = self.stripes();
        assert_eq!((resources.team.size(), bounds.len()), (threads, k + 1));
        let lead = self.buckets.len() - pass.slice().len();
        let rows = self.counts.len() / row_len;
        let counts = SharedSlice::new(self.counts);
        let buckets = SharedSlice::new(self.buckets);
        resources.team.run(&|thread| {
            for row in (thread..rows).step_by(threads) {
                // SAFETY: each row has one thread, and its own counts and elements. The caller has set
                // the ones that are left out.
                unsafe {
                    let counts = counts.slice(row * row_len..row * row_len + k);
                    let notes = buckets.slice(stripe(row));
                    note(pass, lead, skip, stripe(row).start, notes, counts);
                }
            }
        });
        // Within each half, a count becomes the number of elements of its bucket in earlier stripes.
        let summing: &dyn Team = &team_for(resources.team, resources.tuning, rows * k);
        let sum = |first_row: usize, bounds: &mut [usize]| {
            summing.for_parts(&mut bounds[1..], |_, first, totals| {
                totals.fill(0);
                for start in (first_row..first_row + threads).map(|row| row * row_len + first) {
                    // SAFETY: each piece has its own columns.
                    let counts = unsafe { counts.slice(start..start + totals.len()) };
                    for (count, total) in counts.iter_mut().zip(&mut *totals) {
                        *total += core::mem::replace(count, *total);
                    }
                }
            });
            bounds[0] = 0;
            (0..k).for_each(|bucket| bounds[bucket + 1] += bounds[bucket]);
        };
        sum(rows - threads, bounds);
        if rows > threads {
            sum(0, self.first_bounds);
            bounds.iter_mut().zip(&*self.first_bounds).for_each(|(bound, first)| *bound += first);
        }
    }

    /// Moves the elements to their buckets, and keeps their order within each.
    ///
    /// # Safety
    /// `classify` must have returned, with the same `team` and `bounds`, for this `slice`, which
    /// nothing else may use.
    pub unsafe fn distribute(self, slice: RawSlice, team: &dyn Team, bounds: &[usize]) {
        let stripe = self.stripes();
        let Self { copy, first_bounds, threads, row_len, .. } = &self;
        let copy = *copy;
        let threads = *threads;
        let row_len = *row_len;
        let is_whole = first_bounds.is_empty();
        // SAFETY: `classify` noted or read them all.
        let buckets = unsafe { &*assume_init(self.buckets) };
        let first_bounds = &*self.first_bounds;
        for (half, counts) in self.counts.chunks_mut(threads * row_len).enumerate() {
            let start_of = |bucket: usize| match half {
                _ if is_whole => bounds[bucket],
                0 => first_bounds[bucket],
                _ => bounds[bucket] - first_bounds[bucket],
            };
            let to = if half == 0 { copy } else { slice };
            team.for_parts(counts, |thread, _, next| {
                next[..bounds.len() - 1]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(bucket, next)| *next += start_of(bucket));
                let part = stripe(half * threads + thread);
                // SAFETY: the counts are those of these very buckets. The second half is no longer
                // than the first, which has left its place.
                unsafe {
                    with_element_size!(
                        slice.size(),
                        scatter(slice.part(part.clone()), &buckets[part], next, to)
                    )
                }
            });
        }
        // SAFETY: the copy and the front of the slice now hold the halves, with these bounds.
        unsafe {
            if is_whole {
                copy.copy_to(slice, 0);
            } else {
                Halves { slice, first: copy, first_bounds, bounds }.interleave(team);
            }
        }
    }
}

/// Notes and counts the buckets of the elements from position `offset` on. The first `lead` positions are
/// not in the pass. Those and the ascending positions in `skip` are only counted.
///
/// # Safety
/// Nothing else may use the elements, and those that are only counted must have their notes.
unsafe fn note(
    pass: &Pass<'_>,
    lead: usize,
    skip: &[usize],
    offset: usize,
    notes: &mut [MaybeUninit<u16>],
    counts: &mut [usize],
) {
    let mut skip = &skip[skip.partition_point(|&position| position < offset)..];
    let mut done = 0;
    let mut batch = [0; BATCH_LEN];
    while done < notes.len() {
        let position = offset + done;
        let next_skip = skip.first().copied().unwrap_or(usize::MAX);
        if position < lead || position == next_skip {
            // SAFETY: it has its note.
            counts[usize::from(unsafe { notes[done].assume_init() })] += 1;
            skip = &skip[usize::from(position == next_skip)..];
            done += 1;
            continue;
        }
        let batch = &mut batch[..BATCH_LEN.min(notes.len() - done).min(next_skip - position)];
        let size = pass.slice().size();
        let first = pass.slice().at(position - lead);
        // SAFETY: they are elements that the caller has to itself.
        unsafe { pass.classify(first, batch) };
        for (index, (noted, &bucket)) in notes[done..].iter_mut().zip(&*batch).enumerate() {
            read_ahead(first.wrapping_add(index * size));
            *counts.get_mut(bucket).unwrap_or_else(|| pass.reject(bucket)) += 1;
            noted.write(bucket as u16);
        }
        done += batch.len();
    }
}
