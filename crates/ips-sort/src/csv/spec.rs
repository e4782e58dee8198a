//! What `--by` says, and which column it means.

use crate::encode::Direction;
use unicase::UniCase;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    Natural,
    Number,
    Date,
}

/// What a column that is given as a number means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Either,
    Name,
    Position,
}

#[derive(Clone, Copy)]
pub struct Spec<'a> {
    pub column: &'a str,
    meaning: Meaning,
    /// Without it, the cells decide.
    pub kind: Option<Kind>,
    pub folds_case: bool,
    pub direction: Direction,
}

/// The positions of the columns that have this `name`, or failing that, this name in another case.
fn columns_named(names: &[Vec<u8>], name: &str) -> Vec<usize> {
    let matching = |is_same: &dyn Fn(&[u8]) -> bool| {
        Vec::from_iter((0..names.len()).filter(|&index| is_same(&names[index])))
    };
    let exact = matching(&|cell| cell == name.as_bytes());
    if exact.is_empty() {
        matching(&|cell| UniCase::new(String::from_utf8_lossy(cell)) == UniCase::new(name))
    } else {
        exact
    }
}

/// The start of `cell`, for a message.
pub fn excerpt(cell: &[u8]) -> String {
    const MAX_BYTES: usize = 60;
    let text = String::from_utf8_lossy(&cell[..cell.len().min(MAX_BYTES)]);
    format!("`{}`", text.replace(char::is_control, " "))
}

fn listing(names: &[Vec<u8>]) -> String {
    const MAX_NAMES: usize = 30;
    let shown = names.iter().take(MAX_NAMES).map(|name| excerpt(name));
    Vec::from_iter(shown.chain((names.len() > MAX_NAMES).then(|| "…".into()))).join(", ")
}

impl<'a> Spec<'a> {
    /// Known words are taken from the end, so a name may have colons.
    pub fn parse(column: &'a str) -> Self {
        let Some((before, word)) = column.rsplit_once(':') else { return Self::plain(column) };
        let spec = Self::parse(before);
        match word {
            "text" => Self { kind: Some(Kind::Text), ..spec },
            "natural" => Self { kind: Some(Kind::Natural), ..spec },
            "number" => Self { kind: Some(Kind::Number), ..spec },
            "date" => Self { kind: Some(Kind::Date), ..spec },
            "nocase" => Self { folds_case: true, kind: spec.kind.or(Some(Kind::Text)), ..spec },
            "asc" => Self { direction: Direction::Ascending, ..spec },
            "desc" => Self { direction: Direction::Descending, ..spec },
            "name" => Self { meaning: Meaning::Name, ..spec },
            "position" => Self { meaning: Meaning::Position, ..spec },
            _ => Self::plain(column),
        }
    }

    fn plain(column: &'a str) -> Self {
        Self {
            column,
            meaning: Meaning::Either,
            kind: None,
            folds_case: false,
            direction: Direction::Ascending,
        }
    }

    /// The index of the column, if it is given as a position among so many.
    pub fn position(&self, width: usize) -> Option<usize> {
        let number = self.column.parse::<usize>().ok().filter(|_| self.meaning != Meaning::Name)?;
        number.checked_sub(1).filter(|&index| index < width)
    }

    /// Whether it can only be a name, however wide the table is.
    pub fn is_name(&self) -> bool {
        self.position(usize::MAX).is_none()
    }

    fn named(&self, names: &[Vec<u8>]) -> Vec<usize> {
        if self.meaning == Meaning::Position {
            Vec::new()
        } else {
            columns_named(names, self.column)
        }
    }

    /// A column that it may mean. There are no `names` without a header.
    pub fn candidate(&self, names: &[Vec<u8>], width: usize) -> Option<usize> {
        self.position(width).or_else(|| self.named(names).first().copied())
    }

    /// The one column that it means.
    pub fn index(&self, names: &[Vec<u8>], width: usize) -> Result<usize, String> {
        let column = self.column;
        match (self.position(width), &self.named(names)[..]) {
            (Some(position), &[named, ..]) if named != position => Err(format!(
                "`{column}` is a position, and also the name of column {}; give --by {column}:position or --by {column}:name",
                named + 1
            )),
            (Some(index), _) | (None, &[index]) => Ok(index),
            (None, &[a, b, ..]) => Err(format!(
                "columns {} and {} are both named `{column}`; give the number",
                a + 1,
                b + 1
            )),
            (None, []) if names.is_empty() => Err(format!(
                "there is no column `{column}` among the {width} of a table without a header"
            )),
            (None, []) => {
                let words = "; after a colon come text, number, date, natural, nocase, asc, desc, name or position";
                let hint = if column.contains(':') { words } else { "" };
                Err(format!(
                    "there is no column `{column}` among the {width} of the header [{}]{hint}",
                    listing(names)
                ))
            }
        }
    }
}
