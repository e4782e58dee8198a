//! Reading the blocks of several runs in the order in which a merge needs them.
//!
//! Each run has a *key*, which none of its unread elements is less than, and the run with the least key is
//! needed next. Mostly the key is the last element that was read. If the next block is one long element,
//! the key is that element. So a long element is read only when it is final, and is never held back.

use crate::batch::{Batch, Direction, Duplicates};
use crate::budget::MergeBudget;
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

    /// How many elements of the sorted batch are final. If duplicates are dropped, one that equals the bound
    /// is not, because it has yet to meet its unread equals.
    pub fn final_len(&self, duplicates: Duplicates, direction: Direction) -> usize {
        let len = self.batch.len();
        let End::Bound { bound, most_beyond } = &self.end else { return len };
        // This start also bounds the carry if the order contradicts itself.
        let mut low = len.saturating_sub(most_beyond + 1);
        let mut high = len;
        while low < high {
            let middle = low.midpoint(high);
            let order = direction.apply(self.batch.compare(middle, bound));
            if order.is_lt() || order.is_eq() && duplicates == Duplicates::Keep {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}

/// A run that has unread blocks.
struct Open<B> {
    run: Run,
    index: usize,
    key: Key<B>,
}

/// An element that is in memory is alone in its batch.
enum Key<B> {
    LastRead(B),
    /// The next block, with the bytes that it takes of the room for waiting elements.
    Waiting(B, usize),
    /// The next block, which takes so many bytes, and is read again for each comparison.
    OnDisk(usize),
}

impl<B: Batch> Open<B> {
    /// The key. If that is on the disk, it is read into `spare`.
    fn key<'a>(&'a mut self, spare: &'a mut B, buffer: &mut Vec<u8>) -> Result<&'a B> {
        match &self.key {
            Key::LastRead(key) | Key::Waiting(key, _) => Ok(key),
            Key::OnDisk(_) => {
                spare.clear();
                spare.decode(self.run.peek(buffer)?.last_element, 1)?;
                Ok(spare)
            }
        }
    }

    /// The most memory that reading on takes.
    fn next_bytes(&self) -> usize {
        match self.key {
            Key::LastRead(_) => self.run.block_bytes,
            Key::Waiting(_, bytes) | Key::OnDisk(bytes) => bytes + self.run.block_bytes,
        }
    }
}

pub struct Reader<B> {
    unopened: Vec<Run>,
    /// In the order of their keys.
    open: VecDeque<Open<B>>,
    /// The number of elements in the block of short ones that was last read from each run.
    last_counts: Vec<usize>,
    /// What is left of the room for waiting elements, and the room for the blocks of one piece.
    budget: MergeBudget,
    buffer: Vec<u8>,
    spares: [B; 2],
    direction: Direction,
}

impl<B: Batch> Reader<B> {
    pub fn new(runs: Vec<Run>, like: &B, direction: Direction, budget: MergeBudget) -> Self {
        let last_counts = vec![0; runs.len()];
        let spares = [(); 2].map(|()| like.with_room(0));
        Self {
            unopened: runs,
            open: VecDeque::new(),
            last_counts,
            budget,
            buffer: Vec::new(),
            spares,
            direction,
        }
    }

    /// Makes the next piece in `batch`.
    pub fn fill(&mut self, mut batch: B) -> Result<Piece<B>> {
        batch.clear();
        while let Some(run) = self.unopened.pop() {
            self.read_on(run, self.unopened.len(), None, &mut batch)?;
        }
        let end = loop {
            let Some(mut next) = self.open.pop_front() else { break End::Last };
            if batch.len() > 0 && batch.bytes() + next.next_bytes() > self.budget.piece_bytes {
                let bound = self.copy_key(&mut next)?;
                self.open.push_front(next);
                break End::Bound { bound, most_beyond: self.last_counts.iter().sum() };
            }
            let Open { mut run, index, key } = next;
            let mut used = None;
            match key {
                Key::LastRead(key) => used = Some(key),
                Key::Waiting(mut long, bytes) => {
                    long.move_tail(0, &mut batch)?;
                    self.budget.waiting_bytes += bytes;
                    run.advance()?;
                }
                Key::OnDisk(_) => {
                    batch.decode(run.peek(&mut self.buffer)?.elements, 1)?;
                    run.advance()?;
                }
            }
            self.read_on(run, index, used, &mut batch)?;
        };
        Ok(Piece { read: batch.len(), batch, end })
    }

    fn copy_key(&mut self, open: &mut Open<B>) -> Result<B> {
        let mut copy = self.spares[0].with_room(0);
        match &open.key {
            Key::LastRead(key) | Key::Waiting(key, _) => {
                self.buffer.clear();
                key.encode(0..1, &mut self.buffer);
                copy.decode(&self.buffer, 1)?;
            }
            Key::OnDisk(_) => _ = open.key(&mut copy, &mut self.buffer)?,
        }
        Ok(copy)
    }

    /// Reads the next block of `run` into `batch` unless it is long, and puts the run among the open ones. `used` is
    /// a batch that the run's new key may take.
    fn read_on(
        &mut self,
        mut run: Run,
        index: usize,
        used: Option<B>,
        batch: &mut B,
    ) -> Result<()> {
        let mut last = used.unwrap_or_else(|| batch.with_room(0));
        if !run.is_empty() && run.long_bytes()?.is_none() {
            let block = run.peek(&mut self.buffer)?;
            batch.decode(block.elements, block.count)?;
            self.last_counts[index] = block.count;
            last.clear();
            last.decode(block.last_element, 1)?;
            run.advance()?;
        }
        if run.is_empty() {
            return Ok(());
        }
        let key = match run.long_bytes()? {
            None => Key::LastRead(last),
            Some(bytes) if bytes <= self.budget.waiting_bytes => {
                let mut long = batch.with_room(bytes);
                long.decode(run.peek(&mut self.buffer)?.elements, 1)?;
                self.budget.waiting_bytes -= bytes;
                Key::Waiting(long, bytes)
            }
            Some(bytes) => Key::OnDisk(bytes),
        };
        self.insert(Open { run, index, key })
    }

    fn insert(&mut self, mut new: Open<B>) -> Result<()> {
        let [own_spare, other_spare] = &mut self.spares;
        let key = new.key(own_spare, &mut self.buffer)?;
        let mut low = 0;
        let mut high = self.open.len();
        while low < high {
            let middle = low.midpoint(high);
            let other = self.open[middle].key(other_spare, &mut self.buffer)?;
            if self.direction.apply(other.compare(0, key)).is_le() {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        self.open.insert(low, new);
        Ok(())
    }
}
