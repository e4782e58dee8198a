//! Numbers as spreadsheets write them, such as `-1,234.50`, `(12)`, `3e-2`, `5 %` and `1.234,50 €`.

use crate::encode::{self, Sign, Sink, digits};
use crate::flags::DecimalMark;

pub type Currency = &'static str;

const CURRENCIES: [Currency; 5] = ["$", "€", "£", "¥", "₹"];
const SPACES: [&str; 3] = [" ", "\u{a0}", "\u{202f}"];

/// Takes one of `words` off the start of `text`.
#[inline]
fn take(text: &mut &[u8], words: &[&'static str]) -> Option<&'static str> {
    let word = words.iter().find(|word| text.starts_with(word.as_bytes()))?;
    *text = &text[word.len()..];
    Some(word)
}

fn take_sign(text: &mut &[u8]) -> Option<Sign> {
    take(text, &["-", "+", "\u{2212}"])
        .map(|sign| if sign == "+" { Sign::Plus } else { Sign::Minus })
}

/// Takes the digits before the decimal mark, with the marks between their groups. Groups have three digits. In India all
/// but the last have two.
#[inline]
fn take_whole<'a>(text: &mut &'a [u8], group_mark: &'static str) -> Option<&'a [u8]> {
    let start = *text;
    let first = digits(text);
    let mut last_len = 3;
    if matches!(first, [b'1'..=b'9', ..]) && first.len() <= 3 {
        let mut rest = *text;
        while !rest.is_empty()
            && take(&mut rest, &[group_mark, "'", "’"])
                .or_else(|| take(&mut rest, &SPACES))
                .is_some()
            && let group @ ([_, _] | [_, _, _]) = digits(&mut rest)
        {
            *text = rest;
            last_len = group.len();
        }
    }
    (last_len == 3).then(|| &start[..start.len() - text.len()])
}

fn take_exponent(text: &mut &[u8]) -> Option<i64> {
    if take(text, &["e", "E"]).is_none() {
        return Some(0);
    }
    let sign = take_sign(text);
    let size = i64::from(str::from_utf8(digits(text)).ok()?.parse::<i32>().ok()?);
    Some(if sign == Some(Sign::Minus) { -size } else { size })
}

/// Whether the decimal mark can matter for `cell`.
#[inline]
pub fn depends_on_mark(cell: &[u8]) -> bool {
    cell.iter().any(|byte| b".,".contains(byte))
}

/// Writes the key of `cell`, if it is a number with this decimal `mark`, and returns its currency if it has one.
#[inline]
pub fn encode(cell: &[u8], mark: DecimalMark, key: &mut Sink<'_>) -> Option<Option<Currency>> {
    let (point, group_mark) = if mark == DecimalMark::Point { (".", ",") } else { (",", ".") };
    let (mut text, mut sign) = match cell {
        [b'(', inner @ .., b')'] => (inner, Some(Sign::Minus)),
        _ => (cell, None),
    };
    let text = &mut text;
    let mut currency = None;
    if !text.first()?.is_ascii_digit() {
        sign = sign.or_else(|| take_sign(text));
        currency = take(text, &CURRENCIES);
        take(text, &SPACES);
        sign = sign.or_else(|| take_sign(text));
        if ["inf", "infinity", "∞"].iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
        {
            key.push(if sign == Some(Sign::Minus) { 0 } else { u8::MAX });
            return Some(currency);
        }
    }
    let whole = take_whole(text, group_mark)?;
    let fraction = if take(text, &[point]).is_some() { digits(text) } else { &[] };
    let mut exponent = 0;
    if !text.is_empty() {
        exponent = take_exponent(text)?;
        take(text, &SPACES);
        exponent -= take(text, &["%"]).map_or(0, |_| 2);
        currency = currency.or_else(|| take(text, &CURRENCIES));
        sign = sign.or_else(|| take(text, &["-"]).map(|_| Sign::Minus));
    }
    if !text.is_empty() || whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let whole = whole.iter().copied().filter(u8::is_ascii_digit);
    encode::decimal(sign.unwrap_or(Sign::Plus), whole, fraction, exponent, key);
    Some(currency)
}
