//! What comparing and moving an element cost, as far as the types tell.

use crate::grain::Grain;
use ips_classify::internal::Keys;
use ips_core::internal::{
    LINE_BYTES, NO_ALLOC_LEN, SHORT_NUMBERS_LEN, Stability, is_bulky, looks_cheap, looks_indirect,
};
use ips_simd::Isa;

/// What gives the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// A comparator that captures nothing.
    Comparator,
    /// A comparator that captures something, such as a table that it reads.
    ComparatorWithState,
    /// The elements are primitive numbers.
    Number,
    /// The elements are the indices of an argsort, whose radix keys have one word.
    Index,
    /// A user's strategy, which is taken to be as fast as a radix key of one word.
    Strategy,
    /// A radix key of one word.
    Word,
    /// A radix key of a few words.
    Words,
    /// A radix key that may have many words, such as a string.
    Long,
    /// A long key that owns memory, and is built anew for each look at it.
    Built,
    /// The radix key of records whose width is known only at run time.
    RecordKey,
    /// The comparisons of such records, which are made a batch at a time.
    RecordOrder,
}

impl Key {
    /// The class of the comparator `F`.
    pub const fn of_comparator<F>() -> Self {
        if size_of::<F>() == 0 { Self::Comparator } else { Self::ComparatorWithState }
    }

    /// The class of the radix keys `K`.
    pub const fn of_radix<T, K: Keys<T>>() -> Self {
        match K::FIXED_WORDS {
            Some(..=1) => Self::Word,
            _ if !K::ARE_LONG => Self::Words,
            _ if K::ARE_BUILT => Self::Built,
            _ => Self::Long,
        }
    }
}

/// What an element is like, from the cheapest to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// It has the size of a number, so comparing it is likely to take a few instructions.
    Light,
    /// It has several fields, so comparisons tend to branch.
    Medium,
    /// It is larger than a cache line.
    Bulky,
    /// It holds a pointer, so comparisons tend to miss the cache.
    Indirect,
}

/// The cost class of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// What gives the order.
    pub key: Key,
    /// What an element is like.
    pub weight: Weight,
    /// The size of an element, at least 1.
    pub bytes: usize,
    /// The size of the value in a second slice that moves with each element.
    pub value_bytes: usize,
    /// Whether equal elements keep their order.
    pub stability: Stability,
}

impl Cost {
    /// The class of a sort of `T` by `key`.
    #[inline(always)]
    pub const fn of<T>(key: Key, stability: Stability) -> Self {
        let weight = if looks_indirect::<T>() {
            Weight::Indirect
        } else if looks_cheap::<T, ()>() {
            Weight::Light
        } else if is_bulky::<T>() {
            Weight::Bulky
        } else {
            Weight::Medium
        };
        let bytes = if size_of::<T>() == 0 { 1 } else { size_of::<T>() };
        Self { key, weight, bytes, value_bytes: 0, stability }
    }

    /// The class of a sort of records that are `width` bytes each.
    pub fn of_records(width: usize, key: Key) -> Self {
        let weight = if width > LINE_BYTES { Weight::Bulky } else { Weight::Medium };
        Self { key, weight, bytes: width, value_bytes: 0, stability: Stability::Unstable }
    }

    #[inline(always)]
    pub(crate) fn compares(self) -> bool {
        matches!(self.key, Key::Comparator | Key::ComparatorWithState | Key::RecordOrder)
    }

    /// The longest slice that is sorted on the stack, with only a glance at its runs. A stable sort gains early
    /// from a full search for runs.
    #[inline(always)]
    pub fn short_len(self) -> usize {
        match self.key {
            Key::Number if self.bytes > 1 => SHORT_NUMBERS_LEN,
            Key::Index if Isa::best().has_vectors() => NO_ALLOC_LEN / 4,
            Key::Index => NO_ALLOC_LEN / 2,
            _ if self.compares() && self.stability == Stability::Stable => NO_ALLOC_LEN / 2,
            _ => NO_ALLOC_LEN,
        }
    }

    /// How many elements are worth a thread.
    #[inline(always)]
    pub fn grain(self) -> Grain {
        match self.key {
            Key::Number => Grain::PARTITION,
            Key::Word | Key::Strategy | Key::Index => Grain::KEYS,
            Key::Words => Grain::COMPARISONS,
            Key::Long if self.weight == Weight::Indirect => Grain::COMPARISONS,
            Key::RecordOrder => Grain::COMPARISONS,
            // A comparator with state mostly reads a flag or one table. More threads would slow it down.
            _ if self.compares() && self.weight == Weight::Light => Grain::COMPARISONS,
            _ => Grain::COSTLY,
        }
    }
}
