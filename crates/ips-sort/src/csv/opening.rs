//! The start of each input: what stays on top, how its records are written, and what its columns hold.

use super::column::Column;
use super::layout::{Header, Search};
use super::quotes;
use super::reading::{Question, Reading};
use super::sample::{foreign_format, preamble};
use super::scan::{Row, Syntax, count_lines, next_line};
use crate::flags::{Quotes, TableFlags};
use crate::format::Top;
use crate::job::{Job, Operation};
use crate::window::{Text, Window};
use crate::writer::Duplicates;
use ips_external::BytesBatch;
use std::io;

/// So much of an input shows its layout, and how its numbers and dates are written.
pub const SAMPLE_BYTES: usize = 1 << 20;

/// What is known about one input.
pub struct Dialect {
    pub syntax: Syntax,
    /// Whether it is TSV, and no quote has mattered so far.
    pub may_have_plain_quotes: bool,
    pub names: Vec<Vec<u8>>,
    /// The index of each column that is sorted by.
    pub indices: Vec<usize>,
}

pub struct Opener<'a> {
    flags: &'a TableFlags,
    job: &'a Job,
    /// The reading of the first input that has a record. All others must agree with it.
    first: Option<Reading>,
}

/// Takes the lines before the one with this `number` out of `window`, without looking for cells in them.
fn take_lines_before(number: u64, window: &mut Window) -> io::Result<Vec<u8>> {
    let mut lines = Vec::new();
    while window.line < number {
        // A line end is known only with the two bytes after its first.
        let len = window.find(|bytes| next_line(bytes, 0).filter(|&end| end + 2 <= bytes.len()))?;
        let bytes = window.text().bytes;
        let len = next_line(bytes, 0).unwrap_or(len);
        if len == bytes.len() {
            return Err(io::Error::other(format!("it ends before line {number}")));
        }
        lines.extend_from_slice(&bytes[..len]);
        window.advance(len, 1);
    }
    Ok(lines)
}

/// The cells of the column with this `index`, in the records of `text` up to the first fault.
fn cells_of(text: Text<'_>, syntax: Syntax, index: usize) -> BytesBatch {
    let mut cells = BytesBatch::new();
    let mut row = Row::default();
    let mut spare = Vec::new();
    while row.span.end < text.bytes.len() && syntax.scan(text, row.span.end, &mut row).is_ok() {
        if let cell @ [_, ..] = row.cell(text.bytes, index, &mut spare) {
            cells.push(cell);
        }
    }
    cells
}

impl<'a> Opener<'a> {
    pub fn new(flags: &'a TableFlags, job: &'a Job) -> Self {
        Self { flags, job, first: None }
    }

    /// Reads the sample, and moves what comes before the records that are searched to `titles`. It returns the separator
    /// that the file declares.
    fn read_sample(&self, window: &mut Window, titles: &mut Vec<u8>) -> io::Result<Option<u8>> {
        window.fill(SAMPLE_BYTES)?;
        let bytes = window.text().bytes;
        if let Some(format) = foreign_format(bytes) {
            return Err(io::Error::other(format!("it is {format}")));
        }
        let (len, declared) = preamble(bytes);
        // In the middle of the output, the BOM of a later input would be part of a cell.
        if self.first.is_none() {
            titles.extend_from_slice(&bytes[..len]);
        }
        window.advance(len, count_lines(&bytes[..len]));
        if !window.text().bytes.is_empty() {
            titles.extend(take_lines_before(self.flags.header_line.unwrap_or(0), window)?);
        }
        window.fill(SAMPLE_BYTES)?;
        Ok(declared)
    }

    fn find_reading(
        &self,
        window: &Window,
        declared: Option<u8>,
        columns: &[Column<'_>],
    ) -> Result<Option<Reading>, String> {
        let text = window.text();
        let given = if self.flags.one_column {
            Some(None)
        } else {
            self.job.separator.or(declared).map(Some)
        };
        let search = Search {
            question: Question { text, columns, flags: self.flags },
            line: window.line,
            header: match (&self.first, self.flags.header_line) {
                (_, Some(0)) => Header::Absent,
                (Some(first), _) => Header::Repeated(&first.names),
                (None, Some(_)) => Header::First,
                (None, None) => Header::Unknown,
            },
            separator: self.first.as_ref().map(|first| first.syntax.separator).or(given),
            is_all: self.is_all(text) && self.job.duplicates == Duplicates::Keep,
        };
        match search.run()? {
            None if text.bytes.iter().all(|byte| b" \t\r\n,;|".contains(byte)) => Ok(None),
            None if self.first.is_some() => {
                Err("it does not have the header and the separator of the first input".into())
            }
            None => Err(format!(
                "no header starts in line {} or the MiB after it; a quote may not be closed",
                window.line
            )),
            reading => Ok(reading),
        }
    }

    /// Whether `text` has all records that are sorted.
    fn is_all(&self, text: Text<'_>) -> bool {
        text.is_last && self.job.inputs.len() == 1 && matches!(self.job.operation, Operation::Sort)
    }

    pub fn open(
        &mut self,
        window: &mut Window,
        columns: &mut [Column<'_>],
        top: &mut Top,
    ) -> io::Result<Dialect> {
        let mut titles = Vec::new();
        let declared = self.read_sample(window, &mut titles)?;
        let reading = self.find_reading(window, declared, columns).map_err(io::Error::other)?;
        let text = window.text();
        let Some(reading) = reading.filter(|_| !text.bytes.is_empty()) else {
            // It has only blank lines, which are all that the columns will see.
            top.add_title(&titles);
            let syntax = Syntax { separator: None, quotes: Quotes::Plain, ending: b"\n", width: 1 };
            return Ok(Dialect {
                syntax,
                may_have_plain_quotes: false,
                names: Vec::new(),
                indices: vec![1; columns.len()],
            });
        };
        let Reading { syntax, ref header, ref names, .. } = reading;
        let indices = columns.iter().map(|column| column.spec.index(names, syntax.width));
        let indices: Vec<_> = indices.collect::<Result<_, _>>().map_err(io::Error::other)?;
        let table = Text { bytes: &text.bytes[header.start..], ..text };
        let may_have_plain_quotes = self.flags.quotes.is_none()
            && syntax.separator == Some(b'\t')
            && syntax.quotes == Quotes::Enclosing
            && !quotes::matter_anywhere(table, syntax, &indices);

        titles.extend_from_slice(&text.bytes[..header.start]);
        top.add_title(&titles);
        if self.first.is_none() {
            top.header = text.bytes[header.clone()].into();
            let is_open = top.header.last().is_some_and(|byte| !b"\r\n".contains(byte));
            if is_open && self.job.inputs.len() > 1 {
                top.header.extend_from_slice(syntax.ending);
            }
        }
        window.advance(header.end, count_lines(&text.bytes[..header.end]));

        for (column, &index) in columns.iter_mut().zip(&indices) {
            let cells = cells_of(window.text(), syntax, index);
            column.study(cells.iter());
            if self.is_all(window.text()) {
                column.settle(cells.iter());
            }
        }
        let names = names.clone();
        self.first.get_or_insert(reading);
        Ok(Dialect { syntax, may_have_plain_quotes, names, indices })
    }
}
