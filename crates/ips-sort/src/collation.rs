//! Keys that hold text in the collation of a language.
//!
//! Other tools, such as `join` and `comm`, collate by `strcoll`. The keys of `strxfrm` order as bytes, but in glibc they
//! contradict it on lines such as `z3.h` and `z3++.h`. Both agree on the *first level* of a key, which has the letters
//! without their accents, case and punctuation. That level nearly always decides, and takes a fifth of the key.
//!
//! So a text is written as its first level and then as it is, and [`compare`] calls `strcoll` only where first levels tie.
//! Two zeros enclose the text, and no other byte of such keys is zero.
//!
//! ```text
//! … first level │ 0 │ direction │ text │ 0 │ further keys …
//! ```

use crate::encode::{Direction, Sink, text_part};
use crate::system::Locale;
use std::cmp::Ordering;
use std::ffi::CStr;

/// In glibc, this byte ends a level. With another C library, a cut behind it keeps the order all the same.
const LEVEL_END: u8 = 1;

const ASCENDING: u8 = 1;
const DESCENDING: u8 = 2;

/// Has `write` write bytes that order as they are, and adds them to `keys` without a zero. They pass through `buffer`.
#[inline]
pub fn encode_bytes(
    direction: Direction,
    buffer: &mut Vec<u8>,
    keys: &mut Sink<'_>,
    write: impl FnOnce(&mut Sink<'_>),
) {
    Sink::new(buffer, usize::MAX).directed(direction, write);
    text_part(buffer, keys);
}

/// Adds `text` to `keys`. `transformed` is its key from `strxfrm`.
#[inline]
pub fn encode_text(
    text: &CStr,
    transformed: &[u8],
    direction: Direction,
    buffer: &mut Vec<u8>,
    keys: &mut Sink<'_>,
) {
    let level_len = memchr::memchr(LEVEL_END, transformed).map_or(transformed.len(), |end| end + 1);
    encode_bytes(direction, buffer, keys, |key| key.extend(&transformed[..level_len]));
    keys.extend(&[0, if direction == Direction::Descending { DESCENDING } else { ASCENDING }]);
    keys.extend(text.to_bytes_with_nul());
}

/// Takes the direction and the text off `keys`, unless they end before that text does.
#[inline]
fn take_text<'a>(keys: &mut &'a [u8]) -> Option<(Direction, &'a CStr)> {
    let direction = Direction::reversed_if(*keys.split_off_first()? == DESCENDING);
    let text = keys.split_off(..=memchr::memchr(0, keys)?)?;
    Some((direction, CStr::from_bytes_with_nul(text).ok()?))
}

/// The order of the keys of two records. Keys that are cut short are equal if they end before the order shows.
#[inline]
pub fn compare(mut a: &[u8], mut b: &[u8]) -> Ordering {
    if a == b {
        return Ordering::Equal;
    }
    loop {
        let before_text = memchr::memchr(0, a).map_or(a.len(), |zero| zero + 1).min(b.len());
        let order = a[..before_text].cmp(&b[..before_text]);
        if order.is_ne() {
            return order;
        }
        a = &a[before_text..];
        b = &b[before_text..];
        let Some(((direction, a_text), (_, b_text))) = take_text(&mut a).zip(take_text(&mut b))
        else {
            return Ordering::Equal;
        };
        let order =
            if a_text == b_text { Ordering::Equal } else { Locale::collate(a_text, b_text) };
        if order.is_ne() {
            return direction.apply(order);
        }
    }
}
