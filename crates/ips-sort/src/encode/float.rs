//! Numbers as C's `strtold` reads them on x86-64, where they are rounded to 64 bits.

use super::decimal::{Sign, digits};
use super::sink::Sink;
use rustc_apfloat::{Float, ieee::X87DoubleExtended};

#[derive(Clone, Copy)]
enum Class {
    NoNumber,
    Nan,
    Negative,
    Zero,
    Positive,
}

/// How a number is written in one base.
struct Base {
    prefix: &'static str,
    is_digit: fn(&u8) -> bool,
    exponent_letter: u8,
    /// What moving the point by one digit adds to the exponent.
    exponent_per_digit: i64,
}

const DECIMAL: Base =
    Base { prefix: "", is_digit: u8::is_ascii_digit, exponent_letter: b'e', exponent_per_digit: 1 };
const HEXADECIMAL: Base = Base {
    prefix: "0x",
    is_digit: u8::is_ascii_hexdigit,
    exponent_letter: b'p',
    exponent_per_digit: 4,
};

/// Of any further digits, only whether they are all zero can change the rounding.
const DECIDING_DIGITS: usize = 12_000;

/// With this exponent, a number between 0.1 and 1 has overflowed or underflowed in either base.
const EXTREME_EXPONENT: i64 = 20_000;

fn take_sign(text: &mut &[u8]) -> Sign {
    let first = text.first().copied();
    if matches!(first, Some(b'-' | b'+')) {
        *text = &text[1..];
    }
    if first == Some(b'-') { Sign::Minus } else { Sign::Plus }
}

fn starts_with(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

impl Base {
    fn split_digits<'a>(&self, text: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        text.split_at(text.iter().take_while(|byte| (self.is_digit)(byte)).count())
    }

    fn exponent(&self, text: &[u8]) -> i64 {
        let Some((letter, mut text)) = text.split_first() else { return 0 };
        if !letter.eq_ignore_ascii_case(&self.exponent_letter) {
            return 0;
        }
        let sign = take_sign(&mut text);
        let add_digit =
            |size: i64, digit: &u8| size.saturating_mul(10).saturating_add((digit - b'0').into());
        let size = digits(&mut text).iter().fold(0, add_digit);
        if sign == Sign::Minus { -size } else { size }
    }

    /// The number at the start of `text`, if there is one in this base.
    fn read(&self, text: &[u8], point: u8) -> Option<X87DoubleExtended> {
        let text = starts_with(text, self.prefix).then(|| &text[self.prefix.len()..])?;
        let (whole, rest) = self.split_digits(text);
        let (fraction, rest) =
            rest.strip_prefix(&[point]).map_or((&[][..], rest), |after| self.split_digits(after));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        // The parser takes no huge exponent, and is slow on many digits. So the point moves to the first of them.
        let all = whole.iter().chain(fraction).copied().map(char::from);
        let zeros = all.clone().take_while(|&digit| digit == '0').count();
        let mut significant = all.skip(zeros);
        let mut mantissa: String = significant.by_ref().take(DECIDING_DIGITS).collect();
        if mantissa.is_empty() {
            return Some(Float::ZERO);
        }
        mantissa.extend(significant.find(|&digit| digit != '0'));
        let shift = (whole.len() as i64 - zeros as i64) * self.exponent_per_digit;
        let exponent =
            self.exponent(rest).saturating_add(shift).clamp(-EXTREME_EXPONENT, EXTREME_EXPONENT);
        format!("{}0.{mantissa}{}{exponent}", self.prefix, char::from(self.exponent_letter))
            .parse()
            .ok()
    }
}

fn magnitude(text: &[u8], point: u8) -> Option<X87DoubleExtended> {
    if starts_with(text, "inf") {
        Some(Float::INFINITY)
    } else if starts_with(text, "nan") {
        Some(Float::NAN)
    } else {
        HEXADECIMAL.read(text, point).or_else(|| DECIMAL.read(text, point))
    }
}

/// Text that is no number comes first, and then NaN.
pub fn float(text: &[u8], point: u8, key: &mut Sink<'_>) {
    let spaces = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
    let mut text = &text[spaces..];
    let sign = take_sign(&mut text);
    match magnitude(text, point) {
        None => key.push(Class::NoNumber as u8),
        Some(size) if size.is_nan() => key.extend(&[Class::Nan as u8, sign as u8]),
        Some(size) if size.is_zero() => key.push(Class::Zero as u8),
        Some(size) => {
            key.push(if sign == Sign::Minus { Class::Negative } else { Class::Positive } as u8);
            let bits = size.to_bits().to_be_bytes();
            let bits = &bits[size_of::<u128>() - X87DoubleExtended::BITS / 8..];
            key.directed(sign.direction(), |key| key.extend(bits));
        }
    }
}
