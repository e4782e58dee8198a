//! Numbers, in little-endian order so that machines of all kinds agree.

use crate::Encode;
use alloc::vec::Vec;

macro_rules! numbers {
    ($($type:ty)*) => {$(
        impl Encode for $type {
            #[inline]
            fn encode(&self, output: &mut Vec<u8>) {
                output.extend_from_slice(&self.to_le_bytes());
            }

            #[inline]
            fn decode(input: &mut &[u8]) -> Option<Self> {
                Self::decode_array(input).map(|[number]| number)
            }

            #[inline]
            fn encode_all(items: &[Self], output: &mut Vec<u8>) {
                output.extend(items.iter().flat_map(|item| item.to_le_bytes()));
            }

            #[inline]
            fn decode_all(input: &mut &[u8], count: usize, items: &mut Vec<Self>) -> Option<()> {
                let bytes = input.split_off(..count.checked_mul(size_of::<Self>())?)?;
                items.extend(bytes.as_chunks().0.iter().map(|bytes| Self::from_le_bytes(*bytes)));
                Some(())
            }

            #[inline]
            fn decode_array<const N: usize>(input: &mut &[u8]) -> Option<[Self; N]> {
                let bytes = input.split_off(..size_of::<[Self; N]>())?.as_chunks().0;
                Some(core::array::from_fn(|index| Self::from_le_bytes(bytes[index])))
            }
        }
    )*};
}

numbers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128 f32 f64);

/// Encodes each type as a number that can hold all its values.
macro_rules! as_numbers {
    ($($type:ty as $number:ty),*) => {$(
        impl Encode for $type {
            #[inline]
            fn encode(&self, output: &mut Vec<u8>) {
                (*self as $number).encode(output);
            }

            #[inline]
            fn decode(input: &mut &[u8]) -> Option<Self> {
                <$number>::decode(input)?.try_into().ok()
            }
        }
    )*};
}

as_numbers!(usize as u64, isize as i64, char as u32);

impl Encode for bool {
    #[inline]
    fn encode(&self, output: &mut Vec<u8>) {
        output.push(u8::from(*self));
    }

    #[inline]
    fn decode(input: &mut &[u8]) -> Option<Self> {
        u8::decode(input).filter(|&byte| byte <= 1).map(|byte| byte == 1)
    }
}
