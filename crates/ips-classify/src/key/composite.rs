//! Keys made of other keys.
//!
//! Fields of fixed width are packed bit by bit. If any field has a variable width, each starts a
//! new word instead.

use super::{KeyWidth, Plain, RadixKey, bits_from, by_words};
use alloc::borrow::{Cow, ToOwned};
use alloc::{boxed::Box, rc::Rc};
use core::cmp::{Ordering, Reverse};

/// Collects one word of the key `Whole` from its fields, which are fed in order.
struct WordOf<Whole: ?Sized> {
    index: usize,
    /// Bits so far if the fields are packed, and words otherwise.
    offset: usize,
    word: u64,
    whole: core::marker::PhantomData<Whole>,
}

impl<Whole: RadixKey + ?Sized> WordOf<Whole> {
    #[inline(always)]
    fn new(index: usize, offset: usize) -> Self {
        Self { index, offset, word: 0, whole: core::marker::PhantomData }
    }

    #[inline(always)]
    fn field<K: RadixKey>(mut self, key: &K) -> Self {
        let start = self.offset;
        if let (KeyWidth::Bits(_), KeyWidth::Bits(bits)) = (Whole::WIDTH, K::WIDTH) {
            self.offset += bits;
            let first = 64 * self.index;
            if start.max(first) < self.offset.min(first + 64) {
                self.word |= if start >= first {
                    key.word(0) >> (start - first)
                } else {
                    bits_from(key, first - start)
                };
            }
        } else {
            self.offset += key.num_words();
            if (start..self.offset).contains(&self.index) {
                self.word = key.word(self.index - start);
            }
        }
        self
    }
}

/// The words of a composite of `width`, whose fields have `words` if they are not packed.
#[inline(always)]
fn num_words(width: KeyWidth, words: impl FnOnce() -> usize) -> usize {
    match width {
        KeyWidth::Bits(bits) => bits.div_ceil(64),
        KeyWidth::Variable => words(),
    }
}

/// Looks for the first differing word in a field that starts at word `offset` of its composite, and
/// moves `offset` past the field.
#[inline(always)]
fn difference_in_field<K: RadixKey>(
    a: &K,
    b: &K,
    start: usize,
    offset: &mut usize,
) -> Option<(usize, Ordering)> {
    let first = core::mem::replace(offset, *offset + a.num_words());
    if *offset <= start {
        return None;
    }
    a.first_differing_word(b, start.saturating_sub(first))
        .map(|(index, order)| (first + index, order))
}

/// Takes a plain field from the top of `word`.
#[inline(always)]
fn take_field<K: RadixKey>(word: &mut u64) -> K {
    let field = K::from_word(*word);
    if let KeyWidth::Bits(bits) = K::WIDTH {
        *word = word.unbounded_shl(bits as u32);
    }
    field
}

macro_rules! tuple_keys {
    ($(($($type:ident $field:tt),+))*) => {$(
        impl<$($type: RadixKey),+> RadixKey for ($($type,)+) {
            const WIDTH: KeyWidth = KeyWidth::Bits(0)$(.then($type::WIDTH))+;
            const IS_SCANNED: bool = false $(|| $type::IS_SCANNED)+;
            const PLAIN: Option<Plain<Self>> = Plain::only_if(true $(&& $type::PLAIN.is_some())+);

            #[inline(always)]
            fn from_word(mut word: u64) -> Self {
                ($(take_field::<$type>(&mut word),)+)
            }

            #[inline(always)]
            fn word(&self, index: usize) -> u64 {
                WordOf::<Self>::new(index, 0)$(.field(&self.$field))+.word
            }

            #[inline]
            fn num_words(&self) -> usize {
                num_words(Self::WIDTH, || 0 $(+ self.$field.num_words())+)
            }

            #[inline]
            fn cmp_words(&self, other: &Self) -> Ordering {
                if const { matches!(Self::WIDTH, KeyWidth::Bits(1..=64)) } {
                    return self.word(0).cmp(&other.word(0));
                }
                Ordering::Equal$(.then_with(|| self.$field.cmp_words(&other.$field)))+
            }

            #[inline]
            fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
                if const { matches!(Self::WIDTH, KeyWidth::Bits(_)) } {
                    return by_words(self, other, start);
                }
                let mut offset = 0;
                None$(.or_else(|| difference_in_field(&self.$field, &other.$field, start, &mut offset)))+
            }
        }
    )*};
}
tuple_keys! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

impl RadixKey for () {
    const WIDTH: KeyWidth = KeyWidth::Bits(0);

    fn word(&self, _: usize) -> u64 {
        0
    }
}

/// With more fields of variable width, finding a word costs more than the comparisons that it saves.
const MAX_VISITED_FIELDS: usize = 8;

#[inline(always)]
pub(super) fn array_word<K: RadixKey, const N: usize>(keys: &[K; N], index: usize) -> u64 {
    // Only the fields that overlap the word are visited.
    let (fields, offset) = match K::WIDTH {
        KeyWidth::Bits(64) => return keys[index].word(0),
        KeyWidth::Bits(bits @ 1..) => {
            let first = 64 * index / bits;
            (first..(64 * index + 64).div_ceil(bits).min(N), first * bits)
        }
        KeyWidth::Bits(0) => return 0,
        KeyWidth::Variable => {
            let mut rest = index;
            let holds_word =
                |key: &&K| rest.checked_sub(key.num_words()).map(|later| rest = later).is_none();
            return keys.iter().find(holds_word).map_or(0, |key| key.word(rest));
        }
    };
    keys[fields].iter().fold(WordOf::<[K; N]>::new(index, offset), WordOf::field).word
}

impl<K: RadixKey, const N: usize> RadixKey for [K; N] {
    const WIDTH: KeyWidth = match K::WIDTH {
        KeyWidth::Bits(bits) => KeyWidth::Bits(N * bits),
        KeyWidth::Variable if N == 0 => KeyWidth::Bits(0),
        KeyWidth::Variable => KeyWidth::Variable,
    };
    const IS_SCANNED: bool =
        K::IS_SCANNED || (matches!(K::WIDTH, KeyWidth::Variable) && N > MAX_VISITED_FIELDS);
    const PLAIN: Option<Plain<Self>> = Plain::only_if(K::PLAIN.is_some());

    #[inline(always)]
    fn from_word(mut word: u64) -> Self {
        core::array::from_fn(|_| take_field(&mut word))
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        K::array_word(self, index)
    }

    #[inline]
    fn num_words(&self) -> usize {
        num_words(Self::WIDTH, || self.iter().map(K::num_words).sum())
    }

    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        if const { matches!(Self::WIDTH, KeyWidth::Bits(1..=64)) } {
            return self.word(0).cmp(&other.word(0));
        }
        K::cmp_arrays(self, other)
    }

    #[inline]
    fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
        if const { matches!(Self::WIDTH, KeyWidth::Bits(_)) } {
            return by_words(self, other, start);
        }
        let mut offset = 0;
        self.iter().zip(other).find_map(|(a, b)| difference_in_field(a, b, start, &mut offset))
    }
}

impl<K: RadixKey> RadixKey for Option<K> {
    const WIDTH: KeyWidth = bool::WIDTH.then(K::WIDTH);
    const IS_SCANNED: bool = K::IS_SCANNED;

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        self.as_ref().map_or(0, |key| (true, key).word(index))
    }

    #[inline]
    fn num_words(&self) -> usize {
        num_words(Self::WIDTH, || 1 + self.as_ref().map_or(0, K::num_words))
    }

    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Some(a), Some(b)) => a.cmp_words(b),
            _ => self.is_some().cmp(&other.is_some()),
        }
    }

    #[inline]
    fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
        match (self, other) {
            (Some(a), Some(b)) => (true, a).first_differing_word(&(true, b), start),
            _ => (self.is_some() != other.is_some())
                .then(|| (0, self.is_some().cmp(&other.is_some()))),
        }
    }
}

impl<K: RadixKey> RadixKey for Reverse<K> {
    const WIDTH: KeyWidth = K::WIDTH;
    const IS_SCANNED: bool = K::IS_SCANNED;
    const PLAIN: Option<Plain<Self>> = Plain::only_if(K::PLAIN.is_some());

    #[inline(always)]
    fn from_word(word: u64) -> Self {
        Self(K::from_word(!word))
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        let past_end = match K::WIDTH {
            KeyWidth::Bits(bits) if index == bits / 64 => u64::MAX >> (bits % 64),
            _ => 0,
        };
        !(self.0.word(index) | past_end)
    }

    #[inline]
    fn num_words(&self) -> usize {
        self.0.num_words()
    }

    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        other.0.cmp_words(&self.0)
    }

    #[inline]
    fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
        other.0.first_differing_word(&self.0, start)
    }
}

macro_rules! pointer_keys {
    ($($pointer:ty $(: $bound:ident)?),*) => {$(
        impl<K: RadixKey + ?Sized $(+ $bound)?> RadixKey for $pointer {
            const WIDTH: KeyWidth = K::WIDTH;
            const IS_SCANNED: bool = K::IS_SCANNED;

            #[inline(always)]
            fn word(&self, index: usize) -> u64 {
                K::word(self, index)
            }

            #[inline]
            fn num_words(&self) -> usize {
                K::num_words(self)
            }

            #[inline]
            fn cmp_words(&self, other: &Self) -> Ordering {
                K::cmp_words(self, other)
            }

            #[inline]
            fn first_differing_word(&self, other: &Self, start: usize) -> Option<(usize, Ordering)> {
                K::first_differing_word(self, other, start)
            }
        }
    )*};
}
pointer_keys!(&K, &mut K, Box<K>, Rc<K>, Cow<'_, K>: ToOwned);
#[cfg(target_has_atomic = "ptr")]
pointer_keys!(alloc::sync::Arc<K>);
