//! One way to read a file, and how well it fits.

use super::column::{Column, values_in};
use super::sample::{Cells, records};
use super::scan::{Syntax, leading_line_end};
use super::values::{Values, is_missing};
use crate::flags::{DecimalMark, Quotes, TableFlags};
use crate::window::Text;
use std::ops::Range;

pub const SEPARATORS: [u8; 4] = *b",;\t|";

/// So many records below the header show whether a reading fits, or fewer if they have this many cells.
const JUDGED_RECORDS: usize = 1000;
const JUDGED_CELLS: usize = 50_000;

/// Why a record is taken for the header, or none is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// A flag says so, or it has the named columns.
    Given,
    /// It has text above a column of numbers or dates.
    TextAboveValues,
    /// It is merely the first that could be.
    None,
}

/// What speaks for a reading. An earlier field outweighs all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Merits {
    has_the_columns: bool,
    /// The separator splits the header and at least half of the records. For one column, no separator does.
    separator_fits: bool,
    header_is_shown: bool,
    /// No record has a bad quote, or a cell beyond the last column.
    records_fit: bool,
    /// The cells of the columns are of the types that the user has given.
    pub types_fit: bool,
    /// The separator is not the decimal mark that the user has given.
    spares_the_decimal_mark: bool,
    /// Any text is one column, so that reading is the last resort.
    has_several_columns: bool,
}

/// What a reading is judged by.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub text: Text<'a>,
    pub columns: &'a [Column<'a>],
    pub flags: &'a TableFlags,
}

#[derive(Clone)]
pub struct Reading {
    pub syntax: Syntax,
    /// It is empty if there is none, and lies where the records start.
    pub header: Range<usize>,
    pub names: Vec<Vec<u8>>,
    pub evidence: Evidence,
    pub merits: Merits,
    /// How many of the judged records have fewer cells than the table has columns.
    short_records: usize,
    /// Outside TSV, quotes enclose cells wherever they can. In TSV, a doubled quote in a quoted cell shows that they do.
    quotes_are_shown: bool,
}

impl Question<'_> {
    /// The records from `start` on that are judged, without the blank ones.
    pub fn body(&self, start: usize, syntax: Syntax) -> Vec<Cells> {
        let mut cells = 0;
        let filled = records(self.text, start, syntax).filter(|record| !record.is_blank());
        let few = filled.take(JUDGED_RECORDS).take_while(|record| {
            let has_room = cells < JUDGED_CELLS;
            cells += record.cells.len();
            has_room
        });
        few.collect()
    }

    pub fn is_value(&self, cell: &[u8]) -> bool {
        Values::numbers(self.flags).is_value(cell) || Values::dates(self.flags).is_value(cell)
    }

    /// Whether `header` has text above a column of numbers or dates.
    pub fn has_text_above_values(&self, header: &Cells, syntax: Syntax) -> bool {
        let body = self.body(header.span.end, self.syntax_of(header, syntax));
        header.cells.iter().enumerate().any(|(index, name)| {
            let mut below =
                body.iter().map(|record| record.get(index)).filter(|cell| !is_missing(cell));
            !is_missing(name)
                && !self.is_value(name)
                && values_in(below.clone(), self.flags)
                    .is_some_and(|values| below.next().is_some_and(|first| values.is_value(first)))
        })
    }

    /// `syntax` with the width and the line end of this `first` record.
    fn syntax_of(&self, first: &Cells, syntax: Syntax) -> Syntax {
        let line = &self.text.bytes[first.span.clone()];
        let ending_len = line.iter().rev().take_while(|byte| b"\r\n".contains(byte)).count();
        let ending = if ending_len == 0 {
            syntax.ending
        } else {
            leading_line_end(&line[line.len() - ending_len..])
        };
        Syntax { width: first.cells.len(), ending, ..syntax }
    }

    pub fn with_header(&self, header: &Cells, syntax: Syntax, evidence: Evidence) -> Reading {
        let syntax = self.syntax_of(header, syntax);
        let body = self.body(header.span.end, syntax);
        self.judge(syntax, header.span.clone(), header.cells.clone(), &body, evidence)
    }

    /// The reading in which the records start at `start`.
    pub fn without_header(&self, start: usize, syntax: Syntax, evidence: Evidence) -> Reading {
        let body = self.body(start, Syntax { width: 0, ..syntax });
        let syntax = body.first().map_or(syntax, |first| self.syntax_of(first, syntax));
        let width = body.iter().map(|record| record.cells.len()).fold(1, usize::max);
        self.judge(Syntax { width, ..syntax }, start..start, Vec::new(), &body, evidence)
    }

    /// Whether `separator` splits the record at `start` and half of those below it.
    fn splits(&self, separator: u8, start: usize, syntax: Syntax) -> bool {
        let records = self.body(start, Syntax { separator: Some(separator), width: 0, ..syntax });
        let mut are_split =
            records.iter().filter(|record| !record.is_broken).map(|record| record.cells.len() > 1);
        let below = are_split.clone().count().saturating_sub(1);
        are_split.next() == Some(true)
            && 2 * are_split.filter(|&is_split| is_split).count() >= below
    }

    fn judge(
        &self,
        syntax: Syntax,
        header: Range<usize>,
        names: Vec<Vec<u8>>,
        body: &[Cells],
        evidence: Evidence,
    ) -> Reading {
        let width = syntax.width;
        let index_of = |column: &Column<'_>| column.spec.candidate(&names, width);
        let has_its_type = |column: &Column<'_>| {
            index_of(column)
                .is_none_or(|index| body.iter().all(|record| column.admits(record.get(index))))
        };
        let is_decimal_mark =
            |separator| separator == b',' && self.flags.decimal == Some(DecimalMark::Comma);
        let splits = |separator| self.splits(separator, header.start, syntax);
        // In one column of numbers, the commas are decimal marks.
        let is_in_numbers = |separator| {
            is_decimal_mark(separator)
                && values_in(body.iter().map(|record| record.get(0)), self.flags).is_some()
        };
        let merits = Merits {
            has_the_columns: self.columns.iter().all(|column| index_of(column).is_some()),
            separator_fits: match syntax.separator {
                Some(separator) => splits(separator),
                None => !SEPARATORS.into_iter().any(|other| !is_in_numbers(other) && splits(other)),
            },
            header_is_shown: evidence != Evidence::None,
            records_fit: body.iter().all(|record| record.fits(width)),
            types_fit: self.columns.iter().all(has_its_type),
            spares_the_decimal_mark: !syntax.separator.is_some_and(is_decimal_mark),
            has_several_columns: width > 1,
        };
        let quotes_are_shown = syntax.quotes == Quotes::Enclosing
            && (syntax.separator != Some(b'\t')
                || body.iter().any(|record| record.has_escaped_quote));
        let short_records = body.iter().filter(|record| record.cells.len() < width).count();
        Reading { syntax, header, names, evidence, merits, short_records, quotes_are_shown }
    }
}

impl Reading {
    /// Whether it fits better than `other`, which has the same merits.
    pub fn outdoes(&self, other: &Self) -> bool {
        let is_more_even =
            self.short_records < other.short_records && self.syntax.width >= other.syntax.width;
        let differs_in_quotes = self.syntax.separator == other.syntax.separator
            && self.syntax.quotes != other.syntax.quotes;
        if differs_in_quotes {
            self.quotes_are_shown || is_more_even && !other.quotes_are_shown
        } else {
            is_more_even && self.syntax.separator != other.syntax.separator
        }
    }
}
