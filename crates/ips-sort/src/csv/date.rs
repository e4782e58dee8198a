//! Dates with an optional time: the forms of ISO 8601, and such as `31.01.2024`, `1/31/24 9:30 AM` and `31 Jan 2024`.

use super::time::{Time, take_time, zone};
use super::tokens::{letters, skip, take, value};
use crate::encode::{Sink, digits};
use crate::flags::{DateOrder, TableFlags};
use chrono::{Month, NaiveDate, NaiveTime, Weekday};

/// The first of the hundred years in which Excel and POSIX look for a year of two digits.
pub const EXCEL_YEARS: u16 = 1930;
pub const POSIX_YEARS: u16 = 1969;

/// Which moments a cell can be compared with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Frame {
    pub has_day: bool,
    pub has_zone: bool,
}

/// Why a cell gives no date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Misfit {
    NoDate,
    /// Excel and POSIX put its year into different centuries.
    Century,
}

/// What the flags say about dates.
#[derive(Clone, Copy)]
pub struct Calendar {
    years_from: Option<u16>,
    is_order_given: bool,
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Digits(&'a [u8]),
    Month(u32),
}

/// A date as it is written.
enum Day<'a> {
    Complete(NaiveDate),
    WithShortYear { year: &'a [u8], month: u32, day: u32 },
}

fn take_part<'a>(text: &mut &'a [u8]) -> Option<Part<'a>> {
    skip(text, b" -/.,");
    match letters(text) {
        "" => {
            let digits = Some(digits(text)).filter(|digits| !digits.is_empty())?;
            _ = ["st", "nd", "rd", "th"].iter().any(|ending| take(text, ending));
            Some(Part::Digits(digits))
        }
        name if name.eq_ignore_ascii_case("Sept") => Some(Part::Month(9)),
        name => Some(Part::Month(name.parse::<Month>().ok()?.number_from_month())),
    }
}

/// Takes a date of ISO 8601. One that lacks its day or month means the first.
fn take_iso(text: &mut &[u8]) -> Option<NaiveDate> {
    let sign = if take(text, "-") { Some(-1) } else { take(text, "+").then_some(1) };
    let first = digits(text);
    // A year with a sign may be longer. Otherwise the digits after the fourth are the basic form of the rest.
    let (year, basic) =
        first.split_at_checked(if sign.is_some() { first.len().max(4) } else { 4 })?;
    let year = sign.unwrap_or(1) * i32::try_from(value(year)?).ok()?;
    let is_extended = basic.is_empty() && take(text, "-");
    if basic.is_empty() && take(text, "W") {
        let (week, day) = digits(text).split_at_checked(2)?;
        let day = if take(text, "-") { digits(text) } else { day };
        let day = if day.is_empty() { 1 } else { u8::try_from(value(day)?).ok()? };
        return NaiveDate::from_isoywd_opt(
            year,
            value(week)?,
            day.checked_sub(1)?.try_into().ok()?,
        );
    }
    match if is_extended { digits(text) } else { basic } {
        [] if !is_extended && text.is_empty() => NaiveDate::from_yo_opt(year, 1),
        ordinal @ [_, _, _] => NaiveDate::from_yo_opt(year, value(ordinal)?),
        [month @ .., a, b] if !is_extended && month.len() == 2 => {
            NaiveDate::from_ymd_opt(year, value(month)?, value(&[*a, *b])?)
        }
        month @ ([_] | [_, _]) if is_extended => {
            let day = if text.is_empty() {
                1
            } else {
                take(text, "-").then(|| value(digits(text)))??
            };
            NaiveDate::from_ymd_opt(year, value(month)?, day)
        }
        _ => None,
    }
}

impl Calendar {
    pub fn new(flags: &TableFlags) -> Self {
        Self { years_from: flags.years_from, is_order_given: flags.dates.is_some() }
    }

    /// Takes a date as people write it.
    fn take_written<'a>(self, text: &mut &'a [u8], order: DateOrder) -> Option<Day<'a>> {
        use Part::{Digits, Month};
        let mut rest = *text;
        if letters(&mut rest).parse::<Weekday>().is_ok() {
            *text = rest;
        }
        let first = take_part(text)?;
        // A short year comes first only in the likeness of ISO 8601. With slashes, every short date would be in doubt.
        let may_start_with_year = self.is_order_given || text.starts_with(b"-");
        let second = take_part(text)?;
        if let (Month(month), Digits(year @ [_, _, _, _]), []) = (first, second, *text) {
            return NaiveDate::from_ymd_opt(value(year)? as i32, month, 1).map(Day::Complete);
        }
        let (year, month, day) = match (first, second, take_part(text)?) {
            (Digits(year @ [_, _, _, _]), Digits(month), Digits(day)) => (year, value(month)?, day),
            (Digits(year @ [_, _, _, _]), Month(month), Digits(day)) => (year, month, day),
            (Digits(day), Month(month), Digits(year))
            | (Month(month), Digits(day), Digits(year)) => (year, month, day),
            (Digits(a), Digits(b), Digits(c)) => match order {
                DateOrder::DayFirst => (c, value(b)?, a),
                DateOrder::MonthFirst => (c, value(a)?, b),
                DateOrder::YearFirst => (may_start_with_year.then_some(a)?, value(b)?, c),
            },
            _ => return None,
        };
        let day = value(day)?;
        match year.len() {
            2 => Some(Day::WithShortYear { year, month, day }),
            4 => NaiveDate::from_ymd_opt(value(year)? as i32, month, day).map(Day::Complete),
            _ => None,
        }
    }

    fn take_date(self, text: &mut &[u8], order: DateOrder) -> Result<NaiveDate, Misfit> {
        let mut rest = *text;
        if let Some(date) = take_iso(&mut rest) {
            *text = rest;
            return Ok(date);
        }
        match self.take_written(text, order).ok_or(Misfit::NoDate)? {
            Day::Complete(date) => Ok(date),
            Day::WithShortYear { year, month, day } => {
                let digits = value(year).ok_or(Misfit::NoDate)? as i32;
                let [early, late] = [EXCEL_YEARS, POSIX_YEARS].map(|usual| {
                    let first = i32::from(self.years_from.unwrap_or(usual));
                    first + (digits - first).rem_euclid(100)
                });
                let date = NaiveDate::from_ymd_opt(early, month, day).ok_or(Misfit::NoDate)?;
                if early == late { Ok(date) } else { Err(Misfit::Century) }
            }
        }
    }

    /// Writes the key of `cell`, if it is a date in this `order` or a time of day.
    pub fn encode(
        self,
        mut cell: &[u8],
        order: DateOrder,
        key: &mut Sink<'_>,
    ) -> Result<Frame, Misfit> {
        let text = &mut cell;
        let has_day = !matches!(text, [_, b':', ..] | [_, _, b':', ..] | [b'T', b'0'..=b'9', ..]);
        let day = if has_day { self.take_date(text, order)? } else { NaiveDate::default() };
        let mut time = Time::default();
        if !text.is_empty() {
            let separator = skip(text, b" ,Tt");
            // Only behind a `T` are bare digits a time.
            let is_time = separator.eq_ignore_ascii_case(b"T")
                || text.iter().any(|byte| b":Mm".contains(byte));
            time = take_time(text).filter(|_| is_time).ok_or(Misfit::NoDate)?;
        }
        let has_zone = !text.is_empty();
        let offset = if has_zone { zone(text).ok_or(Misfit::NoDate)? } else { 0 };
        let seconds = day.and_time(NaiveTime::MIN).and_utc().timestamp() + time.seconds - offset;
        // Six bytes hold the seconds of all years that chrono knows.
        key.extend(&(seconds + (1 << 47)).to_be_bytes()[2..]);
        key.extend(&time.nanos.to_be_bytes());
        Ok(Frame { has_day, has_zone })
    }
}

/// Whether the order of day and month can matter for `cell`.
#[inline]
pub fn depends_on_order(mut cell: &[u8]) -> bool {
    digits(&mut cell).len() < 4
}
