//! Numbers as C's `strtold` reads them on x86-64, where they are rounded to 64 bits.

use super::reverse;
use rustc_apfloat::{Float, ieee::X87DoubleExtended};

#[derive(Clone, Copy)]
enum Class {
    NoNumber,
    Nan,
    Negative,
    Zero,
    Positive,
}

/// The length of the longest start of `text` that is some digits, with at most one point among them.
fn mantissa_len(text: &[u8], is_digit: fn(&u8) -> bool) -> Option<usize> {
    let count = |text: &[u8]| text.iter().take_while(|byte| is_digit(byte)).count();
    let whole = count(text);
    let fraction = text[whole..].strip_prefix(b".").map(count);
    (whole + fraction.unwrap_or(0) > 0).then(|| whole + fraction.map_or(0, |len| len + 1))
}

/// The exponent at the start of `text`, behind its `letter`. A huge one is cut to one that still overflows.
fn exponent(text: &[u8], letter: u8) -> i32 {
    let Some((_, text)) =
        text.split_first().filter(|(first, _)| first.eq_ignore_ascii_case(&letter))
    else {
        return 0;
    };
    let (is_negative, mut text) = sign(text);
    let size = super::digits(&mut text)
        .iter()
        .fold(0, |size, digit| (size * 10 + i32::from(digit - b'0')).min(20_000));
    if is_negative { -size } else { size }
}

fn sign(text: &[u8]) -> (bool, &[u8]) {
    (text.starts_with(b"-"), text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text))
}

fn magnitude(text: &[u8]) -> Option<X87DoubleExtended> {
    let starts_with =
        |word: &[u8]| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let (len, letter) =
        match starts_with(b"0x").then(|| mantissa_len(&text[2..], u8::is_ascii_hexdigit)).flatten()
        {
            _ if starts_with(b"inf") => return Some(Float::INFINITY),
            _ if starts_with(b"nan") => return Some(Float::NAN),
            Some(len) => (len + 2, b'p'),
            None => (mantissa_len(text, u8::is_ascii_digit)?, b'e'),
        };
    format!(
        "{}{}{}",
        text[..len].escape_ascii(),
        char::from(letter),
        exponent(&text[len..], letter)
    )
    .parse()
    .ok()
}

/// Text that is no number comes first, and then NaN.
pub fn float(text: &[u8], output: &mut Vec<u8>) {
    let spaces = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
    let (is_negative, text) = sign(&text[spaces..]);
    match magnitude(text) {
        None => output.push(Class::NoNumber as u8),
        Some(size) if size.is_nan() => output.extend([Class::Nan as u8, is_negative.into()]),
        Some(size) if size.is_zero() => output.push(Class::Zero as u8),
        Some(size) => {
            output.push(if is_negative { Class::Negative } else { Class::Positive } as u8);
            let start = output.len();
            output.extend_from_slice(
                &size.to_bits().to_be_bytes()[size_of::<u128>() - X87DoubleExtended::BITS / 8..],
            );
            if is_negative {
                reverse(output, start);
            }
        }
    }
}
