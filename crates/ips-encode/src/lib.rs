//! Elements as bytes, for the sorts that send them to a disk or over a network.
//!
//! The bytes live only as long as one sort. They are no stored format, and may change in any release.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod compound;
mod numbers;
mod owners;

use alloc::vec::Vec;

/// A type that can be written as bytes and read back.
///
/// It is implemented for numbers, `bool`, `char`, `String`, `Box<str>`, and for tuples of up to
/// eight, arrays, vectors, boxed slices, `Option` and `Reverse` of such types. For a struct of
/// those, [`encode_fields!`] writes the implementation. Other types hand on to their parts:
///
/// ```
/// # use ips_encode::Encode;
/// #[derive(Debug, PartialEq)]
/// enum Reading {
///     Missing,
///     Value(f32),
/// }
///
/// impl Encode for Reading {
///     fn encode(&self, output: &mut Vec<u8>) {
///         match *self {
///             Self::Missing => None,
///             Self::Value(value) => Some(value),
///         }
///         .encode(output);
///     }
///     fn decode(input: &mut &[u8]) -> Option<Self> {
///         Some(Option::decode(input)?.map_or(Self::Missing, Self::Value))
///     }
/// }
/// let mut bytes = Vec::new();
/// Reading::Value(0.5).encode(&mut bytes);
/// assert_eq!(Reading::decode(&mut &bytes[..]), Some(Reading::Value(0.5)));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as bytes",
    note = "for a struct of your own, call `encode_fields!`; for another type, implement `Encode`"
)]
pub trait Encode: Sized {
    /// Appends the bytes of this value to `output`.
    fn encode(&self, output: &mut Vec<u8>);

    /// Takes the bytes of one value from the front of `input`, or returns `None` if they are not what
    /// [`encode`](Self::encode) writes.
    fn decode(input: &mut &[u8]) -> Option<Self>;

    /// The memory that this value owns beside its own size. A memory budget counts it, if the type needs
    /// to be dropped.
    #[inline]
    fn heap_bytes(&self) -> usize {
        0
    }

    /// Encodes `items` one after another. An override may be faster, and must write the same bytes.
    #[inline]
    fn encode_all(items: &[Self], output: &mut Vec<u8>) {
        items.iter().for_each(|item| item.encode(output));
    }

    /// Decodes `count` values, and appends them to `items`. An override may be faster.
    #[inline]
    fn decode_all(input: &mut &[u8], count: usize, items: &mut Vec<Self>) -> Option<()> {
        (0..count).try_for_each(|_| Self::decode(input).map(|item| items.push(item)))
    }

    /// Decodes an array.
    #[doc(hidden)]
    #[inline]
    fn decode_array<const N: usize>(input: &mut &[u8]) -> Option<[Self; N]> {
        let items = [(); N].map(|()| Self::decode(input));
        items.iter().all(Option::is_some).then(|| items.map(Option::unwrap))
    }
}

/// Implements [`Encode`] for a struct whose fields implement it. All fields must be listed.
///
/// ```
/// # use ips_encode::{Encode, encode_fields};
/// #[derive(Debug, PartialEq)]
/// struct Visit {
///     time: u64,
///     page: String,
/// }
/// encode_fields!(Visit { time, page });
///
/// struct Id(u32);
/// encode_fields!(Id { 0 });
///
/// let (visit, mut bytes) = (Visit { time: 7, page: "/".into() }, Vec::new());
/// visit.encode(&mut bytes);
/// assert_eq!(Visit::decode(&mut &bytes[..]), Some(visit));
/// ```
#[macro_export]
macro_rules! encode_fields {
    ($type:ty { $($field:tt),+ $(,)? }) => {
        impl $crate::Encode for $type {
            #[inline]
            fn encode(&self, output: &mut ::std::vec::Vec<u8>) {
                $($crate::Encode::encode(&self.$field, output);)+
            }

            #[inline]
            fn decode(input: &mut &[u8]) -> ::core::option::Option<Self> {
                ::core::option::Option::Some(Self { $($field: $crate::Encode::decode(input)?),+ })
            }

            #[inline]
            fn heap_bytes(&self) -> usize {
                0 $(+ $crate::Encode::heap_bytes(&self.$field))+
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::Encode;
    use alloc::{boxed::Box, string::String, vec, vec::Vec};
    use core::{cmp::Reverse, fmt::Debug};

    fn survives<T: Encode + Debug + PartialEq>(items: Vec<T>) {
        let mut together = Vec::new();
        let mut apart = Vec::new();
        let mut back = Vec::new();
        T::encode_all(&items, &mut together);
        items.iter().for_each(|item| item.encode(&mut apart));
        assert_eq!(together, apart);
        let mut input = &together[..];
        assert_eq!(T::decode_all(&mut input, items.len(), &mut back), Some(()));
        assert_eq!((&back, input), (&items, &[][..]));
        for len in 0..together.len() {
            assert_eq!(T::decode_all(&mut &together[..len], items.len(), &mut back), None);
        }
    }

    #[test]
    fn values_come_back_and_short_input_is_refused() {
        survives(vec![0, 1 << 100, u128::MAX]);
        survives(vec![(-1_i8, 2.5_f64, 'é', true), (7, f64::INFINITY, '\0', false)]);
        survives(vec![[7_u8; 100], [9; 100]]);
        survives(vec![[Some(Reverse(usize::MAX)), None], [None, Some(Reverse(3))]]);
        survives(vec![(String::from("día"), vec![vec![1_u16], vec![]]), Default::default()]);
        survives(vec![(Box::<str>::from("a"), Box::<[isize]>::from([-4; 200]), ())]);
    }

    #[test]
    fn bytes_that_are_no_value_are_refused() {
        assert_eq!(bool::decode(&mut &[2][..]), None);
        assert_eq!(char::decode(&mut &[0, 0xd8, 0, 0][..]), None);
        assert_eq!(String::decode(&mut &[1, 0xff][..]), None);
        assert_eq!(Vec::<u64>::decode(&mut &[0xff; 9][..]), None);
    }

    #[test]
    fn owned_memory_is_counted() {
        assert_eq!((7_u8, String::new()).heap_bytes(), 0);
        assert!([Some(vec![String::from_iter(['a'; 1000])])].heap_bytes() > 1000);
    }
}
