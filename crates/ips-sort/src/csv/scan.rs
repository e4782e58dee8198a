//! Cutting CSV text into records and cells. A CSV library would hide the bytes of a record, and accept an unclosed quote.

use std::io::{self, Read};
use std::ops::Range;

pub const MAX_RECORD_BYTES: usize = 2 << 20;

/// So much is read at a time. The first such piece shows the layout of a file.
const PIECE_BYTES: usize = 1 << 20;

pub enum Fault {
    System(io::Error),
    Content(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::System(error)
    }
}

/// A quote that is not closed properly, at the position `at` in the cell with this `index`.
pub struct BadQuote {
    at: usize,
    index: usize,
}

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: u8,
    /// The last byte of a line.
    pub newline: u8,
    pub has_crlf: bool,
    /// The number of columns, or 0 while that is not known.
    pub width: usize,
}

#[derive(Default)]
pub struct Record {
    /// Its bytes, with the end of the line.
    pub span: Range<usize>,
    /// Where each cell ends.
    ends: Vec<usize>,
}

impl Record {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(self.span.start, |before| self.ends[before] + 1)
    }

    /// The text of a cell, without its quotes and the blanks around it. A missing one is empty.
    #[inline]
    pub fn cell<'a>(&self, bytes: &'a [u8], index: usize, spare: &'a mut Vec<u8>) -> &'a [u8] {
        match self
            .ends
            .get(index)
            .map_or(&[][..], |&end| bytes[self.start_of(index)..end].trim_ascii())
        {
            [b'"', text @ .., b'"'] if text.contains(&b'"') => {
                let mut is_escaped = false;
                text.clone_into(spare);
                spare.retain(|&byte| {
                    is_escaped = byte == b'"' && !is_escaped;
                    !is_escaped
                });
                spare.trim_ascii()
            }
            [b'"', text @ .., b'"'] => text.trim_ascii(),
            text => text,
        }
    }
}

impl Dialect {
    pub fn ending(&self) -> &[u8] {
        if self.has_crlf { b"\r\n" } else { std::slice::from_ref(&self.newline) }
    }

    /// The position after the quote that closes the one at `open`.
    fn after_quotes(bytes: &[u8], open: usize) -> Option<usize> {
        let mut next = open;
        while bytes.get(next) == Some(&b'"') {
            next += memchr::memchr(b'"', &bytes[next + 1..])? + 2;
        }
        Some(next)
    }

    /// Notes the ends of the cells of the line at `start`, and returns where that ends. It gives `None` if more bytes are needed.
    #[inline]
    fn line(
        self,
        bytes: &[u8],
        start: usize,
        is_last: bool,
        ends: &mut Vec<usize>,
    ) -> Result<Option<usize>, BadQuote> {
        let (mut next, mut cell) = (start, start);
        loop {
            let stop = memchr::memchr2(self.newline, b'"', &bytes[next..])
                .map_or(bytes.len(), |len| next + len);
            let before = ends.len();
            ends.extend(
                memchr::memchr_iter(self.separator, &bytes[next..stop]).map(|at| next + at),
            );
            cell = ends[before..].last().map_or(cell, |end| end + 1);
            match bytes.get(stop) {
                None if !is_last => return Ok(None),
                // Inside a cell, as in `5" nail`, a quote is a byte like any other.
                Some(b'"') if !bytes[cell..stop].trim_ascii().is_empty() => next = stop + 1,
                Some(b'"') => {
                    let (fault, closed) =
                        (BadQuote { at: stop, index: ends.len() }, Self::after_quotes(bytes, stop));
                    let is_border = |&byte: &u8| byte == self.separator || byte == self.newline;
                    let after = closed.and_then(|closed| {
                        bytes[closed..]
                            .iter()
                            .find(|byte| is_border(byte) || !byte.is_ascii_whitespace())
                    });
                    match (closed, after) {
                        (_, None) if !is_last => return Ok(None),
                        (Some(closed), after) if after.is_none_or(is_border) => next = closed,
                        _ => return Err(fault),
                    }
                }
                _ => {
                    ends.push(stop);
                    return Ok(Some(bytes.len().min(stop + 1)));
                }
            }
        }
    }

    /// Finds the record at `start`, and returns whether all of it lies in `bytes`.
    ///
    /// Among lines that end in CRLF, one that ends in LF goes on in the next, if the two fit one row of the table.
    #[inline]
    pub fn scan(
        self,
        bytes: &[u8],
        start: usize,
        is_last: bool,
        record: &mut Record,
    ) -> Result<bool, BadQuote> {
        record.ends.clear();
        let Some(mut end) =
            self.line(bytes, start, is_last, &mut record.ends)?.filter(|&end| end > start)
        else {
            return Ok(false);
        };
        while self.has_crlf
            && self.width > 1
            && matches!(bytes[start..end], [.., before, b'\n'] if before != b'\r')
        {
            let cells = record.len();
            let Some(next_end) = self
                .line(bytes, end, is_last, &mut record.ends)
                .map_err(|fault| BadQuote { index: fault.index - cells, ..fault })?
            else {
                return Ok(false);
            };
            let is_blank = bytes[end..next_end].trim_ascii().is_empty();
            if next_end == end || record.len() - 1 > self.width || is_blank && cells == self.width {
                record.ends.truncate(cells);
                break;
            }
            record.ends.remove(cells - 1);
            end = next_end;
        }
        record.span = start..end;
        Ok(true)
    }
}

/// The part of the input that is in memory.
pub struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    /// Where the next record starts.
    next: usize,
    /// The number of the line in which `bytes` starts.
    line: u64,
    newline: u8,
    is_last: bool,
}

impl<R: Read> Window<R> {
    pub fn new(input: R) -> io::Result<Self> {
        let mut window =
            Self { input, bytes: Vec::new(), next: 0, line: 1, newline: b'\n', is_last: false };
        window.read_more()?;
        Ok(window)
    }

    fn read_more(&mut self) -> io::Result<()> {
        self.line = self.line_at(self.next);
        self.bytes.drain(..std::mem::take(&mut self.next));
        self.bytes.reserve_exact(PIECE_BYTES);
        self.is_last = self.input.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut self.bytes)?
            < PIECE_BYTES;
        Ok(())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn is_last(&self) -> bool {
        self.is_last
    }

    /// Takes the first `len` bytes away. Lines end in `newline`.
    pub fn take(&mut self, len: usize, newline: u8) -> Vec<u8> {
        self.newline = newline;
        self.line = self.line_at(len);
        self.bytes.drain(..len).collect()
    }

    fn line_at(&self, position: usize) -> u64 {
        self.line + memchr::memchr_iter(self.newline, &self.bytes[..position]).count() as u64
    }

    fn fault(&self, position: usize, column: &str, cause: &str) -> Fault {
        Fault::Content(format!("line {}, column {column}: {cause}", self.line_at(position)))
    }

    pub fn fault_in(&self, record: &Record, index: usize, column: &str, cause: &str) -> Fault {
        self.fault(record.start_of(index), column, cause)
    }

    /// Finds the next record, and returns whether there is one.
    #[inline]
    pub fn next(&mut self, dialect: Dialect, record: &mut Record) -> Result<bool, Fault> {
        loop {
            let is_whole = dialect.scan(&self.bytes, self.next, self.is_last, record).map_err(
                |BadQuote { at, index }| {
                    self.fault(
                        at,
                        &(index + 1).to_string(),
                        "the quote that opens this cell is not closed at its end",
                    )
                },
            )?;
            if if is_whole { record.span.end } else { self.bytes.len() } - self.next
                > MAX_RECORD_BYTES
            {
                let cause = "the record is longer than 2 MiB; a quote here may not be closed";
                return Err(self.fault(
                    self.next,
                    &(record.len() + usize::from(!is_whole)).to_string(),
                    cause,
                ));
            }
            if is_whole || self.is_last {
                self.next = if is_whole { record.span.end } else { self.next };
                return Ok(is_whole);
            }
            self.read_more()?;
        }
    }
}
