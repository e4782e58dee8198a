//! A stable step through a copy: note the bucket of every element, then move them all.
//!
//! User code runs only before anything moves, so a panic or a lie needs no repair.

use crate::resources::summing_team;
use crate::scatter::{scatter, scatter_from};
use core::mem::MaybeUninit;
use ips_core::internal::{
    BATCH_LEN, LINE_BYTES, OutOfScratch, RawSlice, SharedSlice, Team, assume_init, even_part,
    read_ahead,
};
use ips_core::{Scratch, with_element_size};
use ips_permute::Pass;

/// The bucket of each element of a slice, and room for a copy of it.
pub struct Oracle<'a> {
    buckets: &'a mut [MaybeUninit<u16>],
    /// A row for each stripe: its counts, and later its next position in each bucket.
    counts: &'a mut [usize],
    row_len: usize,
    copy: RawSlice,
}

impl<'a> Oracle<'a> {
    fn row_len(k: usize) -> usize {
        // Whole cache lines, as each row has its own thread.
        k.next_multiple_of(LINE_BYTES / size_of::<usize>())
    }

    /// An oracle for `len` elements of the type in `like`, `k` buckets and `stripes` threads.
    ///
    /// The copy and the notes are taken from `large` if that is given.
    pub fn new(
        scratch: &mut Scratch<'a>,
        large: Option<&mut Scratch<'a>>,
        like: RawSlice,
        len: usize,
        k: usize,
        stripes: usize,
    ) -> Result<Self, OutOfScratch> {
        assert!(k <= usize::from(u16::MAX));
        let row_len = Self::row_len(k);
        let counts = scratch.take_with(row_len * stripes, |_| 0).ok_or(OutOfScratch)?;
        let large = large.unwrap_or(scratch);
        let copy = large.take_like(like, len).ok_or(OutOfScratch)?;
        Ok(Self { copy, buckets: large.take(len).ok_or(OutOfScratch)?, counts, row_len })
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
        team: &dyn Team,
        bounds: &mut [usize],
    ) {
        let (k, row_len, stripes) = (pass.buckets(), self.row_len, team.size());
        assert_eq!((self.counts.len(), bounds.len()), (row_len * stripes, k + 1));
        let lead = self.buckets.len() - pass.slice().len();
        let counts = SharedSlice::new(self.counts);
        team.for_parts(self.buckets, |stripe, offset, buckets| {
            // SAFETY: each stripe has its own row.
            let counts = unsafe { counts.slice(stripe * row_len..stripe * row_len + k) };
            let mut skip = &skip[skip.partition_point(|&position| position < offset)..];
            let (mut done, mut batch) = (0, [0; BATCH_LEN]);
            while done < buckets.len() {
                let (position, next_skip) =
                    (offset + done, skip.first().copied().unwrap_or(usize::MAX));
                if position < lead || position == next_skip {
                    // SAFETY: it has been `set`.
                    counts[usize::from(unsafe { buckets[done].assume_init() })] += 1;
                    skip = &skip[usize::from(position == next_skip)..];
                    done += 1;
                    continue;
                }
                let batch =
                    &mut batch[..BATCH_LEN.min(buckets.len() - done).min(next_skip - position)];
                // SAFETY: they are elements of this stripe.
                unsafe { pass.classify(pass.slice().at(position - lead), batch) };
                let (size, first) = (pass.slice().size(), pass.slice().at(position - lead));
                for (index, (noted, &bucket)) in buckets[done..].iter_mut().zip(&*batch).enumerate()
                {
                    read_ahead(first.wrapping_add(index * size));
                    *counts.get_mut(bucket).unwrap_or_else(|| pass.reject(bucket)) += 1;
                    noted.write(bucket as u16);
                }
                done += batch.len();
            }
        });
        summing_team(team).for_parts(&mut bounds[1..], |_, first, totals| {
            totals.fill(0);
            for row in (0..stripes).map(|stripe| stripe * row_len + first) {
                // SAFETY: each piece has its own columns.
                let counts = unsafe { counts.slice(row..row + totals.len()) };
                for (count, total) in counts.iter_mut().zip(&mut *totals) {
                    *total += core::mem::replace(count, *total);
                }
            }
        });
        bounds[0] = 0;
        (0..k).for_each(|bucket| bounds[bucket + 1] += bounds[bucket]);
    }

    /// Moves the elements to their buckets, and keeps their order within each.
    ///
    /// # Safety
    /// `classify` must have returned, with the same `team` and `bounds`, for this `slice`, which
    /// nothing else may use.
    pub unsafe fn distribute(self, slice: RawSlice, team: &dyn Team, bounds: &[usize]) {
        // SAFETY: `classify` noted or read them all.
        let (buckets, copy) = (unsafe { &*assume_init(self.buckets) }, self.copy);
        let (len, stripes) = (buckets.len(), team.size());
        team.for_parts(self.counts, |stripe, _, next| {
            next.iter_mut().zip(bounds).for_each(|(next, start)| *next += start);
            let part = even_part(len, stripes, stripe);
            // SAFETY: the counts are those of these very buckets.
            unsafe {
                with_element_size!(
                    slice.size(),
                    scatter(slice.part(part.clone()), &buckets[part], next, copy)
                )
            }
        });
        team.run(&|stripe| {
            let part = even_part(len, stripes, stripe);
            // SAFETY: the copy is complete, and the stripes are disjoint.
            unsafe { copy.part(part.clone()).copy_to(slice, part.start) }
        });
    }

    /// Like [`distribute`](Self::distribute) on one thread, the upper buckets first and then the
    /// lower ones. It moves half of the elements once more, but touches only half of the copy. That
    /// is faster if the system has yet to provide its pages.
    ///
    /// # Safety
    /// As for `distribute`, with a team of one.
    pub unsafe fn distribute_by_halves(self, slice: RawSlice, bounds: &[usize]) {
        // SAFETY: `classify` noted or read them all.
        let (buckets, copy, next) = (unsafe { assume_init(self.buckets) }, self.copy, self.counts);
        let (len, k) = (buckets.len(), bounds.len() - 1);
        let cut = bounds.partition_point(|&bound| bound < len / 2);
        let lower = bounds[cut];
        (cut..k).for_each(|bucket| next[bucket] = bounds[bucket] - lower);
        // SAFETY: the bounds are those of these very buckets. The upper elements come back to the
        // places that the lower ones have left by closing up.
        unsafe {
            with_element_size!(slice.size(), scatter_from(cut, slice, buckets, next, copy));
            copy.part(0..len - lower).copy_to(slice, lower);
            next[..cut].copy_from_slice(&bounds[..cut]);
            with_element_size!(slice.size(), scatter(slice, &buckets[..lower], next, copy));
            copy.part(0..lower).copy_to(slice, 0);
        }
    }
}
