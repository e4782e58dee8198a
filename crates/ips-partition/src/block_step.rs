//! The paper's partitioning step, phase by phase.
//!
//! Between classification and cleanup, some elements are outside the slice and it has as many
//! holes. If user code panics or lies, or memory runs out, a guard pours them back in any order.

use crate::resources::{Resources, team_for};
use core::mem;
use ips_cleanup::{Cleanup, pour};
use ips_core::internal::{
    Division, Geometry, LINE_BYTES, Layout, OutOfScratch, Phase, RawSlice, SharedSlice, Team,
    Tuning, WORK_BYTES, even_part,
};
use ips_permute::{Chunks, Cursor, FullBlocks, LocalCursor, Memory, Pass, Pointers, Stripe};

/// Below this size, the work per block outweighs the cache that smaller buffers would save.
const MIN_GOOD_BLOCK_BYTES: usize = 1024;

/// With many threads, the buffers of one get at most this share of its stripe. What they hold is moved
/// twice, and their pages may have to be provided first.
const STRIPE_SHARE: usize = 4;

/// The largest blocks whose buffers leave half of the cache to the data that streams through.
fn geometry(pass: &Pass<'_>, resources: &Resources<'_>) -> Geometry {
    let slice = pass.slice();
    let k = pass.buckets();
    let tuning = resources.tuning;
    // A shared cursor has a cache line to itself.
    let cursor = if resources.team.size() == 1 { size_of::<LocalCursor>() } else { LINE_BYTES };
    let overhead = k * (size_of::<usize>() + cursor)
        + Stripe::overhead_bytes(k, slice)
        + 4 * LINE_BYTES
        + slice.align();
    // Two swap blocks and the overflow block come on top of the buffers.
    let available =
        (resources.scratch.remaining().saturating_sub(overhead) / (k + 3)).min(WORK_BYTES / k);
    let wanted = (tuning.cache_bytes() / 2 / k).max(MIN_GOOD_BLOCK_BYTES).min(tuning.block_bytes);
    let by_stripe = (slice.len() / resources.team.size() * slice.row_size() / STRIPE_SHARE / k)
        .max(4 * LINE_BYTES);
    // Threads share the last cache. If their buffers leave it, filling them costs a further pass over memory.
    let by_cache = (WORK_BYTES / 2 / k).max(MIN_GOOD_BLOCK_BYTES / 2);
    let wanted =
        if resources.team.size() > 1 { wanted.min(by_stripe).min(by_cache) } else { wanted };
    Geometry::new(slice.len(), (wanted.min(available) / slice.row_size().max(1)).max(1))
}

/// Room for what is worked out between classification and permutation.
pub(crate) struct Tables<'a, C> {
    pub(crate) bounds: &'a mut [usize],
    pub(crate) quotas: &'a mut [usize],
    pub(crate) cursors: &'a mut [C],
    /// For each chunk and for the end, the number of full blocks before it.
    pub(crate) before: &'a mut [usize],
    /// For each thread and for the end, the first bucket that it cleans up.
    pub(crate) cleanup_starts: &'a mut [usize],
}

pub(crate) struct BlockStep<'a> {
    pub(crate) pass: &'a Pass<'a>,
    pub(crate) tuning: &'a Tuning,
    pub(crate) geometry: Geometry,
    pub(crate) overflow: RawSlice,
}

impl<'a> BlockStep<'a> {
    /// Chooses the blocks, and takes the overflow block from the scratch of `resources`.
    pub(crate) fn new(
        pass: &'a Pass<'a>,
        resources: &mut Resources<'a>,
    ) -> Result<Self, OutOfScratch> {
        let geometry = geometry(pass, resources);
        let overflow = resources.scratch.take_like(pass.slice(), geometry.block_len());
        Ok(Self {
            pass,
            tuning: resources.tuning,
            geometry,
            overflow: overflow.ok_or(OutOfScratch)?,
        })
    }

    /// Makes the step on one thread.
    ///
    /// # Safety
    /// Nothing else may use the elements of the pass.
    pub(crate) unsafe fn run_alone(
        &self,
        bounds: &mut [usize],
        resources: Resources<'_>,
    ) -> Result<(), OutOfScratch> {
        let Resources { team, mut scratch, .. } = resources;
        let k = self.pass.buckets();
        let quotas = scratch.take_with(k, |_| 0).ok_or(OutOfScratch)?;
        let cursors = scratch
            .take_with(k, |_| LocalCursor::new(Pointers::new(0..0), 0))
            .ok_or(OutOfScratch)?;
        let stripes = &mut [Stripe::new(
            Chunks { geometry: self.geometry, count: 1 },
            Memory::Ready(scratch),
        )];
        let classify = |_, stripe: &mut Stripe<'_>| {
            // SAFETY: the only chunk is claimed once, as it is the last. `run` takes what the stripe holds.
            unsafe { stripe.classify(self.pass, &mut || Some(0)) }
        };
        let permute = |stripes: &mut [Stripe<'_>], cursors: &[LocalCursor]| {
            let _phase = Phase::Permutation.enter();
            // SAFETY: `run` passes true cursors, and there is no other thread.
            unsafe { stripes[0].permute(self.pass, cursors, 0, self.overflow) }
        };
        // SAFETY: the caller has the elements to itself, and the one stripe covers them all.
        unsafe {
            self.run(
                team,
                stripes,
                Tables {
                    bounds,
                    quotas,
                    cursors,
                    before: &mut [0; 2],
                    cleanup_starts: &mut [0; 2],
                },
                &classify,
                permute,
            )
        }
    }

    /// Runs the phases in turn.
    ///
    /// # Safety
    /// Nothing else may use the elements of the pass. `stripes` must be new, and `classify` must have
    /// them take each chunk once, unless one lacks memory. `permute` must place all their blocks through
    /// the cursors.
    pub(crate) unsafe fn run<C: Cursor>(
        &self,
        team: &dyn Team,
        stripes: &mut [Stripe<'_>],
        Tables { bounds, quotas, cursors, before, cleanup_starts }: Tables<'_, C>,
        classify: &(dyn Fn(usize, &mut Stripe<'_>) + Sync),
        permute: impl FnOnce(&mut [Stripe<'_>], &[C]),
    ) -> Result<(), OutOfScratch> {
        assert_eq!((stripes.len(), bounds.len()), (team.size(), self.pass.buckets() + 1));
        let slice = self.pass.slice();
        let geometry = self.geometry;
        let threads = stripes.len();
        let mut guard = Restore { step: self, stripes, permutation: None };
        let chunks = Chunks { geometry, count: before.len() - 1 };
        if chunks.count > threads {
            Division::Dynamic.applies_next();
        }
        team.for_each(guard.stripes, |thread, stripe| {
            let _phase = Phase::Classification.enter();
            classify(thread, stripe);
        });
        if !guard.stripes.iter().all(Stripe::has_buffers) {
            return Err(OutOfScratch);
        }

        let serial = Phase::Serial.enter_if(threads > 1);
        self.count(
            &team_for(team, self.tuning, threads * quotas.len()),
            guard.stripes,
            bounds,
            quotas,
        );
        for (chunk, blocks) in guard.stripes.iter().flat_map(Stripe::full_blocks) {
            before[chunk + 1] = blocks;
        }
        (0..chunks.count).for_each(|chunk| before[chunk + 1] += before[chunk]);
        let layout = Layout { geometry, bounds, quotas };
        let full = FullBlocks { chunks, before };
        let buffered = slice.len() - geometry.start_of(before[chunks.count]);
        share_cleanup(&layout, buffered, cleanup_starts);
        for (bucket, cursor) in cursors.iter_mut().enumerate() {
            let slots = layout.slots(bucket);
            *cursor = C::new(
                Pointers::new(slots.start..slots.start + full.count(slots.clone())),
                slots.start + quotas[bucket],
            );
        }
        drop(serial);

        guard.permutation = Some((layout, &*cursors));
        // The last chunk ends with the slice, so no bucket crosses its end.
        if chunks.count > 1 {
            // There are as many gaps as the buffers hold blocks, and a block moves as fast as a few items.
            let movers: &dyn Team = &team_for(team, self.tuning, buffered / size_of::<usize>());
            let pieces = movers.size();
            movers.run(&|piece| {
                let _phase = Phase::Permutation.enter();
                for chunk in even_part(chunks.count, pieces, piece) {
                    // SAFETY: each chunk is done once, and nothing else runs meanwhile.
                    unsafe { full.fill_gaps(slice, &layout, chunk) }
                }
            });
        }
        permute(guard.stripes, cursors);
        if guard.stripes.iter().any(|stripe| stripe.is_contradicted) {
            // The caller goes on without a step, as it does when memory runs out.
            return Err(OutOfScratch);
        }

        let stripes = &*mem::take(&mut guard.stripes);
        mem::forget(guard);
        let cleanup = Cleanup { slice, layout, overflow: self.overflow };
        let part = |thread: usize| {
            (
                cleanup_starts[thread]..cleanup_starts[thread + 1],
                stripes[thread].spare_block().expect("checked above"),
            )
        };
        // SAFETY: no bucket is over its quota, so all have exactly theirs.
        (0..threads)
            .map(part)
            .for_each(|(buckets, spare)| unsafe { cleanup.save_overhang(buckets, spare) });
        team.run(&|thread| {
            let _phase = Phase::Cleanup.enter();
            let (buckets, spare) = part(thread);
            // SAFETY: all overhangs are saved, and each range of buckets has one thread.
            unsafe {
                cleanup.fill(buckets, spare, |bucket| {
                    stripes.iter().filter_map(move |stripe| stripe.buffered(bucket))
                })
            }
        });
        Ok(())
    }

    fn count(
        &self,
        team: &dyn Team,
        stripes: &[Stripe<'_>],
        bounds: &mut [usize],
        quotas: &mut [usize],
    ) {
        let sizes = SharedSlice::new(&mut bounds[1..]);
        team.for_parts(quotas, |_, first, quotas| {
            // SAFETY: each piece has its own buckets.
            let sizes = unsafe { sizes.slice(first..first + quotas.len()) };
            quotas.fill(0);
            sizes.fill(0);
            // Stripe by stripe, so that each cache line of counts is read by one thread, and once.
            for stripe in stripes {
                for ((bucket, quota), size) in (first..).zip(&mut *quotas).zip(&mut *sizes) {
                    let blocks = stripe.blocks_of(bucket);
                    *quota += blocks;
                    *size += self.geometry.start_of(blocks)
                        + stripe.buffered(bucket).map_or(0, RawSlice::len);
                }
            }
        });
        bounds[0] = 0;
        (0..quotas.len()).for_each(|bucket| bounds[bucket + 1] += bounds[bucket]);
    }
}

/// Cuts the buckets into one range per thread, with about as much to clean up in each. That is the
/// `buffered` elements, and a look into each thread's buffer.
fn share_cleanup(layout: &Layout<'_>, buffered: usize, starts: &mut [usize]) {
    let threads = starts.len() - 1;
    let k = layout.quotas.len();
    let share = (buffered + k * threads).div_ceil(threads);
    let mut bucket = 0;
    let mut work = 0;
    for (thread, start) in starts[..threads].iter_mut().enumerate() {
        while bucket < k && work < thread * share {
            work += layout.bounds[bucket + 1] - layout.bounds[bucket] - layout.body(bucket).len()
                + threads;
            bucket += 1;
        }
        *start = bucket;
    }
    starts[threads] = k;
}

/// Returns all elements to the slice when a step is given up. Every thread has stopped by then.
struct Restore<'a, 'memory, C: Cursor> {
    step: &'a BlockStep<'a>,
    stripes: &'a mut [Stripe<'memory>],
    /// Once blocks have moved, the cursors tell where the holes are.
    permutation: Option<(Layout<'a>, &'a [C])>,
}

impl<C: Cursor> Drop for Restore<'_, '_, C> {
    fn drop(&mut self) {
        let slice = self.step.pass.slice();
        let geometry = self.step.geometry;
        let held = self.stripes.iter().flat_map(Stripe::held);
        let Some((layout, cursors)) = self.permutation else {
            // SAFETY: the holes of each stripe are as long as what it holds.
            return unsafe { pour(slice, self.stripes.iter().flat_map(Stripe::holes), held) };
        };
        let empty = |(bucket, cursor): (usize, &C)| {
            cursor.pointers().first_empty()..layout.slots(bucket).end
        };
        let empty = cursors.iter().enumerate().map(empty);
        // If the slot across the end is not empty, its block is the overflow block.
        let last = geometry.slot_from(slice.len()).saturating_sub(1);
        let overflowed = !slice.is_empty()
            && geometry.overflows(last)
            && !empty.clone().any(|slots| slots.contains(&last));
        let holes =
            empty.chain(overflowed.then_some(last..last + 1)).map(|slots| geometry.elements(slots));
        // SAFETY: every other slot holds a block, and every other element is held.
        unsafe { pour(slice, holes, held.chain(overflowed.then_some(self.step.overflow))) }
    }
}

#[test]
fn cleanup_is_shared_by_what_the_buffers_hold() {
    // Only the first four of eight buckets have elements, and none has a full block.
    let bounds = [0, 60, 120, 180, 240, 240, 240, 240, 240];
    let layout = Layout { geometry: Geometry::new(240, 32), bounds: &bounds, quotas: &[0; 8] };
    let mut starts = [0; 3];
    share_cleanup(&layout, 240, &mut starts);
    assert!(matches!(starts, [0, 2 | 3, 8]), "{starts:?}");
}
