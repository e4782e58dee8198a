//! Merging the entries that the sources have in memory, until one of those needs more.

use crate::shelf::Shelf;
use crate::writer::Filter;
use ips_external::BytesBatch;
use std::io;

/// How far the batches that a source has in memory are merged.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    batch: usize,
    entry: usize,
}

impl Cursor {
    /// The entry at the cursor, after it has passed the ends of batches.
    #[inline]
    pub fn settle<'a>(&mut self, batches: &'a [BytesBatch]) -> Option<&'a [u8]> {
        loop {
            if let Some(entry) = batches.get(self.batch)?.get(self.entry) {
                return Some(entry);
            }
            *self = Self { batch: self.batch + 1, entry: 0 };
        }
    }
}

/// The next entry of the source with this number.
#[derive(Clone, Copy)]
struct Head<'a> {
    entry: &'a [u8],
    source: usize,
}

/// Moves the first of `heads` back to its place among the others, which are in order. Ties go to the earlier source.
#[inline]
fn sink_first(heads: &mut [Head<'_>], shelf: &Shelf) -> io::Result<()> {
    let moved = heads[0];
    let mut candidates = 1..heads.len();
    while !candidates.is_empty() {
        let middle = candidates.start.midpoint(candidates.end);
        let order = shelf.compare(heads[middle].entry, moved.entry)?;
        if order.then(heads[middle].source.cmp(&moved.source)).is_lt() {
            candidates.start = middle + 1;
        } else {
            candidates.end = middle;
        }
    }
    for place in 1..candidates.start {
        heads.swap(place - 1, place);
    }
    Ok(())
}

/// Some sources that each have an entry at their cursor, or have ended.
pub struct Stretch<'a> {
    /// The entries that each source has in memory.
    pub loaded: Vec<&'a [BytesBatch]>,
    pub cursors: &'a mut [Cursor],
    pub filter: &'a mut Filter,
    pub shelf: &'a Shelf,
}

impl Stretch<'_> {
    /// Gives `emit` the entries in order, until a source has no more in memory. One source must have some.
    pub fn merge(self, mut emit: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        let Self { loaded, cursors, filter, shelf } = self;
        let mut heads = Vec::new();
        for (source, cursor) in cursors.iter_mut().enumerate() {
            if let Some(entry) = cursor.settle(loaded[source]) {
                heads.insert(0, Head { entry, source });
                sink_first(&mut heads, shelf)?;
            }
        }
        loop {
            let Head { entry, source } = heads[0];
            if filter.admits(entry, shelf)? {
                emit(entry)?;
            }
            cursors[source].entry += 1;
            let Some(next) = cursors[source].settle(loaded[source]) else { return Ok(()) };
            heads[0].entry = next;
            sink_first(&mut heads, shelf)?;
        }
    }
}
