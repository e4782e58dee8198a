//! Many strings at once, so that several threads can make the input of a sort and use its output.

use crate::records::Records;
use crate::strings::Strings;
use std::fmt;
use std::ops::Range;

/// Byte strings that one thread collects for [`BytesSorter::push_batches`](crate::BytesSorter::push_batches).
///
/// ```
/// use ips_external::{Builder, BytesBatch};
///
/// let mut batches = [BytesBatch::new(), BytesBatch::new()];
/// batches[0].push(b"pear");
/// batches[1].push(b"fig");
/// let mut sorter = Builder::new(1 << 20).byte_strings();
/// sorter.push_batches(&batches)?;
/// let mut sorted = sorter.finish()?;
/// let batch = sorted.next_batch().unwrap()?;
/// assert!(batch.iter().eq([&b"fig"[..], b"pear"]));
/// # Ok::<(), ips_external::Error>(())
/// ```
// Threads fill neighbouring batches, and would otherwise take a cache line from each other for every string.
#[repr(align(128))]
#[derive(Clone, Debug, Default)]
pub struct BytesBatch {
    pub(crate) text: Vec<u8>,
    /// Where each string ends in the text.
    pub(crate) ends: Vec<usize>,
}

impl BytesBatch {
    /// An empty batch.
    pub const fn new() -> Self {
        Self { text: Vec::new(), ends: Vec::new() }
    }

    /// Adds a copy of `string`.
    #[inline]
    pub fn push(&mut self, string: &[u8]) {
        self.text.extend_from_slice(string);
        self.ends.push(self.text.len());
    }

    /// The number of strings.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether it has no string.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// What its strings take of a sorter's budget. The batch itself needs no more than that.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len() + self.len() * Strings::ENTRY_BYTES
    }

    /// The string at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end])
    }

    /// The strings, in the order in which they were pushed.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.text[std::mem::replace(&mut start, end)..end])
    }

    /// Drops the strings, and keeps their memory for the next ones.
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Strings(&'a Strings),
    Records(&'a Records),
    One(&'a [u8]),
}

/// Some consecutive strings or records of the output, which any number of threads may read.
#[derive(Clone)]
pub struct SortedBatch<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) indices: Range<usize>,
}

impl<'a> SortedBatch<'a> {
    /// The number of strings.
    pub fn len(&self) -> usize {
        self.indices.len()
    }

    /// Whether it has no string.
    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    #[inline]
    fn at(&self, index: usize) -> &'a [u8] {
        match self.source {
            Source::Strings(strings) => strings.get(index),
            Source::Records(records) => records.get(index),
            Source::One(bytes) => bytes,
        }
    }

    /// The string at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&'a [u8]> {
        self.indices.clone().nth(index).map(|index| self.at(index))
    }

    /// The strings in `range`.
    ///
    /// # Panics
    /// If `range` does not lie within the batch.
    #[must_use]
    pub fn slice(&self, range: Range<usize>) -> Self {
        let len = self.len();
        assert!(range.start <= range.end && range.end <= len, "{range:?} is not within 0..{len}");
        let start = self.indices.start;
        Self { source: self.source, indices: start + range.start..start + range.end }
    }

    /// The strings in order. It fetches them into the cache ahead of need, so it is faster than [`get`](Self::get).
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        let mut fetched = self.indices.start;
        self.indices.clone().map(move |index| {
            if index == fetched
                && let Source::Strings(strings) = self.source
            {
                fetched = strings.fetch(index);
            }
            self.at(index)
        })
    }
}

impl fmt::Debug for SortedBatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SortedBatch").field("len", &self.len()).finish_non_exhaustive()
    }
}
