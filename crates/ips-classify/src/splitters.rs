//! Classification by any number of owned splitters.

use crate::tree::Equality;
use alloc::vec::Vec;
use core::fmt;
use core::hint::select_unpredictable;
use ips_core::internal::{MAX_BUCKETS, Rng, check_range};
use ips_core::{Classifier, ConfigError};

/// Searches that run side by side, to hide the latency of each.
const UNROLL: usize = 8;
/// Sample keys per bucket. Bucket sizes then deviate by about 1 / sqrt(256), or 6%.
const OVERSAMPLING: usize = 256;
/// Bounds the memory of a sample for very many buckets.
const MAX_SAMPLE_LEN: usize = 1 << 22;

/// Classifies into ranges of keys, by a branchless binary search.
///
/// With `m` splitters `s`, there are `m + 1` buckets, and bucket `i` holds the keys with
/// `s[i - 1] < key <= s[i]`.
///
/// ```
/// # use {ips_classify::Splitters, ips_core::Classifier};
/// let ranges = Splitters::new(vec![10, 20])?;
/// assert_eq!([5, 10, 11, 25].map(|key| ranges.classify(&key)), [0, 0, 1, 2]);
///
/// let ranges = ranges.with_equality_buckets();
/// assert_eq!([5, 10, 11, 25].map(|key| ranges.classify(&key)), [0, 1, 2, 4]);
///
/// let rows = ranges.by_key(|row: &(i32, &str)| row.0);
/// assert_eq!(rows.classify(&(20, "name")), 3);
/// # Ok::<(), ips_classify::UnsortedSplitters>(())
/// ```
#[derive(Clone)]
pub struct Splitters<K, F = ()> {
    splitters: Vec<K>,
    equality: Equality,
    key: F,
}

impl<K: Ord> Splitters<K> {
    /// Uses the given splitters. A repeated one makes an empty bucket.
    ///
    /// # Errors
    /// If they are not in ascending order.
    pub fn new(splitters: Vec<K>) -> Result<Self, UnsortedSplitters> {
        match splitters.windows(2).position(|pair| pair[1] < pair[0]) {
            Some(before) => Err(UnsortedSplitters { index: before + 1 }),
            None => Ok(Self { splitters, equality: Equality::Without, key: () }),
        }
    }

    /// Draws splitters from `items` for `num_buckets` buckets of about the same size.
    ///
    /// Equal keys share a bucket, so a frequent key makes one large and others empty. The sample
    /// takes up to 256 keys per bucket. Without items there is a single bucket.
    ///
    /// # Errors
    /// If `num_buckets` is not from 1 to 2^20.
    pub fn sample(items: &[K], num_buckets: usize) -> Result<Self, ConfigError>
    where
        K: Clone,
    {
        let splitters = draw(items, num_buckets, K::clone)?;
        Ok(Self { splitters, equality: Equality::Without, key: () })
    }

    /// Compares the key that `key` extracts, instead of the element.
    pub fn by_key<T, F: Fn(&T) -> K>(self, key: F) -> Splitters<K, F> {
        Splitters { splitters: self.splitters, equality: self.equality, key }
    }
}

fn draw<T, K: Ord>(
    items: &[T],
    buckets: usize,
    key: impl Fn(&T) -> K,
) -> Result<Vec<K>, ConfigError> {
    check_range("num_buckets", buckets, 1..=MAX_BUCKETS)?;
    let positions = Rng::positions(items.len(), (buckets * OVERSAMPLING).min(MAX_SAMPLE_LEN));
    let mut sample: Vec<_> = positions.map(|position| (key(&items[position]), position)).collect();
    sample.sort_unstable();
    let rank = |bucket: usize| {
        (bucket as u64 * sample.len() as u64).div_ceil(buckets as u64).checked_sub(1)
    };
    Ok((1..buckets).filter_map(rank).map(|rank| key(&items[sample[rank as usize].1])).collect())
}

impl<K: Ord, F> Splitters<K, F> {
    /// Like [`Splitters::sample`], for the key that `key` extracts.
    ///
    /// # Errors
    /// As for [`Splitters::sample`].
    pub fn sample_by_key<T>(items: &[T], num_buckets: usize, key: F) -> Result<Self, ConfigError>
    where
        F: Fn(&T) -> K,
    {
        Ok(Self { splitters: draw(items, num_buckets, &key)?, equality: Equality::Without, key })
    }

    /// Gives each splitter a bucket of its own, for `2 * m + 1` in all: bucket `2 * i + 1` holds
    /// the keys equal to `s[i]`, and bucket `2 * i` those between it and the splitter before.
    #[must_use]
    pub fn with_equality_buckets(self) -> Self {
        Self { equality: Equality::With, ..self }
    }

    /// The splitters, in ascending order.
    pub fn as_slice(&self) -> &[K] {
        &self.splitters
    }

    fn buckets(&self) -> usize {
        self.equality.spread(self.splitters.len()) + 1
    }

    #[inline(always)]
    fn search<const N: usize>(&self, keys: [&K; N]) -> [usize; N] {
        let mut ranks = [0; N];
        // The number of splitters below each key is one of `candidates` values from its rank on.
        let mut candidates = self.splitters.len() + 1;
        while candidates > 1 {
            let half = candidates / 2;
            for (rank, key) in ranks.iter_mut().zip(keys) {
                // SAFETY: whatever `<` answers, `rank + candidates` is at most the length plus one.
                let splitter = unsafe { self.splitters.get_unchecked(*rank + half - 1) };
                *rank = select_unpredictable(splitter < key, *rank + half, *rank);
            }
            candidates -= half;
        }
        if self.equality == Equality::With {
            for (rank, key) in ranks.iter_mut().zip(keys) {
                *rank = 2 * *rank + usize::from(self.splitters.get(*rank) == Some(key));
            }
        }
        ranks
    }
}

/// Classifies `items` in groups with `group`, and what is left over with `classifier`.
#[inline(always)]
fn in_groups<T>(
    classifier: &impl Classifier<T>,
    items: &[T],
    buckets: &mut [usize],
    group: impl Fn(&[T; UNROLL]) -> [usize; UNROLL],
) {
    let (groups, items) = items.as_chunks();
    let (outputs, buckets) = buckets.as_chunks_mut();
    for (items, buckets) in groups.iter().zip(outputs) {
        *buckets = group(items);
    }
    for (item, bucket) in items.iter().zip(buckets) {
        *bucket = classifier.classify(item);
    }
}

impl<K: Ord> Classifier<K> for Splitters<K> {
    fn num_buckets(&self) -> usize {
        self.buckets()
    }

    fn classify(&self, item: &K) -> usize {
        self.search([item])[0]
    }

    fn classify_batch(&self, items: &[K], buckets: &mut [usize]) {
        in_groups(self, items, buckets, |group| self.search(group.each_ref()));
    }
}

impl<T, K: Ord, F: Fn(&T) -> K> Classifier<T> for Splitters<K, F> {
    fn num_buckets(&self) -> usize {
        self.buckets()
    }

    fn classify(&self, item: &T) -> usize {
        self.search([&(self.key)(item)])[0]
    }

    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        in_groups(self, items, buckets, |group| {
            self.search(group.each_ref().map(&self.key).each_ref())
        });
    }
}

impl<K: fmt::Debug, F> fmt::Debug for Splitters<K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Splitters").field("splitters", &self.splitters).finish_non_exhaustive()
    }
}

/// The splitters given to [`Splitters::new`] are not in ascending order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnsortedSplitters {
    index: usize,
}

impl UnsortedSplitters {
    /// The first splitter that is less than the one before it.
    pub fn index(&self) -> usize {
        self.index
    }
}

impl fmt::Display for UnsortedSplitters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the splitters are not sorted: splitter {} is less than the one before it",
            self.index
        )
    }
}

impl core::error::Error for UnsortedSplitters {}
