//! Numbers as keys.

use super::{KeyWidth, Plain, RadixKey, bytes};
use core::cmp::Ordering;
use num_traits::{AsPrimitive, PrimInt};

/// Flipping the bits of the minimum makes signed integers order as unsigned ones.
#[inline(always)]
fn integer_word<I: PrimInt + AsPrimitive<u64>>(value: I, index: usize) -> u64 {
    let value = value ^ I::min_value();
    let bits = 8 * size_of::<I>();
    match bits {
        ..=64 => value.as_() << 64_usize.saturating_sub(bits),
        _ if index == 0 => value.unsigned_shr(64).as_(),
        _ => value.as_(),
    }
}

/// The integer at the top of `word`.
#[inline(always)]
fn integer_of<I: PrimInt + 'static>(word: u64) -> I
where
    u64: AsPrimitive<I>,
{
    (word >> 64_usize.saturating_sub(8 * size_of::<I>())).as_() ^ I::min_value()
}

macro_rules! primitive_keys {
    ($($type:ty: $bits:expr, $compare:ident, |$value:ident, $index:pat_param| $word:expr $(, $from_word:expr)?;)*) => {$(
        impl RadixKey for $type {
            const WIDTH: KeyWidth = KeyWidth::Bits($bits);
            $(
                const PLAIN: Option<Plain<Self>> = Plain::only_if($bits <= 64);

                #[inline(always)]
                fn from_word(word: u64) -> Self {
                    $from_word(word)
                }
            )?

            #[inline(always)]
            fn word(&self, $index: usize) -> u64 {
                let $value = *self;
                $word
            }

            #[inline(always)]
            fn cmp_words(&self, other: &Self) -> Ordering {
                <$type>::$compare(self, other)
            }
        }
    )*};
    ($($integer:ty),*) => {
        primitive_keys!($($integer: <$integer>::BITS as usize, cmp, |value, index| integer_word(value, index), integer_of::<$integer>;)*);
    };
}

primitive_keys!(u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
primitive_keys! {
    bool: 1, cmp, |value, _| u64::from(value) << 63;
    char: 21, cmp, |value, _| u64::from(value) << 43;
    f32: 32, total_cmp, |value, _| float_word(u64::from(value.to_bits()) << 32) >> 32 << 32, |word| f32::from_bits((float_bits(word) >> 32) as u32);
    f64: 64, total_cmp, |value, _| float_word(value.to_bits()), |word| f64::from_bits(float_bits(word));
}

/// A negative float has all its bits flipped, a positive one its sign.
#[inline(always)]
fn float_word(bits: u64) -> u64 {
    bits ^ ((bits.cast_signed() >> 63).cast_unsigned() | 1 << 63)
}

/// The inverse of [`float_word`].
#[inline(always)]
fn float_bits(word: u64) -> u64 {
    word ^ (((!word).cast_signed() >> 63).cast_unsigned() | 1 << 63)
}

impl RadixKey for u8 {
    const WIDTH: KeyWidth = KeyWidth::Bits(8);
    const PLAIN: Option<Plain<Self>> = Plain::only_if(true);

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        integer_of(word)
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        integer_word(*self, index)
    }

    #[inline(always)]
    fn array_word<const N: usize>(bytes: &[u8; N], index: usize) -> u64 {
        bytes::padded_word(bytes, 8 * index)
    }

    #[inline(always)]
    fn cmp_arrays<const N: usize>(a: &[u8; N], b: &[u8; N]) -> Ordering {
        // The first word decides most comparisons without a call of `memcmp`.
        Self::array_word(a, 0).cmp(&Self::array_word(b, 0)).then_with(|| a.cmp(b))
    }

    #[inline]
    fn slice_word(bytes: &[u8], index: usize) -> u64 {
        bytes::word(bytes, index)
    }

    #[inline]
    fn slice_num_words(bytes: &[u8]) -> usize {
        bytes::num_words(bytes)
    }

    #[inline]
    fn cmp_slices(a: &[u8], b: &[u8]) -> Ordering {
        a.cmp(b)
    }

    #[inline]
    fn slice_difference(a: &[u8], b: &[u8], start: usize) -> Option<(usize, Ordering)> {
        bytes::first_differing_word(a, b, start)
    }
}
