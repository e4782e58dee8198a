//! Finding the separator, the quotes and the header from the start of a file.
//!
//! There is one rule. The reading that fits the file best is taken. If several fit as well and would give different
//! output, the user is asked to choose.

use super::column::{Buffers, Column};
use super::header;
use super::reading::{Evidence, Question, Reading, SEPARATORS};
use super::sample::records;
use super::scan::{Syntax, count_lines};
use crate::encode::Sink;
use crate::flags::Quotes;

/// What is known of the header before the file is read.
#[derive(Clone, Copy)]
pub enum Header<'a> {
    Unknown,
    Absent,
    /// It is the first record of the text.
    First,
    /// It has the names of an earlier input.
    Repeated(&'a [Vec<u8>]),
}

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub question: Question<'a>,
    /// The number of the line in which the text starts.
    pub line: u64,
    pub header: Header<'a>,
    /// The separator if it is known, which is none for one column.
    pub separator: Option<Option<u8>>,
    /// Whether the text is all that is sorted, and all of its records will be written.
    pub is_all: bool,
}

impl Search<'_> {
    fn syntaxes(&self) -> Vec<Syntax> {
        let Question { text, flags, .. } = self.question;
        let found = SEPARATORS
            .into_iter()
            .filter(|separator| text.bytes.contains(separator))
            .map(Some)
            .chain([None]);
        let separators = self.separator.map_or_else(|| found.collect(), |known| vec![known]);
        let mut syntaxes = Vec::new();
        for separator in separators {
            let syntax = Syntax {
                separator,
                quotes: flags.quotes.unwrap_or(Quotes::Enclosing),
                ending: b"\n",
                width: 0,
            };
            syntaxes.push(syntax);
            // Many TSV files and lists know no quoting. A file with commas needs it.
            if flags.quotes.is_none()
                && matches!(separator, None | Some(b'\t'))
                && text.bytes.contains(&b'"')
            {
                syntaxes.push(Syntax { quotes: Quotes::Plain, ..syntax });
            }
        }
        syntaxes
    }

    fn readings(&self, syntax: Syntax) -> Vec<Reading> {
        let question = self.question;
        match self.header {
            Header::Unknown => header::readings(question, syntax),
            Header::Absent => vec![question.without_header(0, syntax, Evidence::Given)],
            Header::First => {
                let first =
                    records(question.text, 0, syntax).next().filter(|first| !first.is_broken);
                Vec::from_iter(
                    first.map(|header| question.with_header(&header, syntax, Evidence::Given)),
                )
            }
            Header::Repeated(names) => Vec::from_iter(header::repeating(question, syntax, names)),
        }
    }

    /// The readings that fit best.
    fn rivals(&self) -> Vec<Reading> {
        let mut readings: Vec<_> =
            self.syntaxes().into_iter().flat_map(|syntax| self.readings(syntax)).collect();
        if self.separator.is_none() {
            readings
                .retain(|reading| reading.syntax.width > 1 || reading.syntax.separator.is_none());
        }
        let best = readings.iter().map(|reading| reading.merits).max();
        readings.retain(|reading| Some(reading.merits) == best);
        let mut rivals = readings.clone();
        rivals.retain(|reading| !readings.iter().any(|other| other.outdoes(reading)));
        if rivals.is_empty() {
            rivals = readings;
        }
        // Where nothing shows a header, the record in its place may as well be the first of the table.
        let doubted = rivals.iter().filter(|reading| reading.evidence == Evidence::None);
        let headless = doubted.filter_map(|reading| {
            // Titles stay on top either way, but blank rows alone are records like any other.
            let above = records(self.question.text, 0, reading.syntax);
            let has_title = above
                .take_while(|record| record.span.start < reading.header.start)
                .any(|record| !record.is_blank());
            let start = if has_title { reading.header.start } else { 0 };
            let headless = self.question.without_header(start, reading.syntax, Evidence::None);
            let has_columns =
                |column: &Column<'_>| column.spec.position(headless.syntax.width).is_some();
            let fits = self.question.columns.iter().all(has_columns)
                && headless.merits.types_fit >= reading.merits.types_fit;
            fits.then_some(headless)
        });
        let headless: Vec<_> = headless.collect();
        rivals.extend(headless);
        rivals
    }

    /// What sorting the text would give, if that works.
    fn output(&self, reading: &Reading) -> Option<Vec<u8>> {
        let Question { text, columns, .. } = self.question;
        let syntax = reading.syntax;
        let records = records(text, reading.header.end, syntax)
            .map(|record| record.fits(syntax.width).then_some(record));
        let mut keys = Vec::new();
        let mut spans = Vec::new();
        let mut cells = vec![Vec::new(); columns.len()];
        for record in records {
            let record = record?;
            for (column, cells) in columns.iter().zip(&mut cells) {
                cells.push(
                    record.get(column.spec.candidate(&reading.names, syntax.width)?).to_vec(),
                );
            }
            spans.push(record.span);
        }
        keys.resize(spans.len(), Vec::new());
        for (mut column, cells) in columns.iter().copied().zip(&cells) {
            column.study(cells.iter().map(Vec::as_slice));
            for (cell, key) in cells.iter().zip(&mut keys) {
                column.resolve(cell, syntax.separator).ok()?;
                let mut part = Vec::new();
                column
                    .encode(cell, &mut Buffers::default(), &mut Sink::new(&mut part, usize::MAX))
                    .ok()?;
                key.extend(part);
            }
        }
        let sorted =
            ips4o::argsort(&keys).into_iter().flat_map(|index| &text.bytes[spans[index].clone()]);
        Some(text.bytes[..reading.header.end].iter().chain(sorted).copied().collect())
    }

    /// Whether it does not matter which of `rivals` is taken.
    fn agree(&self, rivals: &[Reading]) -> bool {
        let first = &rivals[0];
        let differs_only_in_quotes = |other: &Reading| {
            other.syntax.separator == first.syntax.separator && other.header == first.header
        };
        if rivals.len() == 1 {
            return true;
        }
        let output = self.output(first);
        // Beyond the text, only the quotes are watched.
        let is_conclusive =
            rivals.iter().all(differs_only_in_quotes) || self.is_all && output.is_some();
        is_conclusive && rivals[1..].iter().all(|other| self.output(other) == output)
    }

    /// The flags that choose `reading` among `rivals`.
    fn flags_for(&self, reading: &Reading, rivals: &[Reading]) -> String {
        let Syntax { separator, quotes, .. } = reading.syntax;
        let mut flags = Vec::new();
        if rivals.iter().any(|other| other.syntax.separator != separator) {
            flags.push(match separator {
                Some(b'\t') => "-t $'\\t'".into(),
                Some(separator) => format!("-t '{}'", char::from(separator)),
                None => "--one-column".into(),
            });
        }
        if rivals
            .iter()
            .any(|other| other.syntax.separator == separator && other.syntax.quotes != quotes)
        {
            flags.push(format!(
                "--quotes {}",
                if quotes == Quotes::Plain { "plain" } else { "enclosing" }
            ));
        }
        if rivals.iter().any(|other| other.header != reading.header) {
            let line = self.line + count_lines(&self.question.text.bytes[..reading.header.start]);
            flags.push(format!(
                "--header-line {}",
                if reading.header.is_empty() { 0 } else { line }
            ));
        }
        flags.join(" ")
    }

    /// The reading of the file, or none if it has no record that can be the header.
    pub fn run(&self) -> Result<Option<Reading>, String> {
        let mut rivals = self.rivals();
        if rivals.is_empty() || self.agree(&rivals) {
            rivals.truncate(1);
            return Ok(rivals.pop());
        }
        // A column that is missing or in doubt is the better thing to report.
        for column in self.question.columns {
            column.spec.index(&rivals[0].names, rivals[0].syntax.width)?;
        }
        let choices: Vec<_> =
            rivals.iter().map(|reading| self.flags_for(reading, &rivals)).collect();
        let hint = if rivals.iter().any(|reading| reading.header.is_empty()) {
            ", where line 0 means no header"
        } else {
            ""
        };
        Err(format!("it can be read in several ways; give {}{hint}", choices.join(" or ")))
    }
}
