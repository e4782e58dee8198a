//! Each phase alone, by what it must leave behind.

use crate::{Chunks, Cursor, FullBlocks, LocalCursor, Memory, Pass, Pointers, Stripe};
use ips_core::Classifier;
use ips_core::internal::{Arena, Geometry, Input, Layout, RawSlice, Rng};
use std::{vec, vec::Vec};

const BUCKETS: usize = 5;
const BLOCK_LEN: usize = 4;

struct Remainder;

impl Classifier<usize> for Remainder {
    fn num_buckets(&self) -> usize {
        BUCKETS
    }

    fn classify(&self, item: &usize) -> usize {
        item % BUCKETS
    }
}

fn contents(slice: RawSlice) -> Vec<usize> {
    // SAFETY: every slice in these tests holds numbers, and is read between the phases.
    unsafe { core::slice::from_raw_parts(slice.at(0).cast(), slice.len()) }.to_vec()
}

fn bucket_of(block: &[usize]) -> usize {
    assert!(block.iter().all(|item| item % BUCKETS == block[0] % BUCKETS), "{block:?} is mixed");
    block[0] % BUCKETS
}

#[test]
fn classification_makes_pure_blocks_and_the_permutation_places_them() {
    // The slice ends with a block, so the overflow block is not needed.
    for len in (0..400).step_by(BLOCK_LEN) {
        let mut rng = Rng::for_len(len);
        let mut v: Vec<_> =
            (0..len).map(|index| index * BUCKETS + rng.below(BUCKETS).min(rng.below(9))).collect();
        let expected = v.clone();
        let mut arena = Arena::new();
        let geometry = Geometry::new(len, BLOCK_LEN);
        let input = Input::new(&mut v, &Remainder);
        let pass = Pass::whole(&input);
        let chunks = Chunks { geometry, count: 1 + len % 7 };
        let mut unclaimed = 0..chunks.count;
        let mut stripe = Stripe::new(chunks, Memory::Lazy(&mut arena, 1 << 12));
        // SAFETY: the stripe has the numbers to itself, and losing one would harm nothing.
        unsafe { stripe.classify(&pass, &mut || unclaimed.next()) };

        let full: usize = stripe.full_blocks().map(|(_, blocks)| blocks).sum();
        let mut all = contents(pass.slice().part(0..full * BLOCK_LEN));
        let mut bounds = vec![0];
        let mut quotas = Vec::new();
        for bucket in 0..BUCKETS {
            quotas.push(
                all[..full * BLOCK_LEN]
                    .chunks(BLOCK_LEN)
                    .filter(|block| bucket_of(block) == bucket)
                    .count(),
            );
            let buffered = contents(stripe.buffered(bucket).unwrap());
            assert!(
                buffered.len() < BLOCK_LEN && buffered.iter().all(|item| item % BUCKETS == bucket)
            );
            assert_eq!(stripe.blocks_of(bucket), quotas[bucket]);
            bounds.push(bounds[bucket] + quotas[bucket] * BLOCK_LEN + buffered.len());
            all.extend(buffered);
        }
        all.sort();
        assert!(all == expected && stripe.holes().flatten().eq(full * BLOCK_LEN..len));

        let layout = Layout { geometry, bounds: &bounds, quotas: &quotas };
        let cursor = |bucket| {
            let slots = layout.slots(bucket);
            LocalCursor::new(
                Pointers::new(slots.start..full.clamp(slots.start, slots.end)),
                slots.start + quotas[bucket],
            )
        };
        let cursors: Vec<_> = (0..BUCKETS).map(cursor).collect();
        // SAFETY: the first `full` slots are full, as the cursors say, and there is no other thread.
        unsafe {
            stripe.permute(&pass, &cursors, len % BUCKETS, RawSlice::new(&mut [0_usize; BLOCK_LEN]))
        };
        for bucket in 0..BUCKETS {
            assert!(
                contents(pass.slice().part(layout.body(bucket)))
                    .iter()
                    .all(|item| item % BUCKETS == bucket)
            );
        }
    }
}

#[test]
fn moving_empty_blocks_packs_the_full_ones_of_each_bucket() {
    const STRIPES: usize = 4;
    const STRIPE_LEN: usize = 6;
    for seed in 0..500 {
        // A block is one element here, and 0 stands for an empty one.
        let mut rng = Rng::for_len(seed);
        let len = STRIPES * STRIPE_LEN;
        let mut v = vec![0; len];
        let mut before = vec![0];
        for stripe in 0..STRIPES {
            let full = rng.below(STRIPE_LEN + 1);
            (stripe * STRIPE_LEN..).take(full).for_each(|slot| v[slot] = slot + 1);
            before.push(before[stripe] + full);
        }
        let mut bounds = [0, rng.below(len), rng.below(len), len];
        bounds.sort();
        let input = v.clone();
        let geometry = Geometry::new(len, 1);
        let layout = Layout { geometry, bounds: &bounds, quotas: &[0; 3] };
        let full = FullBlocks { chunks: Chunks { geometry, count: STRIPES }, before: &before };
        // SAFETY: `before` describes the slice, and each stripe is done once.
        (0..STRIPES)
            .for_each(|stripe| unsafe { full.fill_gaps(RawSlice::new(&mut v), &layout, stripe) });
        for slots in (0..3).map(|bucket| layout.slots(bucket)) {
            let expected: Vec<_> =
                input[slots.clone()].iter().copied().filter(|&block| block > 0).collect();
            let packed = &mut v[slots][..expected.len()];
            packed.sort();
            assert_eq!(packed, expected);
        }
    }
}
