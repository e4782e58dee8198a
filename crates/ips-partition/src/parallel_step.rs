//! The block step on several threads, which permute through shared cursors.

use crate::block_step::{BlockStep, Tables};
use crate::resources::{Resources, summing_team};
use alloc::{vec, vec::Vec};
use core::iter;
use ips_core::internal::{Geometry, OutOfScratch, Phase, Team, even_part};
use ips_permute::{Cursor, Memory, Pass, Pointers, Rows, SharedCursor, Stripe};

/// In shorter lanes, chance leaves too many blocks to the shared round.
const MIN_LANE_LEN: usize = 16;

impl BlockStep<'_> {
    /// Makes the step on all threads of `resources`.
    ///
    /// # Safety
    /// Nothing else may use the elements of the pass.
    pub(crate) unsafe fn run_together(
        &self,
        bounds: &mut [usize],
        resources: Resources<'_>,
    ) -> Result<(), OutOfScratch> {
        let Resources { team, mut scratch, others, arena_bytes, .. } = resources;
        let Self { pass, geometry, overflow } = *self;
        let (k, threads) = (pass.buckets(), team.size());
        let quotas = scratch.take_with(k, |_| 0).ok_or(OutOfScratch)?;
        let cursors = scratch
            .take_with(k, |_| SharedCursor::new(Pointers::new(0..0), 0))
            .ok_or(OutOfScratch)?;
        let memories = iter::once(Memory::Ready(scratch))
            .chain(others.iter_mut().map(|arena| Memory::Lazy(arena, arena_bytes)));
        let stripe =
            |(index, memory)| Stripe::new(geometry, geometry.stripe_slots(threads, index), memory);
        let stripes = &mut memories.enumerate().map(stripe).collect::<Vec<_>>();
        let permute = |stripes: &mut [Stripe<'_>], cursors: &[SharedCursor]| {
            if geometry.slot_from(pass.slice().len()) / k / threads >= MIN_LANE_LEN {
                // SAFETY: `run` passes true cursors, and no other phase is under way.
                unsafe { permute_lanes(pass, geometry, team, stripes, cursors) };
            }
            team.for_each(stripes, |index, stripe| {
                let _phase = Phase::Permutation.enter();
                // SAFETY: `run` passes true cursors, and all threads share them.
                unsafe { stripe.permute(pass, cursors, index * k / threads, overflow) }
            });
        };
        let before = &mut vec![0; threads + 1];
        // SAFETY: the caller has the elements to itself, and each thread has one of the stripes.
        unsafe { self.run(team, stripes, Tables { bounds, quotas, cursors, before }, permute) }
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
