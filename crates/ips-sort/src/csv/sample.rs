//! The start of a file, from which its layout is found.

use super::scan::{Failure, Row, Syntax, next_line};
use crate::window::Text;
use std::ops::Range;

/// A record with its cells.
pub struct Cells {
    pub span: Range<usize>,
    pub cells: Vec<Vec<u8>>,
    pub has_escaped_quote: bool,
    /// A line with a bad quote has no cells.
    pub is_broken: bool,
}

impl Cells {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn is_blank(&self) -> bool {
        !self.is_broken && self.filled() == 0
    }

    pub fn is_comment(&self) -> bool {
        self.cells.first().is_some_and(|cell| cell.starts_with(b"#"))
    }

    /// One that the record lacks is empty.
    pub fn get(&self, index: usize) -> &[u8] {
        self.cells.get(index).map_or(&[], Vec::as_slice)
    }

    /// Whether it can be a record of a table with so many columns.
    pub fn fits(&self, width: usize) -> bool {
        !self.is_broken && self.cells.iter().skip(width).all(Vec::is_empty)
    }
}

/// The whole records of `text` from `start` on.
pub fn records(text: Text<'_>, mut start: usize, syntax: Syntax) -> impl Iterator<Item = Cells> {
    /// An unclosed quote is searched to the end of the text, so only a few lines may have one.
    const MAX_BROKEN: usize = 16;
    let mut row = Row::default();
    let mut spare = Vec::new();
    let mut broken = 0;
    std::iter::from_fn(move || {
        if start >= text.bytes.len() || broken == MAX_BROKEN {
            return None;
        }
        let record = match syntax.scan(text, start, &mut row) {
            Ok(()) => Cells {
                span: row.span.clone(),
                cells: (0..row.len())
                    .map(|index| row.cell(text.bytes, index, &mut spare).into())
                    .collect(),
                has_escaped_quote: row.has_escaped_quote(text.bytes),
                is_broken: false,
            },
            Err(failure) => {
                let end =
                    next_line(text.bytes, start).or(text.is_last.then_some(text.bytes.len()))?;
                // No cell of a sample is as long as half of it, unless its quote is never closed.
                let is_cut_off = failure == Failure::Incomplete && start > text.bytes.len() / 2;
                if is_cut_off || end == text.bytes.len() && !text.is_last {
                    return None;
                }
                broken += 1;
                Cells {
                    span: start..end,
                    cells: Vec::new(),
                    has_escaped_quote: false,
                    is_broken: true,
                }
            }
        };
        start = record.span.end;
        Some(record)
    })
}

/// The name of the format of a file that starts with `bytes`, if that is no text that we can read.
pub fn foreign_format(bytes: &[u8]) -> Option<&'static str> {
    let is_parquet = bytes.starts_with(b"PAR1") && bytes.get(4).is_some_and(u8::is_ascii_control);
    Some(match bytes {
        [0xff, 0xfe, ..]
        | [0xfe, 0xff, ..]
        | [1..=127, 0, 1..=127, 0, ..]
        | [0, 1..=127, 0, 1..=127, ..] => {
            "UTF-16; convert it first, as with `iconv -f UTF-16 -t UTF-8`"
        }
        _ if is_parquet => "a Parquet file, and not CSV",
        _ if bytes.starts_with(b"ARROW1\0") => "an Arrow file, and not CSV",
        _ if bytes.starts_with(b"SQLite format 3\0") => "an SQLite database, and not CSV",
        [b'P', b'K', 3, 4, ..] => "a ZIP file or a workbook such as .xlsx; save its table as CSV",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an .xls workbook; save its table as CSV",
        [0x1f, 0x8b, ..] => "compressed with gzip; unpack it, or let its name end in .gz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "compressed with Zstandard; unpack it, or let its name end in .zst"
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "compressed with xz; unpack it first",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "compressed with bzip2; unpack it first",
        _ => return None,
    })
}

/// Where the records may start: behind a BOM, and behind a line such as `sep=;`, whose separator it returns too.
pub fn preamble(bytes: &[u8]) -> (usize, Option<u8>) {
    let start = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let end = next_line(bytes, start).unwrap_or(bytes.len());
    let line = &bytes[start..end];
    match line.strip_prefix(b"\"").unwrap_or(line) {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared, rest @ ..]
            if rest.iter().all(|byte| b"\"\r\n".contains(byte) || byte == declared) =>
        {
            (end, Some(*declared))
        }
        _ => (start, None),
    }
}
