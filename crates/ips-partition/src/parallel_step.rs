//! The block step on several threads, which take chunks from each other and permute through shared cursors.

use crate::block_step::{BlockStep, Tables};
use crate::resources::{Resources, team_for};
use alloc::{vec, vec::Vec};
use core::iter;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use ips_core::internal::{Division, Event, OutOfScratch, Phase, Team, even_part};
use ips_permute::{Chunks, Cursor, Memory, Pointers, Rows, SharedCursor, Stripe};

/// In shorter tracks, chance leaves too many blocks to the shared round.
const MIN_TRACK_LEN: usize = 16;

/// The most chunks in a stripe. A slow thread holds the others up by one of them.
const CHUNKS_PER_STRIPE: usize = 16;

/// A shorter chunk is not worth an atomic operation.
const MIN_CHUNK_SLOTS: usize = 16;

/// The number of chunks that have been claimed from one stripe.
#[repr(align(128))]
struct Claimed(AtomicUsize);

/// Hands out each chunk once. A thread takes those of its own stripe in order, so all get taken.
struct Claims {
    stripes: Vec<Claimed>,
    per_stripe: usize,
}

impl Claims {
    /// The chunks for `thread`: its own, and then what the threads after it have not got to.
    fn of(&self, thread: usize) -> impl Iterator<Item = usize> {
        // A thread that has a single chunk is about to start on it.
        let visited = if self.per_stripe > 1 { self.stripes.len() } else { 1 };
        (thread..thread + visited).map(|stripe| stripe % self.stripes.len()).flat_map(
            move |stripe| {
                iter::from_fn(move || {
                    let next = |claimed| (claimed < self.per_stripe).then_some(claimed + 1);
                    let claimed =
                        self.stripes[stripe].0.fetch_update(Relaxed, Relaxed, next).ok()?;
                    Event::SharedUpdate.count();
                    Some(stripe * self.per_stripe + claimed)
                })
            },
        )
    }
}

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
        let Self { pass, geometry, overflow, .. } = *self;
        let k = pass.buckets();
        let threads = team.size();
        let quotas = scratch.take_with(k, |_| 0).ok_or(OutOfScratch)?;
        let cursors = scratch
            .take_with(k, |_| SharedCursor::new(Pointers::new(0..0), 0))
            .ok_or(OutOfScratch)?;
        let memories = iter::once(Memory::Ready(scratch))
            .chain(others.iter_mut().map(|arena| Memory::Lazy(arena, arena_bytes)));
        const { assert!(CHUNKS_PER_STRIPE <= Chunks::MAX_TAKEN) };
        let per_stripe = (geometry.slots() / threads / MIN_CHUNK_SLOTS).clamp(1, CHUNKS_PER_STRIPE);
        let chunks = Chunks { geometry, count: threads * per_stripe };
        let claims =
            Claims { stripes: (0..threads).map(|_| Claimed(0.into())).collect(), per_stripe };
        let stripes = &mut memories.map(|memory| Stripe::new(chunks, memory)).collect::<Vec<_>>();
        let classify = |thread, stripe: &mut Stripe<'_>| {
            let mut chunks = claims.of(thread);
            // SAFETY: each chunk is handed out once, and `run` takes what the stripe holds.
            unsafe { stripe.classify(pass, &mut || chunks.next()) }
        };
        let permute = |stripes: &mut [Stripe<'_>], cursors: &[SharedCursor]| {
            if geometry.slots() / k / threads >= MIN_TRACK_LEN {
                // SAFETY: `run` passes true cursors, and no other phase is under way.
                unsafe { permute_tracks(self, team, stripes, cursors) };
            }
            Division::Dynamic.applies_next();
            team.for_each(stripes, |index, stripe| {
                let _phase = Phase::Permutation.enter();
                // SAFETY: `run` passes true cursors, and all threads share them.
                unsafe { stripe.permute(pass, cursors, index * k / threads, overflow) }
            });
        };
        let [before, cleanup_starts] = &mut [chunks.count, threads].map(|count| vec![0; count + 1]);
        let tables = Tables { bounds, quotas, cursors, before, cleanup_starts };
        // SAFETY: the caller has the elements to itself. Each thread claims what is left of its own
        // stripe first, and the last chunk is the last of a stripe, so no chunk is left out.
        unsafe { self.run(team, stripes, tables, &classify, permute) }
    }
}

/// Has each thread place the blocks of its own tracks, and moves the cursors past what all have
/// placed.
///
/// # Safety
/// The cursors must describe the slots of the pass, which nothing else may use.
unsafe fn permute_tracks(
    &BlockStep { pass, tuning, geometry, .. }: &BlockStep<'_>,
    team: &dyn Team,
    stripes: &mut [Stripe<'_>],
    cursors: &[SharedCursor],
) {
    let threads = stripes.len();
    let block_bytes = geometry.block_len() * pass.slice().row_size();
    let rows: Vec<_> =
        cursors.iter().map(|cursor| Rows::new(cursor.open_slots(), threads, block_bytes)).collect();
    team.for_each(stripes, |thread, stripe| {
        let _phase = Phase::Permutation.enter();
        // SAFETY: unprocessed slots are full, and each track has one thread.
        unsafe { stripe.permute_tracks(pass, &rows, thread) }
    });
    let (team, stripes): (&dyn Team, _) =
        (&team_for(team, tuning, threads * cursors.len()), &*stripes);
    let pieces = team.size();
    team.run(&|piece| {
        for bucket in even_part(cursors.len(), pieces, piece) {
            let by_all = stripes.iter().map(|stripe| stripe.placed_in_track(bucket)).min();
            cursors[bucket].skip(rows[bucket].complete_slots(by_all.unwrap_or(0)));
        }
    });
}

#[test]
fn a_thread_takes_the_chunks_that_a_slow_one_has_left() {
    let claims = Claims { stripes: (0..3).map(|_| Claimed(0.into())).collect(), per_stripe: 2 };
    let mut slow = claims.of(2);
    assert_eq!(slow.next(), Some(4));
    assert!(claims.of(1).eq([2, 3, 5, 0, 1]));
    assert_eq!(slow.next(), None);
}
