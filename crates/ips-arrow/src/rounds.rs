//! The sort. A *round* packs the next fields of some tied rows with their places, and sorts those as integers. The rows
//! that still tie go on to another round.

use crate::column::Column;
use crate::pack::{Cursor, pack, place_mask};
use crate::rows::{BLOCK_LEN, Rows};
use crate::threads::Threads;
use std::ops::Range;

/// Some positions of the order, whose rows are equal so far.
pub(crate) type Tie = Range<u32>;

fn span(tie: &Tie, first: usize) -> Range<usize> {
    tie.start as usize - first..tie.end as usize - first
}

/// One long tie, or up to a block of rows in short ones. Those are read together, so that their cache misses overlap.
struct Batch<'a> {
    ties: Vec<Tie>,
    len: usize,
    cursor: Cursor<'a>,
}

impl<'a> Batch<'a> {
    fn new(ties: Vec<Tie>, cursor: Cursor<'a>) -> Self {
        Self { len: ties.iter().map(Tie::len).sum(), ties, cursor }
    }

    fn positions(&self) -> Range<usize> {
        self.ties[0].start as usize..self.ties[self.ties.len() - 1].end as usize
    }
}

/// The memory of one thread.
#[derive(Default)]
struct Buffers {
    entries: Vec<u64>,
    rows: Vec<u32>,
    sorter: ips2ra::Sorter,
}

/// What is wanted of a sort.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// So many leading rows in their order.
    Front(usize),
    /// All rows in their order, and the ties that are left.
    Ties,
}

impl Goal {
    /// Writes the rows of sorted `entries` to `order`, which starts at position `first`, and adds its ties to `batches`.
    fn unpack<'a>(
        self,
        (rows, entries): (&Rows<'_>, &[u64]),
        (order, first): (&mut [u32], usize),
        cursor: Cursor<'a>,
        batches: &mut Vec<Batch<'a>>,
    ) {
        let mask = place_mask(rows.len());
        order
            .iter_mut()
            .zip(entries)
            .for_each(|(row, entry)| *row = rows.get((entry & mask) as usize));
        let end = match self {
            Self::Front(_) if cursor.columns.is_empty() => return,
            Self::Front(len) => len,
            Self::Ties => usize::MAX,
        };
        let mut start = 0;
        while let Some(offset) =
            entries[start..].windows(2).position(|pair| pair[0] ^ pair[1] <= mask)
        {
            start += offset;
            let len =
                entries[start..].iter().take_while(|&entry| entry ^ entries[start] <= mask).count();
            let tie = (first + start) as u32..(first + start + len) as u32;
            match batches.last_mut() {
                _ if first + start >= end => return,
                Some(batch) if batch.len + len <= BLOCK_LEN => {
                    batch.ties.push(tie);
                    batch.len += len;
                }
                _ => batches.push(Batch::new(vec![tie], cursor)),
            }
            start += len;
        }
    }

    /// A round of one tie, whose `rows` go to `order`.
    fn round<'a>(
        self,
        rows: &Rows<'_>,
        (mut order, mut first): (&mut [u32], usize),
        cursor: Cursor<'a>,
        entries: &mut [u64],
        threads: Threads,
    ) -> Vec<Batch<'a>> {
        let cursor = pack(rows, cursor, entries, threads);
        threads.sorter().par_sort_unstable(entries);
        let mut entries = &*entries;
        let mask = place_mask(rows.len());
        let stripe_len = threads.stripe_len(rows.len());
        // A stripe ends where a tie does.
        let stripes = std::iter::from_fn(move || {
            let last = entries[..stripe_len.min(entries.len())].last()? | mask;
            let len = entries.partition_point(|&entry| entry <= last);
            let start = first;
            first += len;
            Some((entries.split_off(..len)?, (order.split_off_mut(..len)?, start)))
        });
        let unpack = |(entries, order)| {
            let mut batches = Vec::new();
            self.unpack((rows, entries), order, cursor, &mut batches);
            batches
        };
        threads.map(stripes, unpack).into_iter().flatten().collect()
    }

    /// Makes all rounds of `batch` on this thread, and returns the ties that are left. `order` starts at position `first`.
    fn finish(
        self,
        batch: Batch<'_>,
        order: &mut [u32],
        first: usize,
        buffers: &mut Buffers,
    ) -> Vec<Tie> {
        let Buffers { entries, rows, sorter } = buffers;
        let mut pending = vec![batch];
        let mut left = Vec::new();
        while let Some(Batch { mut ties, cursor, .. }) = pending.pop() {
            let Some(column) = cursor.columns.first() else {
                left.extend(ties.into_iter().filter(|_| matches!(self, Self::Ties)));
                continue;
            };
            // Strings that have ended must not wait for the longest one of their batch.
            let ended: Vec<_> = ties
                .extract_if(.., |tie| !column.goes_on(order[span(tie, first).start], cursor.field))
                .collect();
            if !ended.is_empty() {
                pending.push(Batch::new(ended, cursor.advance(None)));
            }
            rows.clear();
            ties.iter().for_each(|tie| rows.extend_from_slice(&order[span(tie, first)]));
            if rows.is_empty() {
                continue;
            }
            if entries.len() < rows.len() {
                *entries = vec![0; rows.len()];
            }
            let mut entries = &mut entries[..rows.len()];
            let rows = Rows::List(rows);
            let mut batches = Vec::new();
            let cursor = pack(&rows, cursor, entries, Threads::ONE);
            for tie in &ties {
                let entries = entries.split_off_mut(..tie.len()).expect("an entry for each row");
                sorter.sort_unstable(entries);
                self.unpack(
                    (&rows, entries),
                    (&mut order[span(tie, first)], tie.start as usize),
                    cursor,
                    &mut batches,
                );
            }
            pending.append(&mut batches);
        }
        left
    }
}

/// `rows` in the order of `columns`, and then in their own. It also returns the ties, if those are wanted.
pub(crate) fn sort(
    columns: &[Column<'_>],
    rows: &Rows<'_>,
    goal: Goal,
    threads: Threads,
) -> (Vec<u32>, Vec<Tie>) {
    /// With fewer batches for each thread, the threads would not finish together.
    const BATCHES_PER_THREAD: usize = 4;
    let len = rows.len();
    let threads = threads.for_rows(rows.len());
    if len < 2 {
        return ((0..len).map(|place| rows.get(place)).collect(), Vec::new());
    }
    let mut order = vec![0; len];
    let mut entries = vec![0; len];
    let mut pending =
        goal.round(rows, (&mut order, 0), Cursor::new(columns), &mut entries, threads);
    let mut short = Vec::new();
    while let Some(batch) = pending.pop() {
        let positions = batch.positions();
        let mut cursor = batch.cursor;
        if cursor.columns.first().is_some_and(|column| {
            batch.ties.len() == 1 && !column.goes_on(order[positions.start], cursor.field)
        }) {
            cursor = cursor.advance(None);
        }
        if batch.ties.len() > 1
            || batch.len <= len / threads.count() / BATCHES_PER_THREAD
            || cursor.columns.is_empty()
        {
            short.push(Batch { cursor, ..batch });
            continue;
        }
        let rows = order[positions.clone()].to_vec();
        let order = (&mut order[positions.clone()], positions.start);
        pending.extend(goal.round(
            &Rows::List(&rows),
            order,
            cursor,
            &mut entries[..batch.len],
            threads.for_rows(batch.len),
        ));
    }
    drop(entries);

    // Batches that are made together do not interleave.
    short.sort_by_key(|batch| batch.ties[0].start);
    let tied = short.iter().map(|batch| batch.len).sum();
    let mut rest = &mut order[..];
    let mut end = 0;
    let batches = short.into_iter().map(|batch| {
        let positions = batch.positions();
        let start = end;
        end = positions.end;
        (batch, rest.split_off_mut(..end - start).expect("batches lie in the order"), start)
    });
    let ties = threads.for_rows(tied).map_with(batches, |buffers, (batch, order, first)| {
        goal.finish(batch, order, first, buffers)
    });
    (order, ties.concat())
}
