//! Byte strings as keys.
//!
//! A word holds seven bytes, and in its low byte how many were left before it, or 8 for more than
//! seven. So a string that ends sorts before one that goes on with NUL bytes.

use super::{KeyWidth, RadixKey};
use alloc::{string::String, vec::Vec};
use core::cmp::Ordering;

const BYTES_PER_WORD: usize = 7;

/// The eight bytes from `start` on, big-endian, with zeros past the end.
#[inline(always)]
pub(super) fn padded_word(bytes: &[u8], start: usize) -> u64 {
    let rest = bytes.get(start..).unwrap_or_default();
    let missing_bits = 64 - 8 * rest.len().min(8) as u32;
    if let Some(word) = rest.first_chunk() {
        u64::from_be_bytes(*word)
    } else if let Some(word) = bytes.last_chunk() {
        u64::from_be_bytes(*word).unbounded_shl(missing_bits)
    } else if let (Some(first), Some(last)) = (rest.first_chunk(), rest.last_chunk()) {
        u64::from(u32::from_be_bytes(*first)) << 32
            | u64::from(u32::from_be_bytes(*last)) << missing_bits
    } else {
        rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)).unbounded_shl(missing_bits)
    }
}

macro_rules! byte_string_keys {
    ($($type:ty),*) => {$(
        impl RadixKey for $type {
            const WIDTH: KeyWidth = KeyWidth::Variable;

            #[inline]
            fn word(&self, index: usize) -> u64 {
                let start = index.saturating_mul(BYTES_PER_WORD);
                let left = self.len().saturating_sub(start).min(BYTES_PER_WORD + 1);
                padded_word(self.as_ref(), start) & !0xff | left as u64
            }

            #[inline]
            fn num_words(&self) -> usize {
                self.len().div_ceil(BYTES_PER_WORD).max(1)
            }

            #[inline]
            fn cmp_words(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }
        }
    )*};
}
byte_string_keys!([u8], str, Vec<u8>, String);
