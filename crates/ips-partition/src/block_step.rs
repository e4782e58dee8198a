//! The paper's partitioning step, phase by phase.
//!
//! Between classification and cleanup, some elements are outside the slice and it has as many
//! holes. If user code panics or lies, or memory runs out, a guard pours them back in any order.

use crate::step::Resources;
use alloc::vec::Vec;
use core::{iter, mem};
use ips_cleanup::{Cleanup, pour};
use ips_core::internal::{
    Geometry, LINE_BYTES, Layout, Phase, RawSlice, SharedSlice, SingleThread, Team, WORK_BYTES,
    even_part,
};
use ips_permute::{
    Cursor, FullBlocks, LocalCursor, Memory, Pass, Pointers, Rows, SharedCursor, Stripe,
};

/// Below this size, the work per block outweighs the cache that smaller buffers would save.
const MIN_GOOD_BLOCK_BYTES: usize = 1024;

/// In shorter lanes, chance leaves too many blocks to the shared round.
const MIN_LANE_LEN: usize = 16;

/// The team that adds up per-thread counts. For a few threads it is not worth a fork.
pub(crate) fn summing_team(team: &dyn Team) -> &dyn Team {
    const FEW_THREADS: usize = 4;
    if team.size() <= FEW_THREADS { &SingleThread } else { team }
}

/// The largest blocks whose buffers leave half of the cache to the data that streams through.
fn geometry(pass: &Pass<'_>, resources: &Resources<'_>) -> Geometry {
    let (slice, k, tuning) = (pass.slice(), pass.buckets(), resources.tuning);
    let cursor = if resources.team.size() == 1 {
        size_of::<LocalCursor>()
    } else {
        size_of::<SharedCursor>()
    };
    let overhead = k * (size_of::<usize>() + cursor)
        + Stripe::overhead_bytes(k, slice)
        + 4 * LINE_BYTES
        + slice.align();
    // Two swap blocks and the overflow block come on top of the buffers.
    let available =
        (resources.scratch.remaining().saturating_sub(overhead) / (k + 3)).min(WORK_BYTES / k);
    let wanted = (tuning.cache_bytes() / 2 / k).max(MIN_GOOD_BLOCK_BYTES).min(tuning.block_bytes);
    Geometry::new(slice.len(), (wanted.min(available) / slice.row_size().max(1)).max(1))
}

/// See `partition_pass`, which has the same contract.
pub(crate) unsafe fn block_step(
    pass: &Pass<'_>,
    bounds: &mut [usize],
    resources: Resources<'_>,
) -> Option<()> {
    let geometry = geometry(pass, &resources);
    let Resources { team, mut scratch, others, arena_bytes, .. } = resources;
    assert_eq!((others.len() + 1, bounds.len()), (team.size(), pass.buckets() + 1));
    let overflow = scratch.take_like(pass.slice(), geometry.block_len())?;
    let quotas = scratch.take_with(pass.buckets(), |_| 0)?;
    let step = BlockStep { pass, geometry, overflow };
    let stripe =
        |(index, memory)| Stripe::new(geometry, geometry.stripe_slots(team.size(), index), memory);
    let no_blocks = Pointers::new(0..0);

    if others.is_empty() {
        let cursors = scratch.take_with(pass.buckets(), |_| LocalCursor::new(no_blocks, 0))?;
        let stripes = &mut [stripe((0, Memory::Ready(scratch)))];
        let permute = |stripes: &mut [Stripe<'_>], cursors: &[LocalCursor]| {
            let _phase = Phase::Permutation.enter();
            // SAFETY: `run` passes true cursors, and there is no other thread.
            unsafe { stripes[0].permute(pass, cursors, 0, overflow) }
        };
        // SAFETY: the caller's promise.
        unsafe {
            step.run(
                team,
                stripes,
                Tables { bounds, quotas, cursors, before: &mut [0; 2] },
                permute,
            )
        }
    } else {
        let cursors = scratch.take_with(pass.buckets(), |_| SharedCursor::new(no_blocks, 0))?;
        let memories = iter::once(Memory::Ready(scratch))
            .chain(others.iter_mut().map(|arena| Memory::Lazy(arena, arena_bytes)));
        let stripes = &mut memories.enumerate().map(stripe).collect::<Vec<_>>();
        let permute = |stripes: &mut [Stripe<'_>], cursors: &[SharedCursor]| {
            let threads = stripes.len();
            if geometry.slot_from(pass.slice().len()) / cursors.len() / threads >= MIN_LANE_LEN {
                // SAFETY: `run` passes true cursors.
                unsafe { permute_lanes(pass, geometry, team, stripes, cursors) };
            }
            team.for_each(stripes, |index, stripe| {
                let _phase = Phase::Permutation.enter();
                // SAFETY: `run` passes true cursors, and all threads share them.
                unsafe { stripe.permute(pass, cursors, index * cursors.len() / threads, overflow) }
            });
        };
        let before = &mut alloc::vec![0; team.size() + 1];
        // SAFETY: the caller's promise.
        unsafe { step.run(team, stripes, Tables { bounds, quotas, cursors, before }, permute) }
    }
}

/// Has each thread place the blocks of its own lanes, and moves the cursors past what all have
/// placed.
///
/// # Safety
/// The cursors must describe the slots of `pass`, which nothing else may use.
unsafe fn permute_lanes(
    pass: &Pass<'_>,
    geometry: Geometry,
    team: &dyn Team,
    stripes: &mut [Stripe<'_>],
    cursors: &[SharedCursor],
) {
    let (threads, block_bytes) = (stripes.len(), geometry.block_len() * pass.slice().row_size());
    let rows: Vec<_> =
        cursors.iter().map(|cursor| Rows::new(cursor.open_slots(), threads, block_bytes)).collect();
    team.for_each(stripes, |thread, stripe| {
        let _phase = Phase::Permutation.enter();
        // SAFETY: unprocessed slots are full, and each lane has one thread.
        unsafe { stripe.permute_lanes(pass, &rows, thread) }
    });
    let (team, stripes) = (summing_team(team), &*stripes);
    let pieces = team.size();
    team.run(&|piece| {
        for bucket in even_part(cursors.len(), pieces, piece) {
            let by_all = stripes.iter().map(|stripe| stripe.placed_in_lane(bucket)).min();
            cursors[bucket].skip(rows[bucket].complete_slots(by_all.unwrap_or(0)));
        }
    });
}

/// Room for what is worked out between classification and permutation.
struct Tables<'a, C> {
    bounds: &'a mut [usize],
    quotas: &'a mut [usize],
    cursors: &'a mut [C],
    before: &'a mut [usize],
}

struct BlockStep<'a> {
    pass: &'a Pass<'a>,
    geometry: Geometry,
    overflow: RawSlice,
}

impl BlockStep<'_> {
    unsafe fn run<C: Cursor>(
        &self,
        team: &dyn Team,
        stripes: &mut [Stripe<'_>],
        Tables { bounds, quotas, cursors, before }: Tables<'_, C>,
        permute: impl FnOnce(&mut [Stripe<'_>], &[C]),
    ) -> Option<()> {
        let (slice, geometry, threads) = (self.pass.slice(), self.geometry, stripes.len());
        let mut guard = Restore { step: self, stripes, permutation: None };
        team.for_each(guard.stripes, |_, stripe| {
            let _phase = Phase::Classification.enter();
            // SAFETY: the stripes are disjoint, and the guard or the cleanup takes what they hold.
            unsafe { stripe.classify(self.pass) }
        });
        guard.stripes.iter().all(Stripe::has_buffers).then_some(())?;

        let serial = Phase::Serial.enter_if(threads > 1);
        self.count(summing_team(team), guard.stripes, bounds, quotas);
        for (index, stripe) in guard.stripes.iter().enumerate() {
            before[index + 1] = before[index] + stripe.full_blocks();
        }
        let (layout, full) = (Layout { geometry, bounds, quotas }, FullBlocks { geometry, before });
        for (bucket, cursor) in cursors.iter_mut().enumerate() {
            let slots = layout.slots(bucket);
            *cursor = C::new(
                Pointers::new(slots.start..slots.start + full.count(slots.clone())),
                slots.start + quotas[bucket],
            );
        }
        drop(serial);

        guard.permutation = Some((layout, &*cursors));
        // The last stripe ends with the slice, so no bucket crosses its end.
        if threads > 1 {
            team.run(&|stripe| {
                let _phase = Phase::Permutation.enter();
                // SAFETY: each stripe runs once, and nothing else does meanwhile.
                unsafe { full.fill_gaps(slice, &layout, stripe) }
            });
        }
        permute(guard.stripes, cursors);

        let stripes = &*mem::take(&mut guard.stripes);
        mem::forget(guard);
        let cleanup = Cleanup { slice, layout, overflow: self.overflow };
        let part = |thread: usize| {
            (
                even_part(quotas.len(), threads, thread),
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
        Some(())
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
            for ((bucket, quota), size) in (first..).zip(quotas).zip(sizes) {
                *quota = stripes.iter().map(|stripe| stripe.blocks_of(bucket)).sum();
                let buffered =
                    stripes.iter().filter_map(|stripe| stripe.buffered(bucket)).map(RawSlice::len);
                *size = self.geometry.start_of(*quota) + buffered.sum::<usize>();
            }
        });
        bounds[0] = 0;
        (0..quotas.len()).for_each(|bucket| bounds[bucket + 1] += bounds[bucket]);
    }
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
        let (slice, geometry) = (self.step.pass.slice(), self.step.geometry);
        let held = self.stripes.iter().flat_map(Stripe::held);
        let Some((layout, cursors)) = self.permutation else {
            // SAFETY: each stripe's hole is as long as what it holds.
            return unsafe { pour(slice, self.stripes.iter().map(Stripe::hole), held) };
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
