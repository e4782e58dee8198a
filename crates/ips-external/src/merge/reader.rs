//! Reading the blocks of several runs in the order in which a merge needs them.

use crate::batch::Batch;
use crate::error::Result;
use crate::run::Run;
use std::collections::VecDeque;

pub struct Piece<B> {
    pub batch: B,
    /// How many elements were read for it.
    pub read: usize,
    end: End<B>,
}

enum End<B> {
    /// No unread element is less than the one in `bound`, and at most `most_beyond` of the read ones
    /// are greater.
    Bound { bound: B, most_beyond: usize },
    /// All runs are read to their end.
    Last,
}

impl<B: Batch> Piece<B> {
    pub fn is_last(&self) -> bool {
        matches!(self.end, End::Last)
    }

    /// How many elements of the sorted batch are final.
    pub fn final_len(&self) -> usize {
        let len = self.batch.len();
        let End::Bound { bound, most_beyond } = &self.end else { return len };
        // This start also bounds the carry if the order contradicts itself.
        let (mut low, mut high) = (len.saturating_sub(*most_beyond), len);
        while low < high {
            let middle = low.midpoint(high);
            if self.batch.compare(middle, bound).is_le() {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}

/// A run of which some blocks are read and some are not.
struct Open<B> {
    run: Run,
    /// The last element that was read, alone in its batch, and its bytes.
    last: B,
    last_bytes: Vec<u8>,
    index: usize,
}

pub struct Reader<B> {
    unopened: Vec<Run>,
    /// In the order of their last elements, so the first is needed next.
    open: VecDeque<Open<B>>,
    /// The number of elements in the block that was last read from each run.
    last_counts: Vec<usize>,
    piece_bytes: usize,
    buffer: Vec<u8>,
}

impl<B: Batch> Reader<B> {
    pub fn new(runs: Vec<Run>, piece_bytes: usize) -> Self {
        let last_counts = vec![0; runs.len()];
        Self { unopened: runs, open: VecDeque::new(), last_counts, piece_bytes, buffer: Vec::new() }
    }

    /// Makes the next piece in `batch`.
    pub fn fill(&mut self, mut batch: B) -> Result<Piece<B>> {
        batch.clear();
        while let Some(run) = self.unopened.pop() {
            let (last, index) = (batch.with_room(0)?, self.unopened.len());
            self.read(Open { run, last, last_bytes: Vec::new(), index }, &mut batch)?;
        }
        let end = loop {
            let Some(next) = self.open.pop_front() else { break End::Last };
            if batch.len() > 0 && batch.bytes() + next.run.block_bytes > self.piece_bytes {
                let mut bound = batch.with_room(0)?;
                bound.decode(&next.last_bytes, 1)?;
                self.open.push_front(next);
                break End::Bound { bound, most_beyond: self.last_counts.iter().sum() };
            }
            self.read(next, &mut batch)?;
        };
        Ok(Piece { read: batch.len(), batch, end })
    }

    fn read(&mut self, mut open: Open<B>, batch: &mut B) -> Result<()> {
        let block = open.run.read(&mut self.buffer)?;
        batch.decode(block.elements, block.count)?;
        self.last_counts[open.index] = block.count;
        if !open.run.is_empty() {
            block.last_element.clone_into(&mut open.last_bytes);
            open.last.clear();
            open.last.decode(block.last_element, 1)?;
            let place =
                self.open.partition_point(|other| other.last.compare(0, &open.last).is_le());
            self.open.insert(place, open);
        }
        Ok(())
    }
}
