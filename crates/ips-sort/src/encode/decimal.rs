//! Decimal numbers of any length, exactly.

use super::sink::{Direction, Sink};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

impl Sign {
    /// The direction in which numbers of this sign order by their size.
    pub fn direction(self) -> Direction {
        Direction::reversed_if(self == Self::Minus)
    }
}

/// Takes the leading ASCII digits off `text`.
#[inline]
pub fn digits<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let digits;
    (digits, *text) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    digits
}

/// Writes the number with the digits `whole.fraction`, times ten to the `exponent`.
///
/// One byte holds the sign and the place of the first digit. The digits follow two to a byte, without the zeros at either
/// end, and then a zero. So the first byte is never the least or the greatest, which leaves those to the infinities.
#[inline]
pub fn decimal(
    sign: Sign,
    whole: impl Iterator<Item = u8> + Clone,
    fraction: &[u8],
    exponent: i64,
    key: &mut Sink<'_>,
) {
    const ZERO: u8 = 0x80;
    /// A first digit that is further from the point has its place in eight more bytes.
    const FAR: i64 = 60;
    let all = whole.chain(fraction.iter().copied());
    let mut len = 0;
    let mut significant = 0..0;
    all.clone().for_each(|digit| {
        if digit != b'0' {
            significant = if significant.end == 0 { len } else { significant.start }..len + 1;
        }
        len += 1;
    });
    if significant.is_empty() {
        return key.push(ZERO);
    }
    let place = (len - fraction.len()) as i64 - significant.start as i64 + exponent;
    key.directed(sign.direction(), |key| {
        key.push(ZERO + (place.clamp(-FAR, FAR) + FAR + 1) as u8);
        if place.abs() >= FAR {
            key.extend(&(place ^ i64::MIN).to_be_bytes());
        }
        let mut nibbles =
            all.skip(significant.start).take(significant.len()).map(|digit| digit - b'0' + 1);
        for _ in 0..=significant.len() / 2 {
            key.push(nibbles.next().unwrap_or(0) << 4 | nibbles.next().unwrap_or(0));
        }
    });
}
