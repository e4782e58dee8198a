//! Numbers as spreadsheets write them, such as `-1,234.50`, `(12)`, `3e-2`, `5 %` and `1.234,50 €`.

use super::notation::Notation;
use crate::encode::{Decimal, digits};
use crate::flags::DecimalMark;

const CURRENCIES: [&str; 5] = ["$", "€", "£", "¥", "₹"];
const SPACES: [&str; 3] = [" ", "\u{a0}", "\u{202f}"];

pub struct Numbers {
    pub prefers_point: bool,
    /// The currency of the last cell, and that of the earlier ones.
    currency: Option<&'static str>,
    earlier_currency: Option<&'static str>,
    whole: Vec<u8>,
}

impl Numbers {
    pub fn new(separator: u8) -> Self {
        Self {
            prefers_point: separator == b',',
            currency: None,
            earlier_currency: None,
            whole: Vec::new(),
        }
    }
}

/// Takes one of `words` off the start of `text`.
#[inline]
fn take(text: &mut &[u8], words: &[&'static str]) -> Option<&'static str> {
    let word = words.iter().find(|word| text.starts_with(word.as_bytes()))?;
    *text = &text[word.len()..];
    Some(word)
}

/// Takes a sign, and returns whether it is a minus.
fn take_sign(text: &mut &[u8]) -> Option<bool> {
    take(text, &["-", "+", "\u{2212}"]).map(|sign| sign != "+")
}

impl Notation for Numbers {
    type Convention = DecimalMark;
    const CONVENTIONS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
    const WORDS: (&str, [&str; 2]) = ("a number", ["--decimal point", "--decimal comma"]);

    fn depends(cell: &[u8]) -> bool {
        cell.iter().any(|byte| b".,".contains(byte))
    }

    fn encode(&mut self, cell: &[u8], mark: DecimalMark, key: &mut Vec<u8>) -> Option<()> {
        let (point, group) = if mark == DecimalMark::Point { (".", ",") } else { (",", ".") };
        let (mut text, mut sign) = match cell {
            [b'(', inner @ .., b')'] => (inner, Some(true)),
            _ => (cell, None),
        };
        let text = &mut text;
        self.currency = None;
        if !text.first()?.is_ascii_digit() {
            sign = sign.or_else(|| take_sign(text));
            self.currency = take(text, &CURRENCIES);
            take(text, &SPACES);
            sign = sign.or_else(|| take_sign(text));
        }
        let mut whole = digits(text);
        // Groups have three digits. In India all but the last have two.
        if (1..=3).contains(&whole.len()) && whole[0] != b'0' && !text.is_empty() {
            let (mut rest, mut last_len) = (*text, 3);
            whole.clone_into(&mut self.whole);
            while take(&mut rest, &[group, "'", "’"]).or_else(|| take(&mut rest, &SPACES)).is_some()
                && let part @ ([_, _] | [_, _, _]) = digits(&mut rest)
            {
                self.whole.extend_from_slice(part);
                (*text, last_len) = (rest, part.len());
            }
            whole = (last_len == 3).then_some(&self.whole)?;
        }
        let fraction = if take(text, &[point]).is_some() { digits(text) } else { &[] };
        let (mut exponent, mut currency) = (0, self.currency);
        if !text.is_empty() {
            if take(text, &["e", "E"]).is_some() {
                let (sign, size) =
                    (take_sign(text), str::from_utf8(digits(text)).ok()?.parse::<i16>().ok()?);
                exponent = i32::from(if sign == Some(true) { -size } else { size });
            }
            take(text, &SPACES);
            exponent -= take(text, &["%"]).map_or(0, |_| 2);
            currency = currency.or_else(|| take(text, &CURRENCIES));
            sign = sign.or_else(|| take(text, &["-"]).map(|_| true));
        }
        self.currency = currency;
        let number = Decimal { is_negative: sign == Some(true), whole, fraction, exponent };
        (text.is_empty() && whole.len() + fraction.len() > 0).then(|| number.encode(key))
    }

    fn check(&mut self) -> Result<(), &'static str> {
        self.earlier_currency = self.earlier_currency.or(self.currency);
        if self.currency.is_none() || self.currency == self.earlier_currency {
            Ok(())
        } else {
            Err("has another currency than an earlier cell")
        }
    }
}
