//! Keys as strings of 64-bit words.

mod borrowing;
mod bytes;
mod composite;
pub mod derive;
mod foreign;
mod list;
mod nan_last;
#[cfg(feature = "std")]
mod path;
mod primitive;
mod standard;

pub use borrowing::{Composite, KeyFamily, KeyPart, composite};
pub use bytes::{common_prefix_len, padded_word};
pub use nan_last::{NanLast, nan_last};

use core::cmp::Ordering;
use core::marker::PhantomData;

/// Proof that any bits make a `K`, which owns nothing. No other crate can make one.
pub struct Plain<K: ?Sized>(PhantomData<fn(&K) -> &K>);

impl<K: ?Sized> Plain<K> {
    const fn only_if(is_plain: bool) -> Option<Self> {
        if is_plain { Some(Self(PhantomData)) } else { None }
    }
}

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
/// | kind | keys |
/// |---|---|
/// | numbers | integers, `bool`, `char`, `NonZero`, `Wrapping` and `Saturating`; floats, in the order of `total_cmp` |
/// | text | `str`, `CStr`, `OsStr`, `Path`, and their owners |
/// | other values | `Duration`, `SystemTime`, `Ordering`, and IP and socket addresses |
/// | made of keys | tuples of up to eight, arrays, slices, `Vec`, `Option`, `Reverse`, references and smart pointers |
/// | behind features | the types of `uuid`, `ordered-float`, `half` and `chrono` |
///
/// Where one of these has `Ord`, the order is that of `Ord`. The feature `derive` of `ips2ra` derives the
/// trait for your own types.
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
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a radix key",
    label = "a radix sort cannot read the bits of this",
    note = "for a type of your own, add `#[derive(ips2ra::RadixKey)]`, which needs the feature `derive`",
    note = "or call a `_by_key` function, and return the fields that matter as a tuple",
    note = "or use `ips4o`, which sorts by `Ord` or by any comparator"
)]
pub trait RadixKey {
    /// The length of the key.
    const WIDTH: KeyWidth;

    /// Whether finding a word takes a scan over the parts before it. Such keys are compared instead.
    #[doc(hidden)]
    const IS_SCANNED: bool = false;

    /// Only numbers have this, and tuples and arrays of them. If the key has one word, `from_word` undoes `word`.
    #[doc(hidden)]
    const PLAIN: Option<Plain<Self>> = None;

    /// The plain key whose bits are at the top of `word`.
    #[doc(hidden)]
    fn from_word(_word: u64) -> Self
    where
        Self: Sized,
    {
        unreachable!("this key is not plain")
    }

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

    /// Compares two keys by their words, which is the order that the sorts give them.
    ///
    /// An override may find that order faster, and must not change it.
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

    /// The first word from `start` on in which two keys differ and their order, or `None` if they are equal. They
    /// agree in the words before `start`.
    #[doc(hidden)]
    #[inline]
    fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
        by_words(self, other, start)
    }

    /// The order of two arrays of keys.
    #[doc(hidden)]
    #[inline]
    fn cmp_arrays<const N: usize>(a: &[Self; N], b: &[Self; N]) -> Ordering
    where
        Self: Sized,
    {
        a.iter()
            .zip(b)
            .map(|(a, b)| a.cmp_words(b))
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

    /// Word `index` of a slice of keys.
    #[doc(hidden)]
    #[inline]
    fn slice_word(keys: &[Self], index: usize) -> u64
    where
        Self: Sized,
    {
        list::slice_word(keys, index)
    }

    /// The number of words of a slice of keys.
    #[doc(hidden)]
    #[inline]
    fn slice_num_words(keys: &[Self]) -> usize
    where
        Self: Sized,
    {
        list::slice_num_words(keys)
    }

    /// The order of two slices of keys.
    #[doc(hidden)]
    #[inline]
    fn cmp_slices(a: &[Self], b: &[Self]) -> Ordering
    where
        Self: Sized,
    {
        list::cmp_slices(a, b)
    }

    /// The first differing word of two slices of keys.
    #[doc(hidden)]
    #[inline]
    fn slice_difference(a: &[Self], b: &[Self], start: usize) -> Option<(usize, Ordering)>
    where
        Self: Sized,
    {
        list::slice_difference(a, b, start)
    }
}

/// [`RadixKey::first_differing_word`], by reading one word after another.
#[inline]
fn by_words<K: RadixKey + ?Sized>(a: &K, b: &K, start: usize) -> Option<(usize, Ordering)> {
    let indices = start..a.num_words().min(b.num_words());
    indices.map(|index| (index, a.word(index).cmp(&b.word(index)))).find(|(_, order)| order.is_ne())
}

/// Makes keys of types that order as another key does. `by Ord` compares them directly, for those whose
/// key takes long to make.
macro_rules! keys_as {
    ($($(<$parameter:ident>)? for $type:ty as $key:ty = |$value:ident| $make:expr $(, by $order:ident)?;)*) => {$(
        impl$(<$parameter: RadixKey>)? RadixKey for $type {
            const WIDTH: KeyWidth = <$key>::WIDTH;
            const IS_SCANNED: bool = <$key>::IS_SCANNED;

            #[inline(always)]
            fn word(&self, index: usize) -> u64 {
                <$key>::word(&{ let $value = self; $make }, index)
            }

            #[inline]
            fn num_words(&self) -> usize {
                <$key>::num_words(&{ let $value = self; $make })
            }

            #[inline]
            #[allow(unreachable_code)]
            fn cmp_words(&self, other: &Self) -> Ordering {
                $(return $order::cmp(self, other);)?
                <$key>::cmp_words(&{ let $value = self; $make }, &{ let $value = other; $make })
            }

            #[inline]
            fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
                <$key>::first_differing_word(&{ let $value = self; $make }, &{ let $value = other; $make }, start)
            }
        }
    )*};
}
use keys_as;

/// The 64 bits of a fixed-width `key` from bit `skip` on.
#[inline(always)]
pub(crate) fn bits_from<K: RadixKey + ?Sized>(key: &K, skip: usize) -> u64 {
    let index = skip / 64;
    let shift = skip % 64;
    let high = key.word(index) << shift;
    if shift > 0 && index + 1 < key.num_words() {
        high | key.word(index + 1) >> (64 - shift)
    } else {
        high
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::String, vec::Vec};
    use core::cmp::Reverse;

    fn check<K: RadixKey + Ord>(keys: &[K]) {
        for (a, b) in keys.iter().flat_map(|a| keys.iter().map(move |b| (a, b))) {
            let expected = by_words(a, b, 0);
            assert_eq!((a.cmp_words(b), expected.is_none()), (a.cmp(b), a == b));
            let last = expected.map_or(a.num_words(), |(index, _)| index);
            for start in [0, last / 2, last] {
                assert_eq!(a.first_differing_word(b, start), expected);
            }
        }
    }

    #[test]
    fn the_fast_search_for_a_difference_agrees_with_the_words() {
        let lengths = [0, 1, 6, 7, 8, 14, 15, 16, 17, 31, 255, 256, 259, 1100];
        let endings = |len| {
            ["", "\0", "b", "\0\0\0\0\0\0\0\0\0c"].map(|end| format!("{}{end}", "a".repeat(len)))
        };
        let strings: Vec<String> = lengths.into_iter().flat_map(endings).collect();
        check(&strings);
        let few = || strings.iter().step_by(9);
        let pairs = || few().flat_map(|a| few().map(move |b| [a, b]));
        check(&pairs().collect::<Vec<_>>());
        let composite = |[a, b]: [_; 2]| {
            (Reverse(a), 7_u8, Some(b).filter(|b: &&String| b.len() > 1), [[9_u8; 9]; 2])
        };
        check(&pairs().map(composite).collect::<Vec<_>>());
    }
}
