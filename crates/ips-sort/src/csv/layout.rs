//! Finding the separator and the header from the start of a file.

use super::scan::{Dialect, Fault, Record, Window};
use std::cmp::Reverse;
use std::io::Read;

/// So many records are looked at.
const SAMPLE_LEN: usize = 100;

pub struct Layout {
    pub dialect: Dialect,
    /// The names of the columns. There are none without a header.
    pub names: Vec<Vec<u8>>,
    /// How many bytes stay on top.
    pub top_bytes: usize,
}

struct Row {
    cells: Vec<Vec<u8>>,
    line: u64,
    end: usize,
}

impl Row {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

fn sample(bytes: &[u8], mut start: usize, is_last: bool, dialect: Dialect, len: usize) -> Vec<Row> {
    let count_lines = |bytes| memchr::memchr_iter(dialect.newline, bytes).count() as u64;
    let (mut rows, mut record, mut spare, mut line) =
        (Vec::new(), Record::default(), Vec::new(), 1 + count_lines(&bytes[..start]));
    while rows.len() < len
        && dialect.scan(bytes, start, is_last, &mut record).is_ok_and(|is_whole| is_whole)
    {
        let cells =
            (0..record.len()).map(|index| record.cell(bytes, index, &mut spare).to_vec()).collect();
        start = record.span.end;
        rows.push(Row { cells, line, end: start });
        line += count_lines(&bytes[record.span.clone()]);
    }
    rows
}

/// The most frequent number of cells in a row that is not blank, and how many rows have it.
fn usual_width(rows: &[Row]) -> (usize, usize) {
    let widths = || rows.iter().filter(|row| row.filled() > 0).map(|row| row.cells.len());
    let (count, width) = widths()
        .map(|width| (widths().filter(|&other| other == width).count(), width))
        .max()
        .unwrap_or((0, 1));
    (width, count)
}

/// The positions of the columns that have this `name`, or failing that, this name in another case.
pub fn columns_named(names: &[Vec<u8>], name: &str) -> Vec<usize> {
    let matching = |is_same: &dyn Fn(&[u8]) -> bool| {
        (0..names.len()).filter(|&index| is_same(&names[index])).collect::<Vec<_>>()
    };
    let exact = matching(&|cell| cell == name.as_bytes());
    if exact.is_empty() {
        matching(&|cell| String::from_utf8_lossy(cell).to_lowercase() == name.to_lowercase())
    } else {
        exact
    }
}

impl Layout {
    /// `wanted` are names that the header should have.
    pub fn find(
        window: &Window<impl Read>,
        wanted: &[&str],
        mut separator: Option<u8>,
        header_line: Option<u64>,
    ) -> Result<Self, Fault> {
        let bytes = window.bytes();
        if matches!(
            bytes,
            [0xff, 0xfe, ..]
                | [0xfe, 0xff, ..]
                | [1..=127, 0, 1..=127, 0, ..]
                | [0, 1..=127, 0, 1..=127, ..]
        ) {
            return Err(Fault::Content(
                "it is UTF-16; convert it first, as with `iconv -f UTF-16 -t UTF-8`".into(),
            ));
        }
        // Line ends in quotes need not be those of the file.
        let outside = || bytes.split(|&byte| byte == b'"').step_by(2);
        let newline = if outside().any(|part| part.contains(&b'\r'))
            && !outside().any(|part| part.contains(&b'\n'))
        {
            b'\r'
        } else {
            b'\n'
        };
        let mut start = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        let first_line =
            bytes[start..].split_inclusive(|&byte| byte == newline).next().unwrap_or_default();
        let declaration = first_line.strip_prefix(b"\"").unwrap_or(first_line);
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared, rest @ ..] = declaration
            && rest.iter().all(|byte| b"\"\r\n".contains(byte) || byte == declared)
        {
            (separator, start) = (separator.or(Some(*declared)), start + first_line.len());
        }

        let has_names =
            |row: &Row| wanted.iter().all(|name| !columns_named(&row.cells, name).is_empty());
        let read_with = |separator| {
            let dialect = Dialect { separator, newline, has_crlf: false, width: 0 };
            let rows = sample(
                bytes,
                start,
                window.is_last(),
                dialect,
                SAMPLE_LEN.saturating_add(header_line.unwrap_or(0) as usize),
            );
            let (width, count) = usual_width(&rows);
            // A title has few cells, even if it is padded to the width of the table.
            let is_full = |row: &Row| row.cells.len() + 1 >= width && 2 * row.filled() > width;
            let header = match header_line {
                Some(line) => rows.iter().position(|row| row.line == line),
                None => {
                    let first = |is_header: &dyn Fn(&Row) -> bool| rows.iter().position(is_header);
                    let named = first(&|row| has_names(row) && is_full(row))
                        .or_else(|| first(&|row| has_names(row) && row.filled() > 0));
                    named.or_else(|| first(&is_full))
                }
            };
            let is_named = header.is_some_and(|header| has_names(&rows[header]));
            // A decimal comma splits the rows, but not the header.
            let is_split = header.is_none_or(|header| {
                header == 0 || rows[header - 1].filled() == 0 || !wanted.is_empty()
            });
            ((is_named, width > 1, count, is_split, width), dialect, rows, header)
        };
        let candidates = separator.map_or(b",;\t|".to_vec(), |separator| vec![separator]);
        let ((.., width), dialect, mut rows, header) = candidates
            .into_iter()
            .map(read_with)
            .min_by_key(|found| Reverse(found.0))
            .expect("there are candidates");

        let ends_in_crlf = |row: &Row| bytes[..row.end].ends_with(b"\r\n");
        let dialect = Dialect {
            has_crlf: rows.get(header.unwrap_or(0)).is_some_and(ends_in_crlf),
            width,
            ..dialect
        };
        match (header, header_line) {
            (Some(header), _) => {
                let Row { cells, end, .. } = rows.swap_remove(header);
                Ok(Self {
                    dialect: Dialect { width: cells.len(), ..dialect },
                    names: cells,
                    top_bytes: end,
                })
            }
            (None, Some(line @ 1..)) => Err(Fault::Content(format!(
                "no record starts in line {line}, within the first MiB"
            ))),
            (None, _) => Ok(Self { dialect, names: Vec::new(), top_bytes: start }),
        }
    }
}
