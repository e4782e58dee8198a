//! The chunks of a step, and those that one thread has taken.
//!
//! A thread classifies one chunk after another, and writes its full blocks back over them in the same
//! order. So each chunk ends as full slots followed by empty ones, whoever took it.

use core::ops::Range;
use ips_core::internal::{Geometry, even_part, even_part_at};

/// The slots of a step, cut evenly. Only the last chunk that has any can end in a partial slot.
#[derive(Clone, Copy)]
pub struct Chunks {
    /// The slots.
    pub geometry: Geometry,
    /// The number of chunks.
    pub count: usize,
}

impl Chunks {
    /// The most chunks that one thread takes.
    pub const MAX_TAKEN: usize = 64;

    pub(crate) fn slots(self, chunk: usize) -> Range<usize> {
        even_part(self.geometry.slots(), self.count, chunk)
    }

    /// The chunk that holds `slot`.
    pub(crate) fn at(self, slot: usize) -> usize {
        even_part_at(self.geometry.slots(), self.count, slot)
    }

    pub(crate) fn elements(self, chunk: usize) -> Range<usize> {
        self.geometry.elements(self.slots(chunk))
    }
}

/// The chunks of one thread, in the order in which it took them.
pub(crate) struct Taken {
    pub(crate) chunks: Chunks,
    indices: [u32; Chunks::MAX_TAKEN],
    len: usize,
}

impl Taken {
    pub(crate) fn new(chunks: Chunks) -> Self {
        Self { chunks, indices: [0; _], len: 0 }
    }

    /// Takes the chunk that `claim` gives, and returns its elements.
    ///
    /// It takes none after the end of the slice. A block does not fit the partial slot there, and the
    /// hole behind it might be too short.
    pub(crate) fn take(
        &mut self,
        claim: &mut dyn FnMut() -> Option<usize>,
    ) -> Option<Range<usize>> {
        let is_last =
            |&chunk: &u32| self.chunks.slots(chunk as usize).end == self.chunks.geometry.slots();
        if self.len == Chunks::MAX_TAKEN || self.indices[..self.len].last().is_some_and(is_last) {
            return None;
        }
        let chunk = claim()?;
        self.indices[self.len] = chunk as u32;
        self.len += 1;
        Some(self.chunks.elements(chunk))
    }

    /// The elements of the chunk that was taken after `earlier` others.
    pub(crate) fn elements(&self, earlier: usize) -> Range<usize> {
        self.chunks.elements(self.indices[..self.len][earlier] as usize)
    }

    /// Each chunk with its part of `span`, which counts the elements of all of them in a row.
    pub(crate) fn parts(
        &self,
        mut span: Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.indices[..self.len].iter().map(move |&chunk| {
            let own = self.chunks.elements(chunk as usize);
            let part = own.start + span.start.min(own.len())..own.start + span.end.min(own.len());
            span = span.start.saturating_sub(own.len())..span.end.saturating_sub(own.len());
            (chunk as usize, part)
        })
    }
}
