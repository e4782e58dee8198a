//! The part of an input that is in memory.

use std::io::{self, Read};

/// Some bytes of an input.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// Whether the input ends with them.
    pub is_last: bool,
}

/// An input that is not asked again after its end, because a terminal would wait for more.
pub struct Source(Option<Box<dyn Read + Send>>);

impl Source {
    /// Appends `len` bytes to `bytes`, or all that are left.
    fn read(&mut self, len: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        let Some(input) = &mut self.0 else { return Ok(()) };
        bytes.try_reserve_exact(len)?;
        if input.take(len as u64).read_to_end(bytes)? < len {
            self.0 = None;
        }
        Ok(())
    }
}

/// The text behind a window, which is read while the threads work on that.
///
/// It leaves a gap at its front. The unused end of the window mostly fits there, so that the two buffers can change places,
/// and no thread has to copy this text.
#[derive(Default)]
pub struct Ahead(Vec<u8>);

impl Ahead {
    const GAP_BYTES: usize = 4 << 10;

    pub fn is_empty(&self) -> bool {
        self.0.len() <= Self::GAP_BYTES
    }

    /// Adds the next `len` bytes of `source`, or all that are left.
    pub fn read(&mut self, source: &mut Source, len: usize) -> io::Result<()> {
        self.0.resize(self.0.len().max(Self::GAP_BYTES), 0);
        source.read(len, &mut self.0)
    }
}

pub struct Window {
    source: Source,
    bytes: Vec<u8>,
    /// How many of the bytes are used up.
    used: usize,
    /// How many bytes of the input came before the text.
    pub position: u64,
    /// The number of the line in which the text starts.
    pub line: u64,
}

impl Window {
    pub fn new(input: Box<dyn Read + Send>) -> Self {
        Self { source: Source(Some(input)), bytes: Vec::new(), used: 0, position: 0, line: 1 }
    }

    pub fn text(&self) -> Text<'_> {
        Text { bytes: &self.bytes[self.used..], is_last: self.source.0.is_none() }
    }

    /// The text, and the input behind it. What is read from that must be given to [`append`](Self::append).
    pub fn text_and_source(&mut self) -> (Text<'_>, &mut Source) {
        let is_last = self.source.0.is_none();
        (Text { bytes: &self.bytes[self.used..], is_last }, &mut self.source)
    }

    /// Drops the first `len` bytes of the text, in which so many `lines` end.
    pub fn advance(&mut self, len: usize, lines: u64) {
        self.used += len;
        self.position += len as u64;
        self.line += lines;
    }

    /// Moves the text to the front, and frees what a long record has left beyond room for `more` bytes.
    fn compact(&mut self, more: usize) {
        self.bytes.drain(..std::mem::take(&mut self.used));
        self.bytes.shrink_to(2 * (self.bytes.len() + more));
    }

    /// Moves all of `ahead` to the end of the text.
    pub fn append(&mut self, ahead: &mut Ahead) {
        if ahead.is_empty() {
            return;
        }
        let unused = &self.bytes[self.used..];
        if let Some(start) = Ahead::GAP_BYTES.checked_sub(unused.len()) {
            ahead.0[start..Ahead::GAP_BYTES].copy_from_slice(unused);
            std::mem::swap(&mut self.bytes, &mut ahead.0);
            self.used = start;
        } else {
            let bytes = &ahead.0[Ahead::GAP_BYTES..];
            self.compact(bytes.len());
            self.bytes.extend_from_slice(bytes);
        }
        ahead.0.clear();
        // The buffer that was the window's may have grown for a long record.
        ahead.0.shrink_to(2 * self.bytes.len());
    }

    /// Reads until the text has `len` bytes, or the input ends.
    pub fn fill(&mut self, len: usize) -> io::Result<()> {
        const LEAST_READ_BYTES: usize = 4 << 10;
        match len.saturating_sub(self.text().bytes.len()) {
            0 => Ok(()),
            missing => self.read_more(missing.max(LEAST_READ_BYTES)),
        }
    }

    /// Reads until `search` finds a position in the text, and returns that or else the end of the input.
    pub fn find(&mut self, search: impl Fn(&[u8]) -> Option<usize>) -> io::Result<usize> {
        loop {
            let Text { bytes, is_last } = self.text();
            if let Some(position) = search(bytes).or(is_last.then_some(bytes.len())) {
                return Ok(position);
            }
            self.fill(2 * bytes.len() + 1)?;
        }
    }

    /// Lengthens the text by `len` bytes, or to the end of the input.
    pub fn read_more(&mut self, len: usize) -> io::Result<()> {
        self.compact(len);
        self.source.read(len, &mut self.bytes)
    }
}
