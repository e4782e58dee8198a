//! Text, by its bytes.

use super::sink::Sink;

/// A zero ends the text.
#[inline]
pub fn text(text: &[u8], key: &mut Sink<'_>) {
    text_part(text, key);
    key.push(0);
}

/// Text that may go on. The bytes 0 and 1 take two each, which leaves the zero free for the end.
#[inline]
pub fn text_part(mut text: &[u8], key: &mut Sink<'_>) {
    // This look at all bytes has no branch, and nearly always finds nothing.
    if text.iter().fold(false, |any, &byte| any | (byte <= 1)) {
        while let Some(at) = text.iter().position(|&byte| byte <= 1) {
            key.extend(&text[..at]);
            key.extend(&[1, text[at] + 1]);
            text = &text[at + 1..];
        }
    }
    key.extend(text);
}
