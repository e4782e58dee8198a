//! Columns of numbers and dates, which people write by one of several *conventions*, such as a decimal point or comma.
//!
//! A column starts with all conventions, and keeps those that fit each of its cells. A cell to which the remaining ones
//! give different values cannot be sorted without a flag.

use super::date::{self, Calendar, EXCEL_YEARS, Frame, Misfit, POSIX_YEARS};
use super::number::{self, Currency};
use crate::encode::Sink;
use crate::flags::{DateOrder, DecimalMark, TableFlags};

/// What exports write for a missing value.
const MISSING: [&str; 7] = ["NA", "N/A", "#N/A", "NULL", "\\N", "NaN", "-"];

#[inline]
pub fn is_missing(cell: &[u8]) -> bool {
    !cell.first().is_some_and(u8::is_ascii_digit)
        && (cell.is_empty()
            || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes())))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Convention {
    Decimal(DecimalMark),
    Dates(DateOrder),
}

const POINT: Convention = Convention::Decimal(DecimalMark::Point);

const CONVENTIONS: [(Convention, &str); 5] = [
    (POINT, "--decimal point"),
    (Convention::Decimal(DecimalMark::Comma), "--decimal comma"),
    (Convention::Dates(DateOrder::DayFirst), "--dates day-first"),
    (Convention::Dates(DateOrder::MonthFirst), "--dates month-first"),
    (Convention::Dates(DateOrder::YearFirst), "--dates year-first"),
];

/// A set of conventions, with a bit for each of [`CONVENTIONS`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Conventions(u8);

impl Conventions {
    fn of(is_member: impl Fn(Convention) -> bool) -> Self {
        Self(
            CONVENTIONS
                .iter()
                .rev()
                .fold(0, |bits, known| bits << 1 | u8::from(is_member(known.0))),
        )
    }

    fn is_single(self) -> bool {
        self.0.is_power_of_two()
    }

    #[inline]
    fn first(self) -> Convention {
        CONVENTIONS[self.0.trailing_zeros() as usize].0
    }

    /// Each member as a set of its own.
    fn members(self) -> impl Iterator<Item = Self> {
        (0..CONVENTIONS.len())
            .map(|index| Self(1 << index))
            .filter(move |member| self.0 & member.0 != 0)
    }

    fn flags(self) -> String {
        Vec::from_iter(
            self.members().map(|member| CONVENTIONS[member.0.trailing_zeros() as usize].1),
        )
        .join(" or ")
    }
}

/// What all cells of a column must share, so that they can be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Currency(Currency),
    Frame(Frame),
}

/// What the cells so far have shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Knowledge {
    possible: Conventions,
    unit: Option<Unit>,
}

/// Why a cell has no place in its column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Complaint {
    /// No convention that is left reads it.
    Unreadable,
    /// These conventions read it, and give it different values.
    Ambiguous(Conventions),
    Century,
    OtherUnit,
}

/// The keys of one cell by two conventions.
#[derive(Default)]
pub struct Keys {
    pub first: Vec<u8>,
    other: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Values {
    knowledge: Knowledge,
    /// All conventions for this kind of value, whatever the flags say.
    all: Conventions,
    calendar: Calendar,
}

impl Values {
    fn new(all: Conventions, given: Option<Convention>, flags: &TableFlags) -> Self {
        let possible = given.map_or(all, |given| Conventions::of(|convention| convention == given));
        Self { knowledge: Knowledge { possible, unit: None }, all, calendar: Calendar::new(flags) }
    }

    pub fn numbers(flags: &TableFlags) -> Self {
        let all = Conventions::of(|convention| matches!(convention, Convention::Decimal(_)));
        Self::new(all, flags.decimal.map(Convention::Decimal), flags)
    }

    pub fn dates(flags: &TableFlags) -> Self {
        let all = Conventions::of(|convention| matches!(convention, Convention::Dates(_)));
        Self::new(all, flags.dates.map(Convention::Dates), flags)
    }

    #[inline]
    fn read(
        &self,
        cell: &[u8],
        convention: Convention,
        key: &mut Vec<u8>,
    ) -> Result<Option<Unit>, Complaint> {
        let key = &mut Sink::new(key, usize::MAX);
        match convention {
            Convention::Decimal(mark) => number::encode(cell, mark, key)
                .map(|currency| currency.map(Unit::Currency))
                .ok_or(Complaint::Unreadable),
            Convention::Dates(order) => match self.calendar.encode(cell, order, key) {
                Ok(frame) => Ok(Some(Unit::Frame(frame))),
                Err(Misfit::NoDate) => Err(Complaint::Unreadable),
                Err(Misfit::Century) => Err(Complaint::Century),
            },
        }
    }

    /// Those of `conventions` that read `cell`, if only with a flag for its century.
    fn fitting(&self, cell: &[u8], conventions: Conventions, key: &mut Vec<u8>) -> Conventions {
        let fits = |member: &Conventions| {
            self.read(cell, member.first(), key) != Err(Complaint::Unreadable)
        };
        Conventions(conventions.members().filter(fits).map(|member| member.0).sum())
    }

    /// Whether `cell` is such a value by any convention.
    pub fn is_value(&self, cell: &[u8]) -> bool {
        self.fitting(cell, self.all, &mut Vec::new()).0 != 0
    }

    /// Writes the key of `cell` to `keys.first`, and returns what is known after it.
    #[inline]
    fn judge(&self, cell: &[u8], keys: &mut Keys) -> Result<Knowledge, Complaint> {
        let Knowledge { mut possible, unit: known_unit } = self.knowledge;
        let is_open = !possible.is_single()
            && match possible.first() {
                Convention::Decimal(_) => number::depends_on_mark(cell),
                Convention::Dates(_) => date::depends_on_order(cell),
            };
        if is_open {
            possible = Some(self.fitting(cell, possible, &mut keys.other))
                .filter(|left| left.0 != 0)
                .ok_or(Complaint::Unreadable)?;
        }
        let unit = self.read(cell, possible.first(), &mut keys.first);
        for other in possible.members().skip(1).filter(|_| is_open) {
            if self.read(cell, other.first(), &mut keys.other) != unit || keys.other != keys.first {
                return Err(Complaint::Ambiguous(possible));
            }
        }
        match (known_unit, unit?) {
            (Some(known), Some(unit)) if known != unit => Err(Complaint::OtherUnit),
            (known, unit) => Ok(Knowledge { possible, unit: known.or(unit) }),
        }
    }

    /// The key of `cell`, unless the column must first [learn](Self::learn) from it.
    #[inline]
    pub fn key<'a>(&self, cell: &[u8], keys: &'a mut Keys) -> Option<&'a [u8]> {
        (self.judge(cell, keys) == Ok(self.knowledge)).then_some(&keys.first)
    }

    pub fn learn(&mut self, cell: &[u8], keys: &mut Keys) -> Result<(), Complaint> {
        let judgement = self.judge(cell, keys);
        match judgement {
            Ok(knowledge) => self.knowledge = knowledge,
            Err(Complaint::Ambiguous(possible)) => self.knowledge.possible = possible,
            Err(_) => {}
        }
        judgement.map(drop)
    }

    /// Learns from all `cells` that it can.
    pub fn study<'a>(&mut self, cells: impl Iterator<Item = &'a [u8]>) {
        let keys = &mut Keys::default();
        cells.filter(|cell| !is_missing(cell)).for_each(|cell| _ = self.learn(cell, keys));
    }

    /// The same column with each convention that is left, if those are several.
    pub fn alternatives(&self) -> impl Iterator<Item = Self> {
        let Knowledge { possible, unit } = self.knowledge;
        let members = possible.members().filter(move |_| !possible.is_single());
        members.map(move |possible| Self { knowledge: Knowledge { possible, unit }, ..*self })
    }

    /// Takes the point of an ambiguous `cell` for a decimal point, unless it is an amount of money. Where commas separate
    /// the cells, nearly all files are written by programs, which put no mark between thousands.
    pub fn presume_point(&mut self, cell: &[u8]) -> bool {
        let is_bare =
            self.read(cell, POINT, &mut Vec::new()) == Ok(None) && self.knowledge.unit.is_none();
        let applies = self.all.first() == POINT && is_bare && !cell.contains(&b',');
        if applies {
            self.knowledge.possible = Conventions::of(|convention| convention == POINT);
        }
        applies
    }

    /// Finishes a sentence about `cell`.
    pub fn explain(&self, complaint: Complaint, cell: &[u8]) -> String {
        let are_numbers = self.all.first() == POINT;
        match complaint {
            Complaint::Ambiguous(conventions) => format!("can be read in several ways; give {}", conventions.flags()),
            Complaint::Century => format!(
                "can be in two centuries; give --years-from {EXCEL_YEARS} as in Excel, or --years-from {POSIX_YEARS} as in POSIX"
            ),
            Complaint::OtherUnit if are_numbers => "has another currency than an earlier cell".into(),
            Complaint::OtherUnit => {
                "cannot be compared with an earlier cell, because only one of them has a day or a time zone".into()
            }
            Complaint::Unreadable => match self.fitting(cell, self.all, &mut Vec::new()) {
                Conventions(0) if are_numbers => "is not a number".into(),
                Conventions(0) => "is not a date".into(),
                needed => format!("needs {}, but the column is read as with {}", needed.flags(), self.knowledge.possible.flags()),
            },
        }
    }
}
