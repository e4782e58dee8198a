//! Keys as bytes that order as the keys do.
//!
//! No encoding is the start of another one of its kind. So keys can follow each other, and flipping all bits of one
//! reverses its order.

mod float;
mod version;

pub use float::float;
pub use version::{natural, version};

/// The bytes of a line's number, which keeps equal keys in their order.
pub const NUMBER_BYTES: usize = 6;

pub fn line_number(number: u64, output: &mut Vec<u8>) {
    output.extend_from_slice(&number.to_be_bytes()[size_of::<u64>() - NUMBER_BYTES..]);
}

/// Reverses the order of what `output` holds from `start` on.
pub fn reverse(output: &mut [u8], start: usize) {
    output[start..].iter_mut().for_each(|byte| *byte = !*byte);
}

/// A zero ends the text. The bytes 0 and 1 take two each.
pub fn text(mut text: &[u8], output: &mut Vec<u8>) {
    if text.iter().fold(false, |any, &byte| any | (byte <= 1)) {
        while let Some(at) = text.iter().position(|&byte| byte <= 1) {
            output.extend_from_slice(&text[..at]);
            output.extend([1, text[at] + 1]);
            text = &text[at + 1..];
        }
    }
    output.extend_from_slice(text);
    output.push(0);
}

/// Takes the leading ASCII digits off `text`.
pub fn digits<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let digits;
    (digits, *text) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    digits
}

fn without_leading_zeros(digits: &[u8]) -> &[u8] {
    &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..]
}

/// A number of any length: the digits `whole.fraction`, times ten to the `exponent`.
#[derive(Clone, Copy, Default)]
pub struct Decimal<'a> {
    pub is_negative: bool,
    pub whole: &'a [u8],
    pub fraction: &'a [u8],
    pub exponent: i32,
}

impl<'a> Decimal<'a> {
    /// Takes the longest start of `text` that is a number such as `-12.5`. Without one, it is zero.
    pub fn take(text: &mut &'a [u8]) -> Self {
        let skip = |text: &mut &[u8], byte| {
            text.strip_prefix(&[byte]).inspect(|rest| *text = rest).is_some()
        };
        let (is_negative, whole) = (skip(text, b'-'), digits(text));
        Self {
            is_negative,
            whole,
            fraction: if skip(text, b'.') { digits(text) } else { &[] },
            exponent: 0,
        }
    }

    pub fn is_zero(self) -> bool {
        self.whole.iter().chain(self.fraction).all(|&digit| digit == b'0')
    }

    /// One byte holds the sign and the place of the first digit. The digits follow two to a byte, and then a zero.
    pub fn encode(self, output: &mut Vec<u8>) {
        const ZERO: u8 = 0x80;
        /// A first digit that is further from the point has its place in eight more bytes.
        const FAR: i64 = 60;
        let (start, whole) = (output.len(), without_leading_zeros(self.whole));
        let fraction =
            if whole.is_empty() { without_leading_zeros(self.fraction) } else { self.fraction };
        let place = whole.len() as i64 - (self.fraction.len() - fraction.len()) as i64
            + i64::from(self.exponent);
        let zeros = whole.iter().chain(fraction).rev().take_while(|&&digit| digit == b'0').count();
        let count = whole.len() + fraction.len() - zeros;
        if count == 0 {
            return output.push(ZERO);
        }
        output.push(ZERO + (place.clamp(-FAR, FAR) + FAR + 1) as u8);
        if place.abs() >= FAR {
            output.extend((place ^ i64::MIN).to_be_bytes());
        }
        let mut digits = whole.iter().chain(fraction).take(count).map(|digit| digit - b'0' + 1);
        output.extend(
            (0..=count / 2).map(|_| digits.next().unwrap_or(0) << 4 | digits.next().unwrap_or(0)),
        );
        if self.is_negative {
            reverse(output, start);
        }
    }
}
