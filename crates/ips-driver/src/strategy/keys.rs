//! Where a radix sort gets the key of an element.

use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;
use ips_classify::internal::Lookup;
use ips_classify::{KeyWidth, RadixKey};
use ips_core::Scratch;
use ips_core::internal::{BATCH_LEN, NO_ALLOC_LEN, RawSlice, prefetch_pointees, read_ahead};
use ips_leaf::{PACKED_BYTES, Words};

/// The sizes of the tasks that are sorted without a step.
#[derive(Clone, Copy)]
pub(crate) struct LeafLen {
    /// What steps aim for.
    pub(crate) ideal: usize,
    /// Beyond it, another step is faster.
    pub(crate) most: usize,
    /// The same for a step that looks its buckets up in a table.
    pub(crate) most_before_table: usize,
    /// The same for a step that descends a tree.
    pub(crate) most_before_tree: usize,
}

impl LeafLen {
    /// For elements of `size` bytes that are sorted through packed entries.
    pub(crate) fn packed(size: usize, cache_bytes: usize) -> Self {
        let ideal = cache_bytes / 2 / (size + PACKED_BYTES);
        let most = cache_bytes / (PACKED_BYTES + size / 4);
        Self { ideal, most, most_before_table: most, most_before_tree: most }
    }

    /// The longest leaf that is faster than a step by `lookup`.
    pub(crate) fn most_before(self, lookup: Lookup) -> usize {
        match lookup {
            Lookup::Arithmetic => self.most,
            Lookup::Table => self.most_before_table,
            Lookup::Tree => self.most_before_tree,
        }
    }
}

/// The [`RadixKey`] of each element.
pub(crate) trait Keys<T>: Sync + Sized {
    const WIDTH: KeyWidth;

    fn word(&self, item: &T, index: usize) -> u64;
    fn num_words(&self, item: &T) -> usize;
    fn is_less(&self, a: &T, b: &T) -> bool;

    /// The number of words, if all keys have the same.
    #[inline]
    fn fixed_words() -> Option<usize> {
        match Self::WIDTH {
            KeyWidth::Bits(bits) => Some(bits.div_ceil(64)),
            KeyWidth::Variable => None,
        }
    }

    /// Word `index` of each item, in `buffer` unless they are at hand.
    #[inline]
    fn words<'a>(
        &self,
        items: &'a [T],
        index: usize,
        buffer: &'a mut [u64; BATCH_LEN],
    ) -> &'a [u64] {
        let index = known_index(Self::WIDTH, index);
        items.iter().zip(&mut *buffer).for_each(|(item, word)| *word = self.word(item, index));
        &buffer[..items.len()]
    }

    fn leaf_len(&self, cache_bytes: usize) -> LeafLen {
        /// What elements own tends to lie on a page each, and ties come back to it. The address
        /// translations of this many pages stay cached.
        const OWNED_PAGES: usize = 1024;
        let leaf = LeafLen::packed(size_of::<T>(), cache_bytes);
        let ideal = if needs_drop::<T>() { leaf.ideal.min(OWNED_PAGES) } else { leaf.ideal };
        LeafLen { ideal, ..leaf }
    }

    /// Sorts `v`, whose keys agree before word `index`, in cache. Without memory it returns `None`.
    fn sort_leaf(
        &self,
        v: &mut [T],
        index: usize,
        _cache_bytes: usize,
        scratch: Scratch<'_>,
    ) -> Option<()> {
        sort_packed::<T, ()>(self, v, None, index, scratch)
    }

    /// Sorts up to [`NO_ALLOC_LEN`] elements as a leaf, on the stack.
    fn sort_short(&self, v: &mut [T]) {
        let mut memory = [MaybeUninit::uninit(); 2 * PACKED_BYTES * NO_ALLOC_LEN];
        self.sort_leaf(v, 0, memory.len(), Scratch::new(&mut memory))
            .expect("sized for the longest slice");
    }
}

/// [`Keys::sort_leaf`] through packed entries. The `values`, if any, move along.
pub(crate) fn sort_packed<T, V>(
    keys: &impl Keys<T>,
    v: &mut [T],
    values: Option<&mut [V]>,
    index: usize,
    scratch: Scratch<'_>,
) -> Option<()> {
    let slice = RawSlice::new(v);
    let rows = values.map_or(slice, |values| slice.with_values(RawSlice::new(values)));
    // SAFETY: the elements are borrowed exclusively, and read only through the words.
    unsafe {
        ips_leaf::sort_by_words(rows, &KeysOf { keys, slice, element: PhantomData }, index, scratch)
    }
}

/// Tells the compiler that a key of one word has no other.
#[inline(always)]
fn known_index(width: KeyWidth, index: usize) -> usize {
    if matches!(width, KeyWidth::Bits(..=64)) { 0 } else { index }
}

/// Made only for `sort_by_words`, which moves no element during a call of these methods.
struct KeysOf<'a, T, K> {
    keys: &'a K,
    slice: RawSlice,
    element: PhantomData<&'a T>,
}

impl<T, K> KeysOf<'_, T, K> {
    #[inline(always)]
    fn elements(&self) -> &[T] {
        // SAFETY: the slice holds live elements of type `T` whenever a method is called.
        unsafe { core::slice::from_raw_parts(self.slice.at(0).cast(), self.slice.len()) }
    }
}

impl<T, K: Keys<T>> Words for KeysOf<'_, T, K> {
    fn read(&self, index: usize, entries: &[u64], mask: u64, words: &mut [u64]) {
        /// About as many misses as a core has under way at once.
        const POINTEES_AHEAD: usize = 16;
        let (v, index) = (self.elements(), known_index(K::WIDTH, index));
        let item = |entry: &u64| &v[(entry & mask) as usize];
        let fetch = |entry: &u64| prefetch_pointees(core::slice::from_ref(item(entry)));
        let mut ahead = entries.iter();
        if const { needs_drop::<T>() } {
            ahead.by_ref().take(POINTEES_AHEAD).for_each(fetch);
        }
        for (entry, word) in entries.iter().zip(words) {
            if const { needs_drop::<T>() } {
                ahead.next().into_iter().for_each(fetch);
            }
            let item = item(entry);
            // The first pass goes through the elements in order, and finds them outside the cache.
            read_ahead(item);
            *word = self.keys.word(item, index);
        }
    }

    fn fixed_words(&self) -> Option<usize> {
        K::fixed_words()
    }

    fn num_words(&self, position: usize) -> usize {
        K::fixed_words().unwrap_or_else(|| self.keys.num_words(&self.elements()[position]))
    }

    fn first_difference(&self, a: usize, b: usize, indices: Range<usize>) -> usize {
        let (a, b, end) = (&self.elements()[a], &self.elements()[b], indices.end);
        indices
            .into_iter()
            .find(|&index| self.keys.word(a, index) != self.keys.word(b, index))
            .unwrap_or(end)
    }

    fn is_less(&self, a: usize, b: usize) -> bool {
        self.keys.is_less(&self.elements()[a], &self.elements()[b])
    }
}

/// A key that a function makes.
pub(crate) struct ByKey<F>(pub(crate) F);

/// A key that a function borrows from the element.
pub(crate) struct ByRef<F, K: ?Sized>(F, PhantomData<fn(&K)>);

impl<F, K: ?Sized> ByRef<F, K> {
    pub(crate) fn new<T>(key: F) -> Self
    where
        F: Fn(&T) -> &K,
    {
        Self(key, PhantomData)
    }
}

macro_rules! keys_from_function {
    () => {
        const WIDTH: KeyWidth = K::WIDTH;

        #[inline(always)]
        fn word(&self, item: &T, index: usize) -> u64 {
            self.0(item).word(index)
        }

        #[inline(always)]
        fn num_words(&self, item: &T) -> usize {
            self.0(item).num_words()
        }

        #[inline(always)]
        fn is_less(&self, a: &T, b: &T) -> bool {
            self.0(a).cmp_words(&self.0(b)).is_lt()
        }
    };
}

impl<T, K: RadixKey, F: Fn(&T) -> K + Sync> Keys<T> for ByKey<F> {
    keys_from_function!();
}

impl<T, K: RadixKey + ?Sized, F: Fn(&T) -> &K + Sync> Keys<T> for ByRef<F, K> {
    keys_from_function!();
}
