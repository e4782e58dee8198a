//! Where a radix sort gets the key of an element.

use crate::key::{Composite, KeyFamily, KeyWidth, RadixKey};
use core::marker::PhantomData;
use ips_core::internal::BATCH_LEN;

/// Keys of up to this many words are *short*, and are always read one word at a time. That takes fewer passes than
/// a comparison sort has levels, even if each word splits off nothing.
pub const MAX_SHORT_WORDS: usize = 4;

/// The [`RadixKey`] of each element.
pub trait Keys<T>: Sync + Sized {
    /// The type of a key that may borrow for `'a`.
    type Key<'a>: RadixKey + ?Sized
    where
        T: 'a;

    /// The width of the keys.
    const WIDTH: KeyWidth;

    /// Whether their words are so hard to get at that they are better compared.
    const ARE_SCANNED: bool;

    /// The number of words, if all keys have the same.
    const FIXED_WORDS: Option<usize> = match Self::WIDTH {
        KeyWidth::Bits(bits) => Some(bits.div_ceil(64)),
        KeyWidth::Variable => None,
    };

    /// Whether the keys may have too many words to read them one at a time.
    const ARE_LONG: bool = !matches!(Self::FIXED_WORDS, Some(..=MAX_SHORT_WORDS));

    /// Whether each call builds a key that owns memory, which is costly.
    const ARE_BUILT: bool = false;

    /// Lends the key of `item` to `read`. Each call may have to build the key, so a caller does all
    /// that it needs in one.
    fn with_key<'a, R>(&self, item: &'a T, read: impl FnOnce(&Self::Key<'a>) -> R) -> R;

    /// Word `index` of the key of `item`.
    #[inline(always)]
    fn word(&self, item: &T, index: usize) -> u64 {
        // This tells the compiler that a key of one word has no other.
        let index = if const { matches!(Self::FIXED_WORDS, Some(..=1)) } { 0 } else { index };
        self.with_key(
            item,
            #[inline(always)]
            |key| key.word(index),
        )
    }

    /// The order of the keys.
    #[inline(always)]
    fn is_less<'a>(&self, a: &'a T, b: &'a T) -> bool {
        self.with_key(
            a,
            #[inline(always)]
            |a| {
                self.with_key(
                    b,
                    #[inline(always)]
                    |b| a.cmp_words(b).is_lt(),
                )
            },
        )
    }

    /// Word `index` of each item. They are written to `buffer`, unless the items are their words.
    #[inline]
    fn words<'a>(
        &self,
        items: &'a [T],
        index: usize,
        buffer: &'a mut [u64; BATCH_LEN],
    ) -> &'a [u64] {
        items.iter().zip(&mut *buffer).for_each(|(item, word)| *word = self.word(item, index));
        &buffer[..items.len()]
    }
}

/// A key that a function makes.
pub struct ByKey<F>(pub F);

impl<T, K: RadixKey, F: Fn(&T) -> K + Sync> Keys<T> for ByKey<F> {
    type Key<'a>
        = K
    where
        T: 'a;
    const WIDTH: KeyWidth = K::WIDTH;
    const ARE_SCANNED: bool = K::IS_SCANNED;
    const ARE_BUILT: bool = core::mem::needs_drop::<K>();

    #[inline(always)]
    fn with_key<'a, R>(&self, item: &'a T, read: impl FnOnce(&Self::Key<'a>) -> R) -> R {
        read(&self.0(item))
    }
}

/// A key that a function borrows from the element.
pub struct ByRef<F, K: ?Sized>(F, PhantomData<fn(&K)>);

impl<F, K: ?Sized> ByRef<F, K> {
    /// The keys that `key` borrows.
    pub fn new<T>(key: F) -> Self
    where
        F: Fn(&T) -> &K,
    {
        Self(key, PhantomData)
    }
}

impl<T, K: RadixKey + ?Sized, F: Fn(&T) -> &K + Sync> Keys<T> for ByRef<F, K> {
    type Key<'a>
        = K
    where
        T: 'a;
    const WIDTH: KeyWidth = K::WIDTH;
    const ARE_SCANNED: bool = K::IS_SCANNED;

    #[inline(always)]
    fn with_key<'a, R>(&self, item: &'a T, read: impl FnOnce(&Self::Key<'a>) -> R) -> R {
        read(self.0(item))
    }
}

/// A key that a function makes of parts that it borrows from the element.
pub struct ByParts<F, K>(F, PhantomData<fn(&K)>);

impl<F, K: KeyFamily> ByParts<F, K> {
    /// The keys that `key` makes.
    pub fn new<T>(key: F) -> Self
    where
        F: Fn(&T) -> Composite<'_, K>,
    {
        Self(key, PhantomData)
    }
}

impl<T, K: KeyFamily, F: Fn(&T) -> Composite<'_, K> + Sync> Keys<T> for ByParts<F, K> {
    type Key<'a>
        = Composite<'a, K>
    where
        T: 'a;
    const WIDTH: KeyWidth = Composite::<K>::WIDTH;
    const ARE_SCANNED: bool = Composite::<K>::IS_SCANNED;
    const ARE_BUILT: bool = core::mem::needs_drop::<Composite<'_, K>>();

    #[inline(always)]
    fn with_key<'a, R>(&self, item: &'a T, read: impl FnOnce(&Self::Key<'a>) -> R) -> R {
        read(&self.0(item))
    }
}
