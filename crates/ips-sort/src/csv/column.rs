//! A column to sort by, and the keys of its cells.

use super::spec::{Kind, Spec, excerpt};
use super::values::{Complaint, Keys, Values, is_missing};
use crate::encode::{self, Direction, Sink};
use crate::flags::TableFlags;
use crate::format::Obstacle;
use unicase::UniCase;

/// The first byte of each key. It is the same in either direction, so missing cells always go last.
const PRESENT: u8 = 0;
const MISSING: u8 = 1;

/// So many filled cells show what a column holds.
const TELLING_CELLS: usize = 100;

#[derive(Clone, Copy)]
enum Cells {
    /// No type is given, and all cells so far are empty.
    Unknown,
    Text(fn(&[u8], &mut Sink<'_>)),
    Values(Values),
}

/// Numbers or dates, if nearly all of `cells` are those. A few others are faults in such a column, and do not make it text.
pub fn values_in<'a>(
    cells: impl Iterator<Item = &'a [u8]> + Clone,
    flags: &TableFlags,
) -> Option<Values> {
    let cells = cells.filter(|cell| !is_missing(cell)).take(TELLING_CELLS);
    let tolerated = cells.clone().count() / 10;
    let are_most = |values: &Values| {
        cells.clone().filter(|cell| !values.is_value(cell)).nth(tolerated).is_none()
    };
    [Values::numbers(flags), Values::dates(flags)].into_iter().find(are_most)
}

#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub spec: Spec<'a>,
    flags: &'a TableFlags,
    cells: Cells,
    direction: Direction,
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Buffers {
    keys: Keys,
    folded: Vec<u8>,
}

fn fold_case<'a>(cell: &[u8], folded: &'a mut Vec<u8>) -> &'a [u8] {
    folded.clear();
    if cell.is_ascii() {
        folded.extend(cell.iter().map(u8::to_ascii_lowercase));
        return folded;
    }
    for chunk in cell.utf8_chunks() {
        folded.extend_from_slice(UniCase::unicode(chunk.valid()).to_folded_case().as_bytes());
        folded.extend_from_slice(chunk.invalid());
    }
    folded
}

impl<'a> Column<'a> {
    /// `direction` is that of the whole sort.
    pub fn new(spec: Spec<'a>, flags: &'a TableFlags, direction: Direction) -> Self {
        let cells = match spec.kind {
            None => Cells::Unknown,
            Some(Kind::Text) => Cells::Text(encode::text),
            Some(Kind::Natural) => Cells::Text(encode::natural),
            Some(Kind::Number) => Cells::Values(Values::numbers(flags)),
            Some(Kind::Date) => Cells::Values(Values::dates(flags)),
        };
        Self { spec, flags, cells, direction: Direction::reversed_if(spec.direction != direction) }
    }

    /// Whether `cell` has the type that the user has given.
    pub fn admits(&self, cell: &[u8]) -> bool {
        match self.cells {
            Cells::Values(values) if self.spec.kind.is_some() => {
                is_missing(cell) || values.is_value(cell)
            }
            _ => true,
        }
    }

    fn find_type<'c>(&mut self, cells: impl Iterator<Item = &'c [u8]> + Clone) {
        if matches!(self.cells, Cells::Unknown) && cells.clone().any(|cell| !cell.is_empty()) {
            self.cells =
                values_in(cells, self.flags).map_or(Cells::Text(encode::text), Cells::Values);
        }
    }

    /// Learns from the first `cells` of an input what they are, and how they are written. A fault among them is reported
    /// in its turn.
    pub fn study<'c>(&mut self, cells: impl Iterator<Item = &'c [u8]> + Clone) {
        self.find_type(cells.clone());
        if let Cells::Values(values) = &mut self.cells {
            values.study(cells);
        }
    }

    /// Takes any of the conventions that are left, if all give the same order to `cells`, which are all that there are.
    pub fn settle<'c>(&mut self, cells: impl Iterator<Item = &'c [u8]> + Clone) {
        let Cells::Values(values) = &mut self.cells else { return };
        let ranks = |values: Values| {
            let buffers = &mut Keys::default();
            let keys = cells
                .clone()
                .filter(|cell| !is_missing(cell))
                .map(|cell| values.key(cell, buffers).map(Vec::from));
            let keys: Vec<_> = keys.collect::<Option<_>>()?;
            let mut sorted = keys.clone();
            ips4o::sort_unstable(&mut sorted);
            Some(Vec::from_iter(keys.iter().map(|key| sorted.partition_point(|other| other < key))))
        };
        let studied = |mut values: Values| {
            values.study(cells.clone());
            values
        };
        let alternatives: Vec<_> = values.alternatives().map(studied).collect();
        let orders: Vec<_> = alternatives.iter().map(|&values| ranks(values)).collect();
        if orders
            .first()
            .is_some_and(|first| first.is_some() && orders.iter().all(|order| order == first))
        {
            *values = alternatives[0];
        }
    }

    #[inline]
    pub fn encode(
        &self,
        cell: &[u8],
        buffers: &mut Buffers,
        key: &mut Sink<'_>,
    ) -> Result<(), Obstacle> {
        match &self.cells {
            _ if cell.is_empty() => key.push(MISSING),
            Cells::Unknown => return Err(Obstacle::Doubt),
            Cells::Text(encode) => {
                let text =
                    if self.spec.folds_case { fold_case(cell, &mut buffers.folded) } else { cell };
                key.push(PRESENT);
                key.directed(self.direction, |key| encode(text, key));
            }
            Cells::Values(_) if is_missing(cell) => key.push(MISSING),
            Cells::Values(values) => {
                let value = values.key(cell, &mut buffers.keys).ok_or(Obstacle::Doubt)?;
                key.push(PRESENT);
                key.directed(self.direction, |key| key.extend(value));
            }
        }
        Ok(())
    }

    /// Learns what is needed to encode `cell`, which stands between such a `separator`, or says what is wrong with it.
    pub fn resolve(&mut self, cell: &[u8], separator: Option<u8>) -> Result<(), String> {
        self.find_type([cell].into_iter());
        let (Cells::Values(values), false) = (&mut self.cells, is_missing(cell)) else {
            return Ok(());
        };
        let complaint = match values.learn(cell, &mut Keys::default()) {
            Ok(()) => return Ok(()),
            Err(Complaint::Ambiguous(_))
                if separator == Some(b',') && values.presume_point(cell) =>
            {
                return Ok(());
            }
            Err(complaint) => complaint,
        };
        let mut message = format!("{} {}", excerpt(cell), values.explain(complaint, cell));
        if self.spec.kind.is_none() {
            message +=
                &format!("; to sort the column as text, give --by {}:text", self.spec.column);
        }
        Err(message)
    }
}
