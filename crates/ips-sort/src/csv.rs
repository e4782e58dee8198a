//! The records of CSV files. `layout` finds how a file is written, `scan` cuts it into cells, and `column` makes their keys.

mod column;
mod date;
mod header;
mod layout;
mod number;
mod opening;
mod quotes;
mod reading;
mod sample;
mod scan;
mod spec;
mod time;
mod tokens;
mod values;

use crate::encode::{Direction, Sink};
use crate::entry::{KeyOrder, Layout, Shape};
use crate::flags::{Flags, Quotes};
use crate::format::{Format, Obstacle, Record, Top};
use crate::job::Job;
use crate::window::{Text, Window};
use column::{Buffers, Column};
use opening::{Dialect, Opener};
use scan::{Failure, Row, count_lines, next_line};
use spec::Spec;
use std::io;
use std::ops::Range;

pub struct Table<'a> {
    columns: Vec<Column<'a>>,
    opener: Opener<'a>,
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Scratch {
    row: Row,
    cell: Vec<u8>,
    buffers: Buffers,
}

impl<'a> Table<'a> {
    pub fn new(flags: &'a Flags, job: &'a Job) -> Self {
        let direction = Direction::reversed_if(flags.reverse);
        let column = |text: &'a String| Column::new(Spec::parse(text), &flags.table, direction);
        Self {
            columns: flags.table.by.iter().map(column).collect(),
            opener: Opener::new(&flags.table, job),
        }
    }

    /// Learns from the record in `row`, or gives the index of the cell at fault and the cause.
    fn learn(&mut self, dialect: &Dialect, bytes: &[u8], row: &Row) -> Result<(), (usize, String)> {
        let syntax = dialect.syntax;
        if let Some(index) = row.first_beyond(bytes, syntax.width) {
            let separator = syntax.separator.as_slice().escape_ascii();
            let width = syntax.width;
            return Err((
                index,
                format!(
                    "it lies beyond the {width} columns of the table; a cell with `{separator}` in it needs quotes"
                ),
            ));
        }
        for (column, &index) in self.columns.iter_mut().zip(&dialect.indices) {
            column
                .resolve(row.cell(bytes, index, &mut Vec::new()), syntax.separator)
                .map_err(|cause| (index, cause))?;
        }
        Ok(())
    }
}

impl Format for Table<'_> {
    type Dialect = Dialect;
    type Scratch = Scratch;

    const SAMPLE_BYTES: usize = opening::SAMPLE_BYTES;

    fn shape(&self) -> Shape {
        Shape {
            layout: Layout::Stable,
            order: KeyOrder::Bytes,
            direction: Direction::Ascending,
            terminator: None,
        }
    }

    fn open(&mut self, window: &mut Window, top: &mut Top) -> io::Result<Dialect> {
        self.opener.open(window, &mut self.columns, top)
    }

    /// A line inside a quoted cell hardly ever looks like a full record. So the first that does is taken.
    fn guess_start(&self, dialect: &Dialect, text: Text<'_>, range: Range<usize>) -> Option<usize> {
        const TRIED_LINES: usize = 32;
        let nearby = Text { bytes: &text.bytes[..range.end], is_last: false };
        let after = |position| next_line(nearby.bytes, position).filter(|&start| start < range.end);
        let first = after(range.start.checked_sub(1).filter(|&before| before < range.end)?)?;
        let mut row = Row::default();
        let is_full = |&start: &usize| {
            dialect.syntax.scan(nearby, start, &mut row).is_ok()
                && row.len() == dialect.syntax.width
        };
        std::iter::successors(Some(first), |&start| after(start))
            .take(TRIED_LINES)
            .find(is_full)
            .or(Some(first))
    }

    #[inline]
    fn encode(
        &self,
        dialect: &Dialect,
        text: Text<'_>,
        start: usize,
        scratch: &mut Scratch,
        keys: &mut Sink<'_>,
    ) -> Result<Record, Obstacle> {
        let Scratch { row, cell, buffers } = scratch;
        let Dialect { syntax, indices, .. } = dialect;
        match syntax.scan(text, start, row) {
            Ok(()) => {}
            Err(Failure::Incomplete) => return Err(Obstacle::Incomplete),
            Err(Failure::TooLong | Failure::BadQuote) => return Err(Obstacle::Doubt),
        }
        let quotes_are_in_doubt =
            dialect.may_have_plain_quotes && quotes::matter_in(row, text.bytes, indices);
        if quotes_are_in_doubt || row.first_beyond(text.bytes, syntax.width).is_some() {
            return Err(Obstacle::Doubt);
        }
        for (column, &index) in self.columns.iter().zip(indices) {
            column.encode(row.cell(text.bytes, index, cell), buffers, keys)?;
        }
        let has_ending = matches!(text.bytes[row.span.end - 1], b'\n' | b'\r');
        Ok(Record {
            bytes: row.span.clone(),
            ending: if has_ending { b"" } else { syntax.ending },
            next: row.span.end,
        })
    }

    fn resolve(
        &mut self,
        dialect: &mut Dialect,
        text: Text<'_>,
        start: usize,
        line: u64,
    ) -> io::Result<()> {
        let mut row = Row::default();
        let scanned = dialect.syntax.scan(text, start, &mut row);
        let quotes_matter =
            scanned.is_err() || quotes::matter_in(&row, text.bytes, &dialect.indices);
        if dialect.may_have_plain_quotes && quotes_matter {
            let cause =
                "its quotes can be read in two ways; give --quotes enclosing or --quotes plain";
            let kind = quotes::decide(text, start, dialect.syntax);
            dialect.syntax.quotes =
                kind.ok_or_else(|| io::Error::other(format!("line {line}: {cause}")))?;
            dialect.may_have_plain_quotes = false;
            return Ok(());
        }
        let (index, cause) = match scanned {
            Ok(()) => match self.learn(dialect, text.bytes, &row) {
                Ok(()) => return Ok(()),
                Err(fault) => fault,
            },
            Err(Failure::BadQuote) => {
                let cause = "the quote that opens this cell is not closed at its end; if quotes are plain characters, give --quotes plain";
                (row.len(), cause.into())
            }
            Err(Failure::TooLong | Failure::Incomplete) => {
                let hint = if dialect.syntax.quotes == Quotes::Enclosing {
                    "; a quote here may not be closed"
                } else {
                    ""
                };
                (row.len(), format!("the record is longer than 2 MiB{hint}"))
            }
        };
        let line = line + count_lines(&text.bytes[start..row.start_of(index)]);
        let name = dialect.names.get(index).filter(|_| scanned.is_ok());
        let name =
            name.map(|name| format!(" ({})", String::from_utf8_lossy(name))).unwrap_or_default();
        Err(io::Error::other(format!("line {line}, column {}{name}: {cause}", index + 1)))
    }

    fn count_lines(&self, bytes: &[u8]) -> u64 {
        count_lines(bytes)
    }
}
