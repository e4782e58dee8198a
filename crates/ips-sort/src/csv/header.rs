//! Which records may be the header, for one separator and one kind of quotes.

use super::reading::{Evidence, Question, Reading};
use super::sample::{Cells, records};
use super::scan::Syntax;
use std::collections::{BTreeMap, VecDeque};

/// So many records that are no comments are searched for the header.
const SEARCHED_RECORDS: usize = 200;

/// A header is at most so many filled records away from another candidate, or from the first full record.
const NEARBY: usize = 10;

/// The records that are searched. Of a long run of comments, only the last few can be the header.
fn searched(question: Question<'_>, syntax: Syntax) -> Vec<Cells> {
    let filled =
        records(question.text, 0, syntax).filter(|record| !record.is_blank() && !record.is_broken);
    let mut filled = filled.peekable();
    let mut found = VecDeque::new();
    while let Some(comment) = filled.next_if(Cells::is_comment) {
        // The very first record stays, because all records of a table may start with `#`.
        if found.len() == NEARBY {
            found.remove(1);
        }
        found.push_back(comment);
    }
    found.extend(filled.take(SEARCHED_RECORDS));
    found.into()
}

/// The most frequent number of cells.
fn usual_width(records: &[Cells]) -> usize {
    let mut counts = BTreeMap::new();
    for record in records.iter().filter(|record| !record.is_comment()) {
        *counts.entry(record.cells.len()).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(1, |(width, _)| width)
}

/// A title fills few cells, even if it is padded to the width of the table.
fn is_full(record: &Cells, width: usize) -> bool {
    !record.is_comment() && record.cells.len() >= width && 2 * record.filled() > width
}

/// The readings whose header has all names that are asked for. The first such record counts, unless a later one has a
/// claim too: a title or a cell of the table may spell a name by chance.
fn by_names(question: Question<'_>, records: &[Cells], syntax: Syntax) -> Vec<Reading> {
    let columns_in = |record: &Cells| -> Option<Vec<usize>> {
        question
            .columns
            .iter()
            .map(|column| column.spec.candidate(&record.cells, record.cells.len()))
            .collect()
    };
    let Some(at) = records.iter().position(|record| columns_in(record).is_some()) else {
        return Vec::new();
    };
    let first = &records[at];
    let mut headers = vec![first];
    if !question.has_text_above_values(first, syntax) {
        let width = usual_width(records);
        for later in
            records[at + 1..].iter().take(NEARBY).filter(|later| columns_in(later).is_some())
        {
            let follows_titles = records
                .iter()
                .take_while(|record| record.span != later.span)
                .all(|record| !is_full(record, width));
            let is_shown = question.has_text_above_values(later, syntax);
            if follows_titles && (is_shown || first.cells.len() < later.cells.len()) {
                headers = vec![later];
            } else if follows_titles
                || is_shown
                || later.span == records[at + 1].span && columns_in(later) != columns_in(first)
            {
                headers.push(later);
            }
        }
    }
    headers
        .into_iter()
        .map(|header| question.with_header(header, syntax, Evidence::Given))
        .collect()
}

/// The readings whose header stands below titles alone, and has text above numbers or dates. Without those, it is the
/// reading with the likeliest header.
fn by_cells(question: Question<'_>, records: &[Cells], syntax: Syntax) -> Vec<Reading> {
    let width = usual_width(records);
    let Some(last) = records
        .iter()
        .position(|record| is_full(record, width))
        .or((!records.is_empty()).then_some(0))
    else {
        return Vec::new();
    };
    let candidates = &records[last.saturating_sub(NEARBY)..=last];
    let can_be_header = |record: &&Cells| record.cells.len() > 1 || width == 1;
    let mut shown: Vec<_> = candidates
        .iter()
        .filter(can_be_header)
        .filter(|header| question.has_text_above_values(header, syntax))
        .collect();
    // A later one that has no value at all is no record of the table, so the ones above it are titles.
    if let Some(&lowest) =
        shown.last().filter(|lowest| !lowest.cells.iter().any(|cell| question.is_value(cell)))
    {
        shown = vec![lowest];
    }
    if shown.is_empty() {
        let is_likely = |record: &&Cells| {
            is_full(record, record.cells.len()) && records[last].fits(record.cells.len())
        };
        let likeliest = candidates.iter().find(is_likely).unwrap_or(&records[last]);
        return vec![question.with_header(likeliest, syntax, Evidence::None)];
    }
    shown
        .into_iter()
        .map(|header| question.with_header(header, syntax, Evidence::TextAboveValues))
        .collect()
}

/// The readings of the text.
pub fn readings(question: Question<'_>, syntax: Syntax) -> Vec<Reading> {
    let records = searched(question, syntax);
    let width = usual_width(&records);
    let named = if question.columns.iter().any(|column| column.spec.is_name()) {
        by_names(question, &records, syntax)
    } else if question.columns.iter().any(|column| column.spec.position(width).is_none()) {
        // A number beyond the last column is a name, such as a year. Any cell of the table could spell it too.
        let first_full = records.iter().position(|record| is_full(record, width)).unwrap_or(0);
        by_names(question, records.get(..=first_full).unwrap_or_default(), syntax)
    } else {
        Vec::new()
    };
    if named.is_empty() { by_cells(question, &records, syntax) } else { named }
}

/// The reading whose header has these `names`, as that of an earlier input has.
pub fn repeating(question: Question<'_>, syntax: Syntax, names: &[Vec<u8>]) -> Option<Reading> {
    let header = searched(question, syntax).into_iter().find(|record| record.cells == names)?;
    Some(question.with_header(&header, syntax, Evidence::Given))
}
