//! The keys of a slice by position, with their type erased.

/// Where a key first differs from a reference key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// It is less, and this is the first word that differs.
    Less(usize),
    /// It does not differ.
    Equal,
    /// It is greater, and this is the first word that differs.
    Greater(usize),
}

/// The radix keys of a slice. An *entry* names the element at position `entry & mask`.
pub trait Words {
    /// The number of words, if it is the same for all keys.
    fn fixed_words(&self) -> Option<usize>;
    /// The number of words of one key.
    fn num_words(&self, position: usize) -> usize;
    /// Writes word `index` of the key of each entry.
    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]);
    /// Tells `note` how the key of each entry differs from the one at `reference`. They all agree
    /// before word `index`. It is asked only for keys that are [`long`](Self::are_long).
    fn compare(
        &self,
        reference: usize,
        index: usize,
        entries: &[u64],
        mask: u64,
        note: &mut dyn FnMut(Difference),
    );
    /// The order of two keys.
    fn is_less(&self, a: usize, b: usize) -> bool;

    /// Whether the keys may have so many words that reading them one at a time is too slow.
    fn are_long(&self) -> bool {
        self.fixed_words().is_none_or(|words| words > MAX_SHORT_WORDS)
    }
}

/// Keys of up to this many words are always read one word at a time. That takes fewer passes than a
/// comparison sort has levels, even if each word splits off nothing.
pub const MAX_SHORT_WORDS: usize = 4;
