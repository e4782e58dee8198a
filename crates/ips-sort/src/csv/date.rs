//! Dates with an optional time, such as `2024-01-31T09:30:00+01:00`, `31.01.2024`, `1/31/2024 9:30 AM` and `31 Jan 2024`.

use super::notation::Notation;
use crate::encode::digits;
use crate::flags::DateOrder;
use chrono::{Month, NaiveDate, NaiveTime, Weekday};

#[derive(Default)]
pub struct Dates {
    /// Whether the last cell has a time zone, and whether the first one had.
    has_zone: bool,
    first_has_zone: Option<bool>,
}

#[derive(Clone, Copy)]
enum Part<'a> {
    Digits(&'a [u8]),
    Month(u32),
}

fn value(digits: &[u8]) -> Option<u32> {
    str::from_utf8(digits).ok()?.parse().ok()
}

fn skip(text: &mut &[u8], bytes: &[u8]) {
    *text = &text[text.iter().take_while(|byte| bytes.contains(byte)).count()..];
}

fn take(text: &mut &[u8], word: &[u8]) -> bool {
    text.split_at_checked(word.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(word))
        .inspect(|(_, rest)| *text = rest)
        .is_some()
}

fn letters<'a>(text: &mut &'a [u8]) -> &'a str {
    let letters;
    (letters, *text) =
        text.split_at(text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    str::from_utf8(letters).unwrap_or_default()
}

fn part<'a>(text: &mut &'a [u8]) -> Option<Part<'a>> {
    skip(text, b" -/.,");
    match letters(text) {
        "" => {
            let digits = digits(text);
            _ = [b"st", b"nd", b"rd", b"th"].iter().any(|ending| take(text, *ending));
            Some(Part::Digits(digits))
        }
        "Sept" => Some(Part::Month(9)),
        name => Some(Part::Month(name.parse::<Month>().ok()?.number_from_month())),
    }
}

/// A year must have four digits, because the century of a shorter one would be a guess.
fn date(text: &mut &[u8], order: DateOrder) -> Option<NaiveDate> {
    use Part::{Digits, Month};
    let mut rest = *text;
    if letters(&mut rest).parse::<Weekday>().is_ok() {
        *text = rest;
    }
    let (year, month, day) = match part(text)? {
        Digits(all) if all.len() == 8 => (&all[..4], value(&all[4..6])?, &all[6..]),
        first => match (first, part(text)?, part(text)?) {
            (Digits(year @ [_, _, _, _]), Digits(month), Digits(day)) => (year, value(month)?, day),
            (Digits(year @ [_, _, _, _]), Month(month), Digits(day)) => (year, month, day),
            (Digits(day), Month(month), Digits(year))
            | (Month(month), Digits(day), Digits(year)) => (year, month, day),
            (Digits(day), Digits(month), Digits(year)) if order == DateOrder::DayFirst => {
                (year, value(month)?, day)
            }
            (Digits(month), Digits(day), Digits(year)) => (year, value(month)?, day),
            _ => return None,
        },
    };
    NaiveDate::from_ymd_opt(value(year).filter(|_| year.len() == 4)? as i32, month, value(day)?)
}

fn time(text: &mut &[u8]) -> Option<NaiveTime> {
    skip(text, b" ,T");
    let (mut hour, minute) =
        (value(digits(text))?, take(text, b":").then(|| value(digits(text)))??);
    let second = if take(text, b":") { value(digits(text))? } else { 0 };
    let fraction = if take(text, b".") || take(text, b",") { digits(text) } else { &[] };
    let nanos = (0..9).fold(0, |nanos, place| {
        10 * nanos + fraction.get(place).map_or(0, |digit| u32::from(digit - b'0'))
    });
    skip(text, " \u{202f}".as_bytes());
    if let Some(half) = [b"AM", b"PM"].iter().position(|half| take(text, *half)) {
        hour = (1..=12).contains(&hour).then(|| hour % 12 + 12 * half as u32)?;
    }
    NaiveTime::from_hms_nano_opt(hour, minute, second, nanos)
}

/// The seconds by which a time zone is ahead of UTC.
fn zone(text: &mut &[u8]) -> Option<i64> {
    if [&b"Z"[..], b"UTC", b"GMT"].iter().any(|name| take(text, name)) && text.is_empty() {
        return Some(0);
    }
    let sign = if take(text, b"-") { -1 } else { take(text, b"+").then_some(1)? };
    let (hours, minutes) = match digits(text) {
        both @ [_, _, _, _] => (value(&both[..2])?, value(&both[2..])?),
        hours => (value(hours)?, if take(text, b":") { value(digits(text))? } else { 0 }),
    };
    (hours < 24 && minutes < 60).then(|| sign * i64::from(3600 * hours + 60 * minutes))
}

impl Notation for Dates {
    type Convention = DateOrder;
    const CONVENTIONS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];
    const WORDS: (&str, [&str; 2]) =
        ("a date with a year of four digits", ["--dates day-first", "--dates month-first"]);

    fn depends(mut cell: &[u8]) -> bool {
        digits(&mut cell).len() < 4
    }

    fn encode(&mut self, mut cell: &[u8], order: DateOrder, key: &mut Vec<u8>) -> Option<()> {
        let text = &mut cell;
        let day = date(text, order)?;
        let moment =
            day.and_time(if text.is_empty() { NaiveTime::MIN } else { time(text)? }).and_utc();
        skip(text, b" ");
        self.has_zone = !text.is_empty();
        let seconds = moment.timestamp() - if self.has_zone { zone(text)? } else { 0 };
        // Five bytes hold the seconds of all years of four digits.
        key.extend_from_slice(&(seconds + (1 << 39)).to_be_bytes()[3..]);
        key.extend(moment.timestamp_subsec_nanos().to_be_bytes());
        text.is_empty().then_some(())
    }

    fn check(&mut self) -> Result<(), &'static str> {
        if *self.first_has_zone.get_or_insert(self.has_zone) == self.has_zone {
            Ok(())
        } else {
            Err("cannot be compared with the first date, because only one of them has a time zone")
        }
    }
}
