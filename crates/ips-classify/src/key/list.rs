//! Slices of keys.
//!
//! Each element is read as `Some` of it, and the end as `None`. So a slice that ends sorts before one that
//! goes on. Elements of a fixed width are packed bit by bit, and others each start a new word.

use super::{KeyWidth, RadixKey, bits_from, by_words};
use core::cmp::Ordering;

impl<K: RadixKey> RadixKey for [K] {
    const WIDTH: KeyWidth = KeyWidth::Variable;
    const IS_SCANNED: bool = matches!(K::WIDTH, KeyWidth::Variable);

    #[inline]
    fn word(&self, index: usize) -> u64 {
        K::slice_word(self, index)
    }

    #[inline]
    fn num_words(&self) -> usize {
        K::slice_num_words(self)
    }

    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        K::cmp_slices(self, other)
    }

    #[inline]
    fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
        K::slice_difference(self, other, start)
    }
}

/// Word `index` of a list of `keys` that each start a new word.
pub(super) fn word_of_list<K: RadixKey>(keys: impl Iterator<Item = K>, mut index: usize) -> u64 {
    for key in keys.map(Some) {
        match index.checked_sub(key.num_words()) {
            Some(later) => index = later,
            None => return key.word(index),
        }
    }
    0
}

/// The number of words of such a list.
pub(super) fn words_in_list<K: RadixKey>(keys: impl Iterator<Item = K>) -> usize {
    1 + keys.map(|key| Some(key).num_words()).sum::<usize>()
}

#[inline]
pub(super) fn slice_word<K: RadixKey>(keys: &[K], index: usize) -> u64 {
    let KeyWidth::Bits(bits) = K::WIDTH else { return word_of_list(keys.iter(), index) };
    let stride = bits + 1;
    let first_bit = 64 * index;
    let overlapping = (first_bit / stride..(first_bit + 64).div_ceil(stride))
        .zip(keys.get(first_bit / stride..).unwrap_or_default());
    overlapping.fold(0, |word, (position, key)| {
        word | match (position * stride).checked_sub(first_bit) {
            Some(shift) => Some(key).word(0) >> shift,
            None => bits_from(&Some(key), first_bit - position * stride),
        }
    })
}

#[inline]
pub(super) fn slice_num_words<K: RadixKey>(keys: &[K]) -> usize {
    match K::WIDTH {
        KeyWidth::Bits(bits) => keys.len().saturating_mul(bits + 1) / 64 + 1,
        KeyWidth::Variable => words_in_list(keys.iter()),
    }
}

#[inline]
pub(super) fn cmp_slices<K: RadixKey>(a: &[K], b: &[K]) -> Ordering {
    let mut orders = a.iter().zip(b).map(|(a, b)| a.cmp_words(b));
    orders.find(|order| order.is_ne()).unwrap_or(a.len().cmp(&b.len()))
}

#[inline]
pub(super) fn slice_difference<K: RadixKey>(
    a: &[K],
    b: &[K],
    start: usize,
) -> Option<(usize, Ordering)> {
    let KeyWidth::Bits(bits) = K::WIDTH else { return by_words(a, b, start) };
    // Comparing elements is cheaper than packing them into words.
    let known = (64 * start / (bits + 1)).min(a.len()).min(b.len());
    let equal =
        a[known..].iter().zip(&b[known..]).take_while(|(a, b)| a.cmp_words(b).is_eq()).count();
    by_words(a, b, start.max((known + equal) * (bits + 1) / 64))
}
