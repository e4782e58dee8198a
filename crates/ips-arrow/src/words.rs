//! The values of each flat type as strings of 64-bit words, which order as the values do.

use crate::rows::Rows;
use arrow_buffer::{ArrowNativeType, BooleanBuffer, ScalarBuffer};

/// The values of a column as words. The words of a null row may be anything.
pub(crate) trait Words: Send + Sync {
    /// Writes word `index` of each of `rows`, and returns whether any of them has more. Past its end, a value has the
    /// same words as its equals.
    fn read(&self, rows: &Rows<'_>, index: usize, words: &mut [u64]) -> bool;
}

/// The word of an integer. Small ones lie in the middle of the range, which leaves the ends to nulls.
#[inline(always)]
pub(crate) fn of_integer(value: i64) -> u64 {
    (value ^ i64::MIN).cast_unsigned()
}

/// The word of a float in the total order, given its bits as a signed integer.
#[inline(always)]
pub(crate) fn of_float(bits: i64) -> u64 {
    // The sign has been extended, so flipping all other bits reverses the negative ones at any width.
    of_integer(bits ^ ((bits >> 63) & i64::MAX))
}

/// Values that a function turns into one word each.
pub(crate) struct Narrow<T: ArrowNativeType, F>(pub(crate) ScalarBuffer<T>, pub(crate) F);

impl<T: ArrowNativeType, F: Fn(T) -> u64 + Send + Sync> Words for Narrow<T, F> {
    fn read(&self, rows: &Rows<'_>, _: usize, words: &mut [u64]) -> bool {
        rows.gather(&self.0, words, &self.1);
        false
    }
}

impl Words for BooleanBuffer {
    fn read(&self, rows: &Rows<'_>, _: usize, words: &mut [u64]) -> bool {
        rows.zip(words, |row, word| *word = of_integer(self.value(row).into()));
        false
    }
}

/// Signed integers of `N` limbs, which a function gives from the most significant on.
///
/// Most decimals are small. So the first word is the value clamped to 64 bits, and only clamped ones go on with their limbs.
pub(crate) struct Wide<T: ArrowNativeType, F>(pub(crate) ScalarBuffer<T>, pub(crate) F);

impl<T: ArrowNativeType, F: Fn(T) -> [i64; N] + Send + Sync, const N: usize> Words for Wide<T, F> {
    fn read(&self, rows: &Rows<'_>, index: usize, words: &mut [u64]) -> bool {
        let mut has_more = (1..N).contains(&index);
        rows.gather(&self.0, words, |value| {
            let limbs = self.1(value);
            match index {
                0 => {
                    let fits = limbs[..N - 1].iter().all(|&limb| limb == limbs[N - 1] >> 63);
                    let clamped = if fits { limbs[N - 1] } else { (limbs[0] >> 63) ^ i64::MAX };
                    has_more |= clamped == i64::MIN || clamped == i64::MAX;
                    of_integer(clamped)
                }
                1 => of_integer(limbs[0]),
                _ => limbs[index - 1].cast_unsigned(),
            }
        });
        has_more
    }
}

/// A word of a string has so many of its bytes, and then three bits for how many are left. With the place of a row in
/// a block, that fits 64 bits.
const WORD_BYTES: usize = 6;

/// Byte strings. A function gives the length of each, and memory that starts with it and may go on.
pub(crate) struct Bytes<A, F>(pub(crate) A, pub(crate) F);

impl<A: Send + Sync, F: Fn(&A, usize) -> (usize, &[u8]) + Send + Sync> Bytes<A, F> {
    pub(crate) fn boxed(array: A, value: F) -> Box<dyn Words>
    where
        Self: 'static,
    {
        Box::new(Self(array, value))
    }
}

impl<A: Send + Sync, F: Fn(&A, usize) -> (usize, &[u8]) + Send + Sync> Words for Bytes<A, F> {
    fn read(&self, rows: &Rows<'_>, index: usize, words: &mut [u64]) -> bool {
        #[cold]
        fn padded(memory: &[u8]) -> [u8; 8] {
            std::array::from_fn(|at| memory.get(at).copied().unwrap_or(0))
        }
        let start = index * WORD_BYTES;
        let mut most_left = 0;
        rows.zip(words, |row, word| {
            let (len, memory) = self.1(&self.0, row);
            let left = len.saturating_sub(start).min(WORD_BYTES + 1);
            let memory = &memory[start.min(memory.len())..];
            // Loading past the string and masking that off needs no branch on the length.
            let bytes =
                u64::from_be_bytes(memory.first_chunk().copied().unwrap_or_else(|| padded(memory)));
            let bytes = (bytes & !(u64::MAX >> (8 * left))) >> (64 - 8 * WORD_BYTES);
            *word = 1 << 63 | bytes << 3 | left as u64;
            most_left = most_left.max(left);
        });
        most_left > WORD_BYTES
    }
}
