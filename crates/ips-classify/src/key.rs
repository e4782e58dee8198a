//! Keys as strings of 64-bit words.

mod bytes;
mod composite;
mod primitive;

use core::cmp::Ordering;

/// The length of a [`RadixKey`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyWidth {
    /// Every key has this many bits.
    Bits(usize),
    /// Each key says how many words it has. No key's words may be a proper prefix of another's.
    Variable,
}

impl KeyWidth {
    /// The width of this key followed by `next`.
    const fn then(self, next: Self) -> Self {
        match (self, next) {
            (Self::Bits(first), Self::Bits(second)) => Self::Bits(first + second),
            _ => Self::Variable,
        }
    }
}

/// A key that is ordered like a string of bits, read in 64-bit words.
///
/// It is implemented for integers, floats (in the order of `total_cmp`), `bool`, `char`, `str`,
/// `[u8]` and their owners, and for tuples of up to eight, arrays, `Reverse`, `Option`, references
/// and smart pointers of keys.
///
/// A wrong implementation gives an unspecified order or a panic, but never undefined behaviour or
/// a lost element. The easy way to a right one is to hand on to a tuple:
///
/// ```
/// # use ips_classify::{KeyWidth, RadixKey};
/// struct Date {
///     year: i16,
///     day: u16,
/// }
///
/// impl RadixKey for Date {
///     const WIDTH: KeyWidth = <(i16, u16)>::WIDTH;
///
///     fn word(&self, index: usize) -> u64 {
///         (self.year, self.day).word(index)
///     }
/// }
/// assert!(Date { year: -44, day: 74 }.word(0) < Date { year: 14, day: 1 }.word(0));
/// ```
pub trait RadixKey {
    /// The length of the key.
    const WIDTH: KeyWidth;

    /// Word `index`, which is below [`num_words`](Self::num_words). The most significant bit of the
    /// key is the top bit of word 0, and bits past its end are zero.
    fn word(&self, index: usize) -> u64;

    /// The number of words. A key of [`KeyWidth::Variable`] must override it.
    #[inline]
    fn num_words(&self) -> usize {
        const {
            match Self::WIDTH {
                KeyWidth::Bits(bits) => bits.div_ceil(64),
                KeyWidth::Variable => panic!("a key of variable width must implement `num_words`"),
            }
        }
    }

    /// The order of the words.
    #[doc(hidden)]
    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        if const { matches!(Self::WIDTH, KeyWidth::Bits(1..=64)) } {
            return self.word(0).cmp(&other.word(0));
        }
        (0..self.num_words().min(other.num_words()))
            .map(|index| self.word(index).cmp(&other.word(index)))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }

    /// Word `index` of an array of keys.
    #[doc(hidden)]
    #[inline]
    fn array_word<const N: usize>(keys: &[Self; N], index: usize) -> u64
    where
        Self: Sized,
    {
        composite::array_word(keys, index)
    }
}

/// The 64 bits of a fixed-width `key` from bit `skip` on.
#[inline(always)]
pub(crate) fn bits_from<K: RadixKey + ?Sized>(key: &K, skip: usize) -> u64 {
    let (index, shift) = (skip / 64, skip % 64);
    let high = key.word(index) << shift;
    if shift > 0 && index + 1 < key.num_words() {
        high | key.word(index + 1) >> (64 - shift)
    } else {
        high
    }
}
