//! Types that are made of a fixed number of others.

use crate::Encode;
use alloc::vec::Vec;
use core::cmp::Reverse;

macro_rules! tuples {
    ($(($($part:ident $index:tt),*))*) => {$(
        #[allow(unused_variables)] // The empty tuple has no bytes.
        impl<$($part: Encode),*> Encode for ($($part,)*) {
            #[inline]
            fn encode(&self, output: &mut Vec<u8>) {
                $(self.$index.encode(output);)*
            }

            #[inline]
            fn decode(input: &mut &[u8]) -> Option<Self> {
                Some(($($part::decode(input)?,)*))
            }

            #[inline]
            fn heap_bytes(&self) -> usize {
                0 $(+ self.$index.heap_bytes())*
            }
        }
    )*};
}

tuples! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

impl<T: Encode, const N: usize> Encode for [T; N] {
    #[inline]
    fn encode(&self, output: &mut Vec<u8>) {
        T::encode_all(self, output);
    }

    #[inline]
    fn decode(input: &mut &[u8]) -> Option<Self> {
        T::decode_array(input)
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        self.iter().map(T::heap_bytes).sum()
    }
}

impl<T: Encode> Encode for Option<T> {
    #[inline]
    fn encode(&self, output: &mut Vec<u8>) {
        self.is_some().encode(output);
        T::encode_all(self.as_slice(), output);
    }

    #[inline]
    fn decode(input: &mut &[u8]) -> Option<Self> {
        if bool::decode(input)? { T::decode(input).map(Some) } else { Some(None) }
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        self.as_ref().map_or(0, T::heap_bytes)
    }
}

impl<T: Encode> Encode for Reverse<T> {
    #[inline]
    fn encode(&self, output: &mut Vec<u8>) {
        self.0.encode(output);
    }

    #[inline]
    fn decode(input: &mut &[u8]) -> Option<Self> {
        T::decode(input).map(Reverse)
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}
