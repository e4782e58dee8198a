//! A column to sort by, and the keys of its cells.

use super::layout::{Layout, columns_named};
use super::notation::Reader;
use super::scan::Fault;
use super::{date::Dates, number::Numbers};
use crate::encode;
use crate::flags::{DecimalMark, TableFlags};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Text,
    Natural,
    Number,
    Date,
}

/// What `--by` says.
#[derive(Clone, Copy)]
pub struct Spec<'a> {
    column: &'a str,
    kind: Kind,
    folds_case: bool,
    descends: bool,
}

impl<'a> Spec<'a> {
    /// Known words are taken from the end, so a name may have colons.
    pub fn parse(column: &'a str) -> Self {
        let Some((before, word)) = column.rsplit_once(':') else { return Self::plain(column) };
        let spec = Self::parse(before);
        match word {
            "text" => Self { kind: Kind::Text, ..spec },
            "natural" => Self { kind: Kind::Natural, ..spec },
            "number" => Self { kind: Kind::Number, ..spec },
            "date" => Self { kind: Kind::Date, ..spec },
            "nocase" => Self { folds_case: true, ..spec },
            "asc" | "desc" => Self { descends: word == "desc", ..spec },
            _ => Self::plain(column),
        }
    }

    fn plain(column: &'a str) -> Self {
        Self { column, kind: Kind::Text, folds_case: false, descends: false }
    }

    /// The column, unless it may be a number.
    pub fn name(&self) -> Option<&'a str> {
        self.column.parse::<usize>().is_err().then_some(self.column)
    }

    fn index(&self, layout: &Layout) -> Result<usize, String> {
        let (column, width) = (self.column, layout.dialect.width);
        let position = column.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        match (position, &columns_named(&layout.names, column)[..]) {
            (Some(number), _) => Ok(number - 1),
            (None, &[index]) => Ok(index),
            (None, &[a, b, ..]) => Err(format!(
                "columns {} and {} are both named `{column}`; give the number",
                a + 1,
                b + 1
            )),
            (None, []) => {
                let names: Vec<_> = layout
                    .names
                    .iter()
                    .map(|name| format!("`{}`", String::from_utf8_lossy(name)))
                    .collect();
                let hint = if column.contains(':') {
                    "; after a colon come text, number, date, natural, nocase, asc or desc"
                } else {
                    ""
                };
                Err(format!(
                    "there is no column `{column}` among the {width} of the header [{}]{hint}",
                    names.join(", ")
                ))
            }
        }
    }
}

enum Cells {
    Text(fn(&[u8], &mut Vec<u8>)),
    Numbers(Reader<Numbers>),
    Dates(Reader<Dates>),
}

pub struct Column {
    pub index: usize,
    /// What messages call it.
    pub label: String,
    cells: Cells,
    folds_case: bool,
    descends: bool,
}

impl Column {
    pub fn new(spec: &Spec<'_>, layout: &Layout, flags: &TableFlags) -> Result<Self, Fault> {
        let index = spec.index(layout).map_err(Fault::Content)?;
        let name =
            layout.names.get(index).map(|name| format!(" ({})", String::from_utf8_lossy(name)));
        let cells = match spec.kind {
            Kind::Text => Cells::Text(encode::text),
            Kind::Natural => Cells::Text(encode::natural),
            Kind::Number => Cells::Numbers(Reader::<Numbers> {
                notation: Numbers::new(layout.dialect.separator),
                convention: flags.decimal,
            }),
            Kind::Date => Cells::Dates(Reader::<Dates> {
                notation: Dates::default(),
                convention: flags.dates,
            }),
        };
        Ok(Self {
            index,
            label: format!("{}{}", index + 1, name.unwrap_or_default()),
            cells,
            folds_case: spec.folds_case,
            descends: spec.descends,
        })
    }

    pub fn is_undecided(&self) -> bool {
        matches!(
            self.cells,
            Cells::Numbers(Reader { convention: None, .. })
                | Cells::Dates(Reader { convention: None, .. })
        )
    }

    /// Looks at `cell` for how the column is written.
    pub fn learn(&mut self, cell: &[u8]) {
        match &mut self.cells {
            Cells::Text(_) => {}
            Cells::Numbers(reader) => _ = reader.learn(cell),
            Cells::Dates(reader) => _ = reader.learn(cell),
        }
    }

    /// Appends the key of `cell`, behind a byte that puts empty cells last.
    #[inline]
    pub fn encode(&mut self, cell: &[u8], key: &mut Vec<u8>) -> Result<(), String> {
        key.push(cell.is_empty().into());
        let start = key.len();
        let result = match &mut self.cells {
            _ if cell.is_empty() => Ok(()),
            Cells::Text(encode) => {
                match self.folds_case.then(|| str::from_utf8(cell)) {
                    None => encode(cell, key),
                    Some(Ok(text)) => encode(text.to_lowercase().as_bytes(), key),
                    Some(Err(_)) => encode(&cell.to_ascii_lowercase(), key),
                }
                Ok(())
            }
            Cells::Numbers(reader) => {
                // Where commas separate the cells, `1.234` has a decimal point unless other cells have shown otherwise.
                if reader.convention.is_none()
                    && reader.notation.prefers_point
                    && cell.contains(&b'.')
                    && !cell.contains(&b',')
                {
                    reader.convention = Some(DecimalMark::Point);
                }
                reader.encode(cell, key)
            }
            Cells::Dates(reader) => reader.encode(cell, key),
        };
        if self.descends {
            encode::reverse(key, start);
        }
        result.map_err(|cause| {
            format!(
                "`{}` {cause}",
                String::from_utf8_lossy(&cell[..cell.len().min(60)]).escape_debug()
            )
        })
    }
}
