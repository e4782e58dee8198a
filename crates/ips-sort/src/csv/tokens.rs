//! Taking the parts of a date or a time off the start of a cell.

/// The number that some `digits` spell, if they are not empty or too many.
pub fn value(digits: &[u8]) -> Option<u32> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// Takes any of `bytes`, and returns those that it took.
pub fn skip<'a>(text: &mut &'a [u8], bytes: &[u8]) -> &'a [u8] {
    let skipped;
    (skipped, *text) = text.split_at(text.iter().take_while(|byte| bytes.contains(byte)).count());
    skipped
}

/// Takes `word` in either case, and returns whether it was there.
pub fn take(text: &mut &[u8], word: &str) -> bool {
    match text.split_at_checked(word.len()) {
        Some((start, rest)) if start.eq_ignore_ascii_case(word.as_bytes()) => {
            *text = rest;
            true
        }
        _ => false,
    }
}

pub fn letters<'a>(text: &mut &'a [u8]) -> &'a str {
    let letters;
    (letters, *text) =
        text.split_at(text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    str::from_utf8(letters).unwrap_or_default()
}
