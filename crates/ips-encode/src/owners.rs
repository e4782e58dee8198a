//! Types that own a list on the heap. Each is written as its length and its items.

use crate::Encode;
use alloc::{boxed::Box, string::String, vec::Vec};

/// A length takes one byte, or else this one and eight more.
const LONG: u8 = u8::MAX;

#[inline]
fn encode_list<T: Encode>(items: &[T], output: &mut Vec<u8>) {
    match u8::try_from(items.len()) {
        Ok(len) if len < LONG => len.encode(output),
        _ => (LONG, items.len()).encode(output),
    }
    T::encode_all(items, output);
}

/// What common allocators take for a list: a header, and whole units of 16 bytes.
#[inline]
fn list_bytes<T: Encode>(items: &[T], capacity: usize) -> usize {
    match capacity * size_of::<T>() {
        0 => 0,
        bytes => {
            (bytes + 8).next_multiple_of(16).max(32)
                + items.iter().map(T::heap_bytes).sum::<usize>()
        }
    }
}

impl<T: Encode> Encode for Vec<T> {
    #[inline]
    fn encode(&self, output: &mut Vec<u8>) {
        encode_list(self, output);
    }

    #[inline]
    fn decode(input: &mut &[u8]) -> Option<Self> {
        let len = match u8::decode(input)? {
            LONG => usize::decode(input)?,
            len => len.into(),
        };
        // A wrong length must not ask for all memory.
        let mut items = Self::with_capacity(len.min(input.len()));
        T::decode_all(input, len, &mut items).map(|()| items)
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        list_bytes(self, self.capacity())
    }
}

impl<T: Encode> Encode for Box<[T]> {
    #[inline]
    fn encode(&self, output: &mut Vec<u8>) {
        encode_list(self, output);
    }

    #[inline]
    fn decode(input: &mut &[u8]) -> Option<Self> {
        Vec::decode(input).map(Self::from)
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        list_bytes(self, self.len())
    }
}

macro_rules! strings {
    ($($type:ty: $capacity:ident),*) => {$(
        impl Encode for $type {
            #[inline]
            fn encode(&self, output: &mut Vec<u8>) {
                encode_list(self.as_bytes(), output);
            }

            #[inline]
            fn decode(input: &mut &[u8]) -> Option<Self> {
                String::from_utf8(Vec::decode(input)?).ok().map(Self::from)
            }

            #[inline]
            fn heap_bytes(&self) -> usize {
                list_bytes(self.as_bytes(), self.$capacity())
            }
        }
    )*};
}

strings!(String: capacity, Box<str>: len);
