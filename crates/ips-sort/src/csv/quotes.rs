//! TSV files in which no quote has mattered so far. Their quotes may still turn out to be plain characters.

use super::sample::records;
use super::scan::{Failure, Row, Syntax};
use crate::flags::Quotes;
use crate::window::Text;

fn plain(syntax: Syntax) -> Syntax {
    Syntax { quotes: Quotes::Plain, ..syntax }
}

/// Whether the record in `row` has other bytes, or other keys in the columns `indices`, if its quotes are plain.
#[inline]
pub fn matter_in(row: &Row, bytes: &[u8], indices: &[usize]) -> bool {
    let is_quoted = |index: usize| row.raw_cell(bytes, index).starts_with(b"\"");
    let hides_a_border = |index: usize| {
        let cell = row.raw_cell(bytes, index);
        is_quoted(index) && memchr::memchr3(b'\t', b'\n', b'\r', cell).is_some()
    };
    row.has_quoted_cell
        && (indices.iter().copied().any(is_quoted) || (0..row.len()).any(hides_a_border))
}

/// Whether they matter in any record of `text`.
pub fn matter_anywhere(text: Text<'_>, syntax: Syntax, indices: &[usize]) -> bool {
    let mut row = Row::default();
    while row.span.end < text.bytes.len() {
        match syntax.scan(text, row.span.end, &mut row) {
            Err(Failure::Incomplete) => break,
            Ok(()) if !matter_in(&row, text.bytes, indices) => {}
            _ => return true,
        }
    }
    false
}

/// The kind of quotes that alone fits the record at `start`, in which they matter.
pub fn decide(text: Text<'_>, start: usize, syntax: Syntax) -> Option<Quotes> {
    let mut row = Row::default();
    if syntax.scan(text, start, &mut row).is_err()
        || row.first_beyond(text.bytes, syntax.width).is_some()
    {
        return Some(Quotes::Plain);
    }
    let mut lines =
        records(text, start, plain(syntax)).take_while(|line| line.span.start < row.span.end);
    let plain_fits = lines
        .all(|line| line.fits(syntax.width) && line.cells.len() >= row.len().min(syntax.width));
    (!plain_fits || row.has_escaped_quote(text.bytes)).then_some(Quotes::Enclosing)
}
