//! Byte strings as keys.
//!
//! A word holds seven bytes, and in its low byte how many were left before it, or 8 for more than
//! seven. So a string that ends sorts before one that goes on with NUL bytes.

use core::cmp::Ordering;

const BYTES_PER_WORD: usize = 7;

/// The eight bytes from `start` on, big-endian, with zeros past the end.
#[inline(always)]
pub fn padded_word(bytes: &[u8], start: usize) -> u64 {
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

/// The number of leading bytes in which `a` and `b` agree.
pub fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    /// Blocks of these sizes go to the C library's `memcmp`, which uses the widest registers.
    const BLOCKS: [usize; 2] = [1024, 128];
    let mut len = 0;
    for block in BLOCKS {
        let blocks = a[len..].chunks_exact(block).zip(b[len..].chunks_exact(block));
        len += block * blocks.take_while(|(a, b)| a == b).count();
    }
    let chunks = a[len..].as_chunks::<16>().0.iter().zip(b[len..].as_chunks::<16>().0);
    len += 16 * chunks.take_while(|(a, b)| a == b).count();
    let differing =
        |start| (padded_word(a, start) ^ padded_word(b, start)).leading_zeros() as usize / 8;
    len += match differing(len) {
        8 => 8 + differing(len + 8),
        bytes => bytes,
    };
    len.min(a.len()).min(b.len())
}

pub(super) fn first_differing_word(a: &[u8], b: &[u8], start: usize) -> Option<(usize, Ordering)> {
    let shorter = a.len().min(b.len());
    let known = start.saturating_mul(BYTES_PER_WORD).min(shorter);
    let common = known + common_prefix_len(&a[known..], &b[known..]);
    if common < shorter {
        Some((common / BYTES_PER_WORD, a[common].cmp(&b[common])))
    } else {
        // The last word of the shorter one says that it ends there.
        (a.len() != b.len())
            .then(|| (shorter.saturating_sub(1) / BYTES_PER_WORD, a.len().cmp(&b.len())))
    }
}

#[inline]
pub(super) fn word(bytes: &[u8], index: usize) -> u64 {
    let start = index.saturating_mul(BYTES_PER_WORD);
    let left = bytes.len().saturating_sub(start).min(BYTES_PER_WORD + 1);
    padded_word(bytes, start) & !0xff | left as u64
}

#[inline]
pub(super) fn num_words(bytes: &[u8]) -> usize {
    bytes.len().div_ceil(BYTES_PER_WORD).max(1)
}
