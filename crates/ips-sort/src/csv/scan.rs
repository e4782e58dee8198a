//! Cutting CSV text into records and cells. A CSV library would hide the bytes of a record, and accept an unclosed quote.

use crate::flags::Quotes;
use crate::window::Text;
use std::ops::Range;

pub const MAX_RECORD_BYTES: usize = 2 << 20;

const CRLF: &[u8] = b"\r\n";

/// Why no record was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// It goes on behind the text.
    Incomplete,
    /// It is longer than [`MAX_RECORD_BYTES`].
    TooLong,
    /// A quote is not closed at the end of its cell.
    BadQuote,
}

/// How the records of one file are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Syntax {
    /// A file of one column has none.
    pub separator: Option<u8>,
    pub quotes: Quotes,
    /// The line end of the header.
    pub ending: &'static [u8],
    /// The number of columns.
    pub width: usize,
}

/// A record, as positions in the text.
#[derive(Default)]
pub struct Row {
    /// Its bytes, with the end of the line.
    pub span: Range<usize>,
    /// Where each cell ends. After a failure, those that came before it.
    ends: Vec<usize>,
    /// Whether any cell is in quotes, as a reading with enclosing quotes sees it.
    pub has_quoted_cell: bool,
    /// The line after this record is known not to be joined with further ones. That keeps the time linear.
    is_next_unjoined: bool,
}

impl Row {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// `index` may be one more than the last.
    #[inline]
    pub fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(self.span.start, |before| self.ends[before] + 1)
    }

    /// A cell with its quotes, but without the blanks around it. One that the record lacks is empty.
    #[inline]
    pub fn raw_cell<'a>(&self, bytes: &'a [u8], index: usize) -> &'a [u8] {
        self.ends.get(index).map_or(&[], |&end| bytes[self.start_of(index)..end].trim_ascii())
    }

    /// The text of a cell. It may lie in `spare`.
    #[inline]
    pub fn cell<'a>(&self, bytes: &'a [u8], index: usize, spare: &'a mut Vec<u8>) -> &'a [u8] {
        match self.raw_cell(bytes, index) {
            [b'"', text @ .., b'"'] if self.has_quoted_cell => unquote(text.trim_ascii(), spare),
            text => text,
        }
    }

    pub fn is_filled(&self, bytes: &[u8], index: usize) -> bool {
        !self.cell(bytes, index, &mut Vec::new()).is_empty()
    }

    /// The first filled cell beyond so many columns.
    #[inline]
    pub fn first_beyond(&self, bytes: &[u8], width: usize) -> Option<usize> {
        (width..self.len()).find(|&index| self.is_filled(bytes, index))
    }

    /// Whether a quoted cell has a doubled quote in it, which plain text hardly ever has.
    pub fn has_escaped_quote(&self, bytes: &[u8]) -> bool {
        let is_escaping = |index| matches!(self.raw_cell(bytes, index), [b'"', text @ .., b'"'] if text.contains(&b'"'));
        self.has_quoted_cell && (0..self.len()).any(is_escaping)
    }
}

/// `text` with one quote for each two.
fn unquote<'a>(text: &'a [u8], spare: &'a mut Vec<u8>) -> &'a [u8] {
    if !text.contains(&b'"') {
        return text;
    }
    let mut is_first_of_two = false;
    text.clone_into(spare);
    spare.retain(|&byte| {
        is_first_of_two = byte == b'"' && !is_first_of_two;
        !is_first_of_two
    });
    spare
}

/// The line end that `bytes` start with. A program that writes CRLF through a text stream of Windows doubles the CR.
#[inline]
pub fn leading_line_end(bytes: &[u8]) -> &'static [u8] {
    match bytes {
        [b'\n', ..] => b"\n",
        [b'\r', b'\n', ..] => CRLF,
        [b'\r', b'\r', b'\n', ..] => b"\r\r\n",
        [b'\r', ..] => b"\r",
        _ => b"",
    }
}

/// Where the line after the one that holds `position` starts.
pub fn next_line(bytes: &[u8], position: usize) -> Option<usize> {
    let end = position + memchr::memchr2(b'\n', b'\r', &bytes[position..])?;
    Some(end + leading_line_end(&bytes[end..]).len())
}

pub fn count_lines(bytes: &[u8]) -> u64 {
    let feeds = memchr::memchr_iter(b'\n', bytes).count();
    let bare_returns =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| leading_line_end(&bytes[at..]) == b"\r");
    (feeds + bare_returns.count()) as u64
}

impl Syntax {
    fn is_blank(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t') && Some(byte) != self.separator
    }

    /// The end of the cell whose opening quote is at `open`.
    fn after_quoted_cell(&self, text: Text<'_>, open: usize) -> Result<usize, Failure> {
        let bytes = text.bytes;
        let unclosed = if text.is_last { Failure::BadQuote } else { Failure::Incomplete };
        let mut next = open;
        while bytes.get(next) == Some(&b'"') {
            next += memchr::memchr(b'"', &bytes[next + 1..]).ok_or(unclosed)? + 2;
        }
        next += bytes[next..].iter().take_while(|&&byte| self.is_blank(byte)).count();
        match bytes.get(next) {
            None | Some(b'\n' | b'\r') => Ok(next),
            Some(&byte) if Some(byte) == self.separator => Ok(next),
            Some(_) => Err(Failure::BadQuote),
        }
    }

    /// Adds the cells of the line at `start` to `row`, and returns where the next line starts.
    #[inline]
    fn line(&self, text: Text<'_>, start: usize, row: &mut Row) -> Result<usize, Failure> {
        let bytes = text.bytes;
        let quote = if self.quotes == Quotes::Enclosing { b'"' } else { b'\n' };
        let mut next = start;
        loop {
            let stop = memchr::memchr3(b'\n', b'\r', quote, &bytes[next..])
                .map_or(bytes.len(), |len| next + len);
            if let Some(separator) = self.separator {
                row.ends
                    .extend(memchr::memchr_iter(separator, &bytes[next..stop]).map(|at| next + at));
            }
            match bytes[stop..] {
                [b'"', ..] => {
                    // Inside a cell, as in `5" nail`, a quote is a byte like any other.
                    let before = bytes[start..stop].iter().rfind(|&&byte| !self.is_blank(byte));
                    let opens_cell = before.is_none_or(|&byte| Some(byte) == self.separator);
                    row.has_quoted_cell |= opens_cell;
                    next = if opens_cell { self.after_quoted_cell(text, stop)? } else { stop + 1 };
                }
                [] | [b'\r'] | [b'\r', b'\r'] if !text.is_last => return Err(Failure::Incomplete),
                _ => {
                    row.ends.push(stop);
                    return Ok(stop + leading_line_end(&bytes[stop..]).len());
                }
            }
        }
    }

    /// Finds the record at `start`, which is before the end of the text.
    #[inline]
    pub fn scan(&self, text: Text<'_>, start: usize, row: &mut Row) -> Result<(), Failure> {
        // What lies further on must not matter, because another piece of the same input may end before it.
        let horizon = start + MAX_RECORD_BYTES + CRLF.len();
        let is_cut = text.bytes.len() > horizon;
        let text =
            if is_cut { Text { bytes: &text.bytes[..horizon], is_last: false } } else { text };
        let is_unjoined = std::mem::take(&mut row.is_next_unjoined) && row.span.end == start;
        row.ends.clear();
        row.span = start..start;
        row.has_quoted_cell = false;
        row.span.end = match self.line(text, start, row) {
            Err(Failure::Incomplete) if is_cut => return Err(Failure::TooLong),
            end => end?,
        };
        if self.ending.ends_with(CRLF)
            && self.width > 1
            && ends_in_bare_feed(&text.bytes[row.span.clone()])
        {
            match self.join_lines(text, is_unjoined, row) {
                Err(Failure::Incomplete) if !is_cut => {
                    row.is_next_unjoined = false;
                    return Err(Failure::Incomplete);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Among records that end in CRLF, a bare LF is part of a cell if the lines up to the next CRLF make one full row.
    #[cold]
    fn join_lines(&self, text: Text<'_>, was_refused: bool, row: &mut Row) -> Result<(), Failure> {
        let is_blank = |line: Range<usize>| text.bytes[line].trim_ascii().is_empty();
        let first_len = row.len();
        let first_end = row.ends[first_len - 1];
        let mut joined = Ok(false);
        let mut line = row.span.clone();
        while !was_refused && !is_blank(row.span.clone()) && row.len() <= self.width {
            row.ends.pop();
            match self.line(text, line.end, row) {
                Ok(end) => line = line.end..end,
                Err(failure) => {
                    joined = Err(failure);
                    break;
                }
            }
            if !ends_in_bare_feed(&text.bytes[line.clone()]) {
                let only_adds_a_blank_line = first_len == self.width && is_blank(line.clone());
                let ends_in_crlf = text.bytes[line.clone()].ends_with(CRLF);
                joined = Ok(ends_in_crlf && row.len() == self.width && !only_adds_a_blank_line);
                break;
            }
        }
        if joined == Ok(true) {
            row.span.end = line.end;
            return Ok(());
        }
        row.ends.truncate(first_len - 1);
        row.ends.push(first_end);
        // A line of one cell adds none to the count, so the next line would fail in the same way.
        row.is_next_unjoined = first_len == 1 && (was_refused || !is_blank(row.span.clone()));
        joined.map(drop)
    }
}

#[inline]
fn ends_in_bare_feed(line: &[u8]) -> bool {
    line.ends_with(b"\n") && !line.ends_with(CRLF)
}
