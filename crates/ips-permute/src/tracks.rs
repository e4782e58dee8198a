//! The first round of a parallel permutation, in which the threads share nothing.
//!
//! Through the shared cursors, each block costs a cache line that another core wrote last. So the
//! full slots at the front of each bucket are first cut into rows of one cell per thread. A
//! thread's cells are its track, and it permutes the blocks of its tracks among themselves:
//!
//! ```text
//! bucket  | 0 1 | 1 0 | 1 0 | 0 1 | 1 0 | rest |      the thread of each cell
//!         |   placed by all   | unprocessed    |
//! ```
//!
//! A track does not get exactly the blocks that it has room for, and keeps the surplus at its end.
//! The shared round then starts behind the rows that all threads have placed. Full slots stay full,
//! so this round changes nothing that a guard would have to know.

use crate::permutation::Blocks;
use core::ops::Range;

/// A cell has at least this size. Neighbouring cells share a cache line, and the CPU reads ahead.
const CELL_BYTES: usize = 8192;

/// Cells are smaller in a bucket that would have fewer rows, as its last rows are left over.
const MIN_ROWS: usize = 8;

/// The rows of one bucket.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    first_slot: u32,
    /// The slots of each track.
    track_len: u32,
    threads: u32,
    /// A cell has `1 << cell_log` slots.
    cell_log: u32,
}

impl Rows {
    /// As many rows as fit into `slots`, which are full and within the bucket's quota.
    pub fn new(slots: Range<usize>, threads: usize, block_bytes: usize) -> Self {
        let share = slots.len() / threads;
        let cell_log = (CELL_BYTES / block_bytes.max(1)).min(share / MIN_ROWS).max(1).ilog2();
        let track_len = (share >> cell_log << cell_log) as u32;
        Self { first_slot: slots.start as u32, track_len, threads: threads as u32, cell_log }
    }

    /// The slots of the rows that are complete once every track has `placed` blocks.
    pub fn complete_slots(self, placed: usize) -> usize {
        (placed >> self.cell_log << self.cell_log) * self.threads as usize
    }

    /// Slot `index` of the track of `thread`. Each row is rotated at random, as a periodic input
    /// would otherwise give each thread the blocks of only some buckets.
    #[inline]
    fn slot(self, index: u32, thread: u32) -> usize {
        const GOLDEN_RATIO: u32 = 0x9e37_79b9;
        let row = index >> self.cell_log;
        let offset = index % (1 << self.cell_log);
        let first = self.first_slot + ((row * self.threads) << self.cell_log);
        let hash = first.wrapping_mul(GOLDEN_RATIO);
        let hash = (hash ^ hash >> 16).wrapping_mul(GOLDEN_RATIO);
        let cell = thread + ((u64::from(hash) * u64::from(self.threads)) >> 32) as u32;
        let cell = if cell < self.threads { cell } else { cell - self.threads };
        (first + (cell << self.cell_log) + offset) as usize
    }
}

/// A slot whose block is in the swap buffer. Whatever block is there in the end goes back to it.
struct Hole<'a, B: Blocks> {
    blocks: &'a mut B,
    slot: usize,
}

impl<B: Blocks> Drop for Hole<'_, B> {
    fn drop(&mut self) {
        self.blocks.put(self.slot);
    }
}

/// Permutes the tracks of `thread`. `placed` starts as zeros, and ends as the number of leading
/// blocks in each track that belong there.
pub(crate) fn permute_tracks(
    rows: &[Rows],
    thread: u32,
    placed: &mut [u32],
    blocks: &mut impl Blocks,
) {
    for (primary, own) in rows.iter().enumerate() {
        // The surplus lies from here on.
        let mut end = own.track_len;
        'track: while placed[primary] < end {
            let slot = own.slot(placed[primary], thread);
            let mut bucket = blocks.bucket_in(slot);
            if bucket != primary {
                blocks.take(slot);
                let hole = Hole { blocks: &mut *blocks, slot };
                while bucket != primary {
                    let (slot, next) =
                        if bucket > primary && placed[bucket] < rows[bucket].track_len {
                            let index = placed[bucket];
                            placed[bucket] += 1;
                            (rows[bucket].slot(index, thread), rows[bucket].slot(index + 1, thread))
                        } else {
                            end -= 1;
                            if end == placed[primary] {
                                break 'track;
                            }
                            (own.slot(end, thread), own.slot(end - 1, thread))
                        };
                    let other = hole.blocks.bucket_in(slot);
                    if other != bucket {
                        hole.blocks.exchange(slot);
                        hole.blocks.prefetch(next);
                        bucket = other;
                    }
                }
            }
            placed[primary] += 1;
        }
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;
    use ips_core::internal::Rng;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::{boxed::Box, vec::Vec};

    const BUCKETS: usize = 32;
    const BUCKET_SLOTS: usize = 256;
    const SLOTS: usize = BUCKETS * BUCKET_SLOTS;

    /// A block is a number, whose remainder is its bucket.
    struct Numbers {
        slots: Vec<Option<usize>>,
        swap: Option<usize>,
        calls_before_panic: usize,
    }

    impl Blocks for Numbers {
        fn bucket_in_swap_buffer(&mut self) -> usize {
            self.swap.unwrap() % BUCKETS
        }
        fn bucket_in(&mut self, slot: usize) -> usize {
            let calls = self.calls_before_panic.checked_sub(1);
            self.calls_before_panic = calls.unwrap_or_else(|| resume_unwind(Box::new(())));
            self.slots[slot].unwrap() % BUCKETS
        }
        fn take(&mut self, slot: usize) {
            assert_eq!(self.swap.replace(self.slots[slot].take().unwrap()), None);
        }
        fn exchange(&mut self, slot: usize) {
            self.swap = self.slots[slot].replace(self.swap.unwrap());
        }
        fn put(&mut self, slot: usize) {
            assert_eq!(self.slots[slot].replace(self.swap.take().unwrap()), None);
        }
    }

    fn rows(threads: usize) -> Vec<Rows> {
        let rows = |first| Rows::new(first..first + BUCKET_SLOTS, threads, CELL_BYTES / 2);
        (0..SLOTS).step_by(BUCKET_SLOTS).map(rows).collect()
    }

    fn periodic(calls_before_panic: usize) -> Numbers {
        Numbers { slots: (0..SLOTS).map(Some).collect(), swap: None, calls_before_panic }
    }

    fn is_whole(mut numbers: Numbers) -> bool {
        numbers.slots.sort();
        numbers.swap.is_none() && numbers.slots == periodic(0).slots
    }

    #[test]
    fn tracks_tile_their_rows() {
        for (threads, block_bytes, covered) in
            [(2, CELL_BYTES, 194), (3, CELL_BYTES / 4, 192), (2, 1, 192), (64, 1, 192)]
        {
            let rows = Rows::new(5..200, threads as usize, block_bytes);
            let track = |thread| (0..rows.track_len).map(move |index| rows.slot(index, thread));
            let mut slots: Vec<_> = (0..threads).flat_map(track).collect();
            slots.sort();
            assert!(slots.into_iter().eq(5..5 + covered));
        }
    }

    #[test]
    fn most_blocks_are_placed_whether_they_are_periodic_or_random() {
        let mut random = periodic(usize::MAX);
        let mut rng = Rng::for_len(SLOTS);
        (1..SLOTS).for_each(|slot| random.slots.swap(slot, rng.below(slot + 1)));
        for mut numbers in [periodic(usize::MAX), random] {
            let rows = rows(2);
            let mut placed = [[0; BUCKETS]; 2];
            for (thread, placed) in (0..).zip(&mut placed) {
                permute_tracks(&rows, thread, placed, &mut numbers);
            }
            let mut total = 0;
            for (bucket, slots) in numbers.slots.chunks(BUCKET_SLOTS).enumerate() {
                let by_all =
                    rows[bucket].complete_slots(placed[0][bucket].min(placed[1][bucket]) as usize);
                assert!(slots[..by_all].iter().all(|block| block.unwrap() % BUCKETS == bucket));
                total += by_all;
            }
            assert!(total > SLOTS * 3 / 4, "{total} of {SLOTS}");
            assert!(is_whole(numbers));
        }
    }

    #[test]
    fn a_panic_leaves_every_slot_full() {
        for calls in (0..SLOTS / 4).step_by(37) {
            let mut numbers = periodic(calls);
            let run = || permute_tracks(&rows(3), 1, &mut [0; BUCKETS], &mut numbers);
            assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
            assert!(is_whole(numbers));
        }
    }
}
