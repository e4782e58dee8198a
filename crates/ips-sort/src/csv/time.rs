//! Times of day and their zones, such as `9:30 AM`, `093000,5Z` and `24:00:00+01`.

use super::tokens::{skip, take, value};
use crate::encode::digits;

const NANOS_PER_SECOND: u64 = 1_000_000_000;

#[derive(Clone, Copy, Default)]
pub struct Time {
    /// Since midnight.
    pub seconds: i64,
    /// A leap second counts here, so that it lies before the next minute.
    pub nanos: u32,
}

/// Takes the hours, minutes and seconds, and returns them with the number of seconds in the last one that is given.
fn take_clock(text: &mut &[u8]) -> Option<([u32; 3], u64)> {
    let mut fields = [0; 3];
    let mut count = 0;
    let mut add = |digits| {
        *fields.get_mut(count)? = value(digits)?;
        count += 1;
        Some(())
    };
    match digits(text) {
        hours @ ([_] | [_, _]) => {
            add(hours)?;
            while take(text, ":") {
                add(digits(text))?;
            }
        }
        basic @ ([_, _, _, _] | [_, _, _, _, _, _]) => basic.chunks(2).try_for_each(add)?,
        _ => return None,
    }
    Some((fields, [3600, 60, 1][count - 1]))
}

/// Takes the fraction of a field that has so many `seconds`, and returns its nanoseconds.
fn take_fraction(text: &mut &[u8], seconds: u64) -> Option<u64> {
    if !take(text, ".") && !take(text, ",") {
        return Some(0);
    }
    let fraction = Some(digits(text)).filter(|digits| !digits.is_empty())?;
    let digit = |place: usize| fraction.get(place).map_or(0, |digit| u64::from(digit - b'0'));
    Some(seconds * (0..9).fold(0, |nanos, place| 10 * nanos + digit(place)))
}

pub fn take_time(text: &mut &[u8]) -> Option<Time> {
    let ([mut hour, minute, second], unit_seconds) = take_clock(text)?;
    let fraction = take_fraction(text, unit_seconds)?;
    skip(text, " \u{202f}".as_bytes());
    if let Some(half) = ["AM", "PM"].iter().position(|half| take(text, half)) {
        hour = (1..=12).contains(&hour).then(|| hour % 12 + 12 * half as u32)?;
    }
    let is_end_of_day = hour == 24 && minute == 0 && second == 0 && fraction == 0;
    if !is_end_of_day && (hour > 23 || minute > 59 || second > 60) {
        return None;
    }
    let leap_nanos = if second == 60 { NANOS_PER_SECOND } else { 0 };
    Some(Time {
        seconds: i64::from(3600 * hour + 60 * minute + second.min(59))
            + (fraction / NANOS_PER_SECOND) as i64,
        nanos: (fraction % NANOS_PER_SECOND + leap_nanos) as u32,
    })
}

/// The seconds by which the zone that is all of `text` is ahead of UTC.
pub fn zone(mut text: &[u8]) -> Option<i64> {
    let text = &mut text;
    if ["Z", "UTC", "GMT"].iter().any(|name| take(text, name)) && text.is_empty() {
        return Some(0);
    }
    let sign = if take(text, "-") || take(text, "\u{2212}") {
        -1
    } else {
        take(text, "+").then_some(1)?
    };
    let ([hours, minutes, seconds], _) = take_clock(text)?;
    let is_valid = text.is_empty() && hours < 24 && minutes < 60 && seconds < 60;
    is_valid.then(|| sign * i64::from(3600 * hours + 60 * minutes + seconds))
}
