//! Model checks of `permute` on `SharedCursor`. A block is the number of its bucket, in a cell
//! whose every access loom checks for a race.

use super::{Blocks, permute};
use crate::cursor::{Cursor, Pointers, SharedCursor};
use core::ops::Range;
use loom::{cell::Cell, thread};
use std::{rc::Rc, vec::Vec};

struct Model {
    slots: Rc<[Cell<Option<usize>>]>,
    swap: Option<usize>,
}

impl Blocks for Model {
    fn bucket_in_swap_buffer(&mut self) -> usize {
        self.swap.expect("a block in the swap buffer")
    }

    fn bucket_in(&mut self, slot: usize) -> usize {
        self.slots[slot].get().expect("a block in the slot")
    }

    fn take(&mut self, slot: usize) {
        assert_eq!(self.swap.replace(self.slots[slot].take().expect("a block in the slot")), None);
    }

    fn exchange(&mut self, slot: usize) {
        self.swap = self.slots[slot].replace(self.swap);
    }

    fn put(&mut self, slot: usize) {
        assert_eq!(self.slots[slot].replace(self.swap.take()), None, "a block was overwritten");
    }
}

/// Each bucket is given as its unprocessed slots and its limit. `check` gets the slots and the
/// blocks left in swap buffers.
fn explore(
    threads: usize,
    blocks: &'static [Option<usize>],
    buckets: &'static [(Range<usize>, usize)],
    check: fn(Vec<Option<usize>>, Vec<usize>),
) {
    let mut model = loom::model::Builder::new();
    // `LOOM_MAX_PREEMPTIONS` overrides the bound.
    model.preemption_bound.get_or_insert(if threads == 2 { 4 } else { 2 });
    model.check(move || {
        let slots: Rc<[_]> = blocks.iter().map(|&block| Cell::new(block)).collect();
        let cursor = |(full, limit): &(Range<usize>, usize)| {
            SharedCursor::new(Pointers::new(full.clone()), *limit)
        };
        let cursors: Rc<[_]> = buckets.iter().map(cursor).collect();
        let spawn = |index: usize| {
            let mut model = Model { slots: slots.clone(), swap: None };
            let cursors = cursors.clone();
            thread::spawn(move || {
                permute(&cursors, index % cursors.len(), &mut model).err().and(model.swap)
            })
        };
        let threads: Vec<_> = (0..threads).map(spawn).collect();
        let swaps = threads.into_iter().filter_map(|thread| thread.join().unwrap()).collect();
        check(slots.iter().map(Cell::get).collect(), swaps);
    });
}

#[test]
fn a_writer_waits_for_the_reader_of_its_slot() {
    explore(2, &[Some(1), Some(0)], &[(0..1, 1), (1..2, 2)], |slots, swaps| {
        assert_eq!((&slots[..], swaps.len()), (&[Some(0), Some(1)][..], 0));
    });
}

#[test]
fn chains_skip_placed_blocks_and_end_in_empty_slots() {
    explore(2, &[Some(0), Some(1), Some(1), Some(0), None], &[(0..3, 2), (3..4, 5)], |slots, _| {
        assert_eq!(slots, [Some(0), Some(0), None, Some(1), Some(1)]);
    });
}

#[test]
fn three_threads_share_one_hot_bucket() {
    explore(3, &[Some(0), Some(0), Some(0)], &[(0..3, 3)], |slots, _| {
        assert_eq!(slots, [Some(0); 3])
    });
}

#[test]
fn a_block_over_quota_stays_in_a_swap_buffer() {
    explore(2, &[Some(1), Some(1)], &[(0..1, 1), (1..2, 2)], |slots, swaps| {
        assert_eq!((&slots[..], &swaps[..]), (&[None, Some(1)][..], &[1][..]));
    });
}
