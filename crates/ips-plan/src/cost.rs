//! What comparing and moving an element cost, as far as the types tell.

use ips_classify::internal::Keys;
use ips_core::internal::{
    Effort, Grain, LINE_BYTES, NO_ALLOC_LEN, SHORT_NUMBERS_LEN, Stability, is_bulky, looks_cheap,
    looks_indirect,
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
            _ if self.compares() && self.weight == Weight::Light => Grain::COMPARISONS,
            _ => Grain::COSTLY,
        }
    }

    /// What sorting `len` elements from scratch takes.
    #[inline(always)]
    pub fn effort(self, len: usize) -> Effort {
        let (levels, is_stable) = (len.max(1).ilog2(), self.stability == Stability::Stable);
        let has_vectors = self.key == Key::Number && Isa::best().lanes(self.bytes.max(2)) > 1;
        let quarter_merges = match self.key {
            // A level of the quicksort costs half a merge. For the stable sort it counts as a whole one, so that
            // runs are merged wherever the standard library saves comparisons by that.
            _ if self.compares() => levels * if is_stable { 4 } else { 2 },
            // Vectors sort so fast that only about three runs are worth merging.
            Key::Number if has_vectors => 6,
            Key::Number => 12,
            // A stable step moves each element twice.
            Key::Word | Key::Words | Key::Long | Key::Built if is_stable => 26,
            _ => 18,
        };
        // Sorting by chunks takes linear time, but as much as ten levels of a quicksort, or more of a cheap one.
        let is_cheap = self.key == Key::Comparator && self.weight == Weight::Light;
        let is_indirect = self.weight == Weight::Indirect
            || matches!(self.key, Key::ComparatorWithState | Key::Long);
        Effort {
            quarter_merges,
            grain: self.grain(),
            scan_grain: match self.grain() {
                Grain::COSTLY if is_indirect => Some(Grain::COMPARISONS),
                // Pointers or several words take longer to compare than to fetch from a far core.
                _ => (is_indirect || self.weight != Weight::Light).then_some(Grain::KEYS),
            },
            sorts_chunks: self.compares() && levels >= if is_cheap { 14 } else { 10 },
            // The faster the sort, the less may be left to merge into a run.
            kept_len: if has_vectors { len - len / 8 } else { len / 3 },
        }
    }

    /// The [`Effort::quarter_merges`] of `len` elements that have about `distinct` values. It stays above four
    /// merges, because those pass over streaks of equal keys quickly too.
    pub fn quarter_merges_of(self, len: usize, distinct: usize) -> u32 {
        let all = self.effort(len).quarter_merges;
        (all * distinct.max(2).ilog2() / len.max(2).ilog2()).max(4 * 4).min(all)
    }
}
