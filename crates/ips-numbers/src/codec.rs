//! Recognising a slice of numbers, and mapping them to unsigned integers of the same order.

use crate::unsigned::Unsigned;
use core::any::TypeId;
use core::cmp::Reverse;
use ips_core::internal::{LINE_BYTES, looks_indirect, neighbours, read_ahead_of};
use ips_simd::Isa;

/// An order-preserving bijection from the bits of a number to an unsigned integer.
#[derive(Clone, Copy, Debug)]
pub struct Codec<K> {
    /// Flipped in every key.
    pub(crate) flip: K,
    /// Flipped in keys whose top bit is set. It leaves that bit alone.
    pub(crate) flip_if_negative: K,
}

#[derive(Clone, Copy)]
enum Kind {
    Unsigned,
    Signed,
    Float,
}

impl<K: Unsigned> Codec<K> {
    /// The codec of an unsigned integer, which changes nothing.
    pub fn identity() -> Self {
        Self::new(Kind::Unsigned)
    }

    #[inline(always)]
    fn new(kind: Kind) -> Self {
        let none = K::zero();
        let sign = K::truncate(1 << (K::BITS - 1));
        let (flip, flip_if_negative) = match kind {
            Kind::Unsigned => (none, none),
            Kind::Signed => (sign, none),
            Kind::Float => (sign, !sign),
        };
        Self { flip, flip_if_negative }
    }

    /// The codec of the opposite order.
    #[inline(always)]
    pub fn reversed(self) -> Self {
        Self { flip: !self.flip, ..self }
    }

    /// Whether it changes nothing.
    #[inline(always)]
    pub fn is_identity(self) -> bool {
        self.flip.is_zero()
    }

    #[inline(always)]
    fn fold_sign(self, bits: K) -> K {
        bits ^ (bits.signed_shr(K::BITS - 1) & self.flip_if_negative)
    }

    /// The unsigned integer for the bits of a number.
    #[inline(always)]
    pub fn encode(self, bits: K) -> K {
        self.fold_sign(bits) ^ self.flip
    }

    /// The inverse of `encode`.
    #[inline(always)]
    pub fn decode(self, key: K) -> K {
        self.fold_sign(key ^ self.flip)
    }

    /// Encodes each of `v`.
    pub fn encode_all(self, isa: Isa, v: &mut [K]) {
        self.convert(isa, v, Self::encode);
    }

    /// Decodes each of `v`.
    pub fn decode_all(self, isa: Isa, v: &mut [K]) {
        self.convert(isa, v, Self::decode);
    }

    #[inline(always)]
    fn convert(self, isa: Isa, v: &mut [K], convert: impl Fn(Self, K) -> K) {
        if !self.is_identity() {
            isa.vectorize(
                #[inline(always)]
                move || {
                    for v in v.chunks_mut(8 * LINE_BYTES / size_of::<K>()) {
                        read_ahead_of(v);
                        v.iter_mut().for_each(|key| *key = convert(self, *key));
                    }
                },
            );
        }
    }

    /// How many leading numbers of `v` ascend.
    #[inline]
    pub fn ascending_len(self, isa: Isa, v: &[K]) -> usize {
        /// Most runs end within this many pairs, before vectors would pay.
        const PROBED: usize = 4;
        /// Pairs that are compared without a branch.
        const STRETCH: usize = 64;
        let falls = |&[a, b]: &[K; 2]| self.encode(b) < self.encode(a);
        if let Some(pair) = neighbours(v).take(PROBED).position(falls) {
            return pair + 1;
        }
        isa.vectorize(
            #[inline(always)]
            || {
                let any_falls = |v: &[K]| {
                    v.iter().zip(&v[1..]).fold(false, |any, (&a, &b)| any | falls(&[a, b]))
                };
                let mut start = 0;
                while v[start..].first_chunk::<{ STRETCH + 1 }>().is_some_and(|v| !any_falls(v)) {
                    start += STRETCH;
                }
                neighbours(&v[start..]).position(falls).map_or(v.len(), |pair| start + pair + 1)
            },
        )
    }

    /// Brings numbers that are sorted by their bits into their own order. Those of one sign only
    /// ever need reversing, and mostly nothing, which is cheaper than encoding and decoding.
    pub fn reorder(self, isa: Isa, v: &mut [K]) {
        let zero = K::zero();
        let sign = K::one() << (K::BITS - 1) as usize;
        let descends = |first: K| self.encode(first) > self.encode(first + K::one());
        let reverse = |v: &mut [K]| {
            isa.vectorize(
                #[inline(always)]
                || v.reverse(),
            )
        };
        let clear = v.partition_point(|&bits| bits < sign);
        let mut halves = [(clear, descends(zero)), (v.len() - clear, descends(sign))];
        if (1..v.len()).contains(&clear) && self.encode(sign) < self.encode(zero) {
            reverse(v);
            halves = [halves[1], halves[0]].map(|(len, descends)| (len, !descends));
        }
        let (front, back) = v.split_at_mut(halves[0].0);
        for (half, (_, descends)) in [front, back].into_iter().zip(halves) {
            if descends {
                reverse(half);
            }
        }
    }
}

/// The codec of the type `id`, if it is a number as wide as `K` or the `Reverse` of one.
#[inline(always)]
fn codec_of<K: Unsigned>(id: TypeId) -> Option<Codec<K>> {
    macro_rules! recognise {
        ($($kind:ident: $($type:ty),*;)*) => {$($(
            if const { size_of::<$type>() == size_of::<K>() && align_of::<$type>() >= align_of::<K>() } {
                if id == TypeId::of::<$type>() {
                    return Some(Codec::new(Kind::$kind));
                } else if id == TypeId::of::<Reverse<$type>>() {
                    return Some(Codec::new(Kind::$kind).reversed());
                }
            }
        )*)*};
    }
    recognise! {
        Unsigned: u8, u16, u32, u64, usize, bool, char;
        Signed: i8, i16, i32, i64, isize;
        Float: f32, f64;
    }
    None
}

/// `v` as the bits of numbers, with their codec, if its elements are numbers as wide as `K`. The test is gone after
/// optimisation.
///
/// Not all bit patterns are a `bool` or a `char`. So no user code may see the slice before it is a permutation of
/// the input again.
#[inline(always)]
pub fn as_numbers<T, K: Unsigned>(v: &mut [T]) -> Option<(&mut [K], Codec<K>)> {
    let codec = codec_of(typeid::of::<T>())?;
    // SAFETY: `T` is a number with the size of `K`, and at least its alignment.
    Some((unsafe { core::slice::from_raw_parts_mut(v.as_mut_ptr().cast(), v.len()) }, codec))
}

/// The width in bytes that `T` has if it is a number, or else mostly 0. Code for a width that this rules out need
/// not be compiled.
pub const fn number_bytes<T>() -> usize {
    let is_word = size_of::<T>() == align_of::<T>() || align_of::<T>() == align_of::<u64>();
    if is_word && !looks_indirect::<T>() { size_of::<T>() } else { 0 }
}

/// Whether `T` is a number.
#[inline(always)]
pub fn is_number<T>() -> bool {
    let id = typeid::of::<T>();
    codec_of::<u8>(id).is_some()
        || codec_of::<u16>(id).is_some()
        || codec_of::<u32>(id).is_some()
        || codec_of::<u64>(id).is_some()
}

/// The order-preserving word of `item`, if `T` is a number.
#[inline(always)]
pub fn number_word<T>(item: &T) -> Option<u64> {
    #[inline(always)]
    fn read<T, K: Unsigned>(item: &T) -> Option<u64> {
        let codec = codec_of::<K>(typeid::of::<T>())?;
        // SAFETY: `T` is a number with the size of `K`, and at least its alignment.
        Some(codec.encode(unsafe { *core::ptr::from_ref(item).cast() }).widen())
    }
    match const { size_of::<T>() } {
        1 => read::<T, u8>(item),
        2 => read::<T, u16>(item),
        4 => read::<T, u32>(item),
        8 => read::<T, u64>(item),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use super::*;
    use std::vec::Vec;

    #[test]
    fn reordering_sorted_bits_gives_the_order_of_the_codec() {
        let all = [0_u8, 1, 1, 126, 127, 128, 129, 200, 255, 255];
        let codecs = [Kind::Unsigned, Kind::Signed, Kind::Float].map(Codec::<u8>::new);
        for codec in codecs.into_iter().flat_map(|codec| [codec, codec.reversed()]) {
            for subset in 0..1 << all.len() {
                let chosen = all.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1);
                let mut v: Vec<_> = chosen.map(|(_, &bits)| bits).collect();
                let mut expected = v.clone();
                expected.sort_by_key(|&bits| codec.encode(bits));
                codec.reorder(Isa::best(), &mut v);
                assert_eq!(v, expected, "{codec:?}");
            }
        }
    }
}
