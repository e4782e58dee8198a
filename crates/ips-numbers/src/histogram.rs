//! The [`Histogram`], through which all counting sorts count.

use crate::unsigned::Unsigned;
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{Attempt, BATCH_LEN, LINE_BYTES, OutOfScratch, read_ahead_of};
use ips_simd::Isa;

/// The least and the greatest of `rank(key)`.
#[inline(always)]
pub fn key_range<K: Unsigned>(isa: Isa, keys: &[K], rank: impl Fn(K) -> K) -> (K, K) {
    isa.vectorize(
        #[inline(always)]
        || {
            let mut low = K::max_value();
            let mut high = K::zero();
            for keys in keys.chunks(BATCH_LEN) {
                read_ahead_of(keys);
                for &key in keys {
                    low = low.min(rank(key));
                    high = high.max(rank(key));
                }
            }
            (low, high)
        },
    )
}

/// Sorts `keys`, which lie from `low` to `high`, with a counter for each value. It declines if that takes over twice as
/// many counters as there are keys, or more than `scratch` holds.
#[inline(never)]
pub(crate) fn sort_by_counting<K: Unsigned>(
    isa: Isa,
    keys: &mut [K],
    (low, high): (K, K),
    mut scratch: Scratch<'_>,
) -> Attempt {
    let range = (high - low).widen();
    if range / 2 >= keys.len() as u64 || u32::try_from(keys.len()).is_err() {
        return Attempt::Declined;
    }
    let Ok(mut histogram) = Histogram::<u32>::new(range as usize + 1, &mut scratch) else {
        return Attempt::Declined;
    };
    histogram.count(keys, |key| (key - low).widen() as usize);
    isa.vectorize(
        #[inline(always)]
        || histogram.write(0, keys, |bucket| low + K::truncate(bucket as u64)),
    );
    Attempt::Done
}

/// How many keys each bucket has. `C` must be wide enough for the number of keys.
pub struct Histogram<'a, C>(&'a mut [C]);

impl<'a, C: Unsigned> Histogram<'a, C> {
    /// A histogram of empty buckets.
    #[inline]
    pub fn new(buckets: usize, scratch: &mut Scratch<'a>) -> Result<Self, OutOfScratch> {
        scratch.take_with(buckets, |_| C::zero()).map(Self).ok_or(OutOfScratch)
    }

    /// Counts each of `keys` in the bucket that `bucket_of` gives.
    #[inline(always)]
    pub fn count<K: Copy>(&mut self, keys: &[K], bucket_of: impl Fn(K) -> usize) {
        let counts = &mut *self.0;
        let mut count = |&key: &K| {
            let count = &mut counts[bucket_of(key)];
            *count = *count + C::one();
        };
        let (groups, rest) = keys.as_chunks::<8>();
        for group in groups {
            read_ahead_of(group);
            group.iter().for_each(&mut count);
        }
        rest.iter().for_each(count);
    }

    /// The count of each bucket.
    #[inline]
    pub fn counts(&mut self) -> &mut [C] {
        self.0
    }

    /// Ends the sort where a bucket is a single key, which is `key_of(bucket)`. It writes the keys
    /// from rank `first` on, as many as fit into `keys`.
    #[inline(always)]
    pub fn write<K: Copy>(
        &self,
        mut first: usize,
        mut keys: &mut [K],
        key_of: impl Fn(usize) -> K,
    ) {
        // A short run is written this long without a branch, and the next overwrites the excess.
        let chunk = const { LINE_BYTES / size_of::<K>() };
        let mut bucket = 0;
        while let Some(later) =
            self.0.get(bucket).and_then(|count| first.checked_sub(count.widen() as usize))
        {
            first = later;
            bucket += 1;
        }
        for (bucket, count) in self.0.iter().enumerate().skip(bucket) {
            let key = key_of(bucket);
            let count = count.widen() as usize - core::mem::take(&mut first);
            if count <= chunk && chunk <= keys.len() {
                keys[..chunk].fill(key);
            } else if count < keys.len() {
                keys[..count].fill(key);
            } else {
                return keys.fill(key);
            }
            keys = &mut keys[count..];
        }
    }

    /// Ends the counting where keys must be moved to their buckets.
    #[inline]
    pub fn into_places(self) -> Places<'a, C> {
        self.0.iter_mut().fold(C::zero(), |start, count| start + core::mem::replace(count, start));
        Places(self.0)
    }
}

/// The next free place of each bucket.
pub struct Places<'a, C>(&'a mut [C]);

impl<C: Unsigned> Places<'_, C> {
    /// Copies each key to the next place of its bucket in `to`. If all calls together bring the very buckets that were
    /// counted, they fill as many places.
    ///
    /// The bounds are checked even so, because a binding cannot stop another thread from changing the keys.
    #[inline(always)]
    pub fn scatter<K>(
        &mut self,
        keys: impl Iterator<Item = (K, usize)>,
        to: &mut [MaybeUninit<K>],
    ) {
        let places = &mut *self.0;
        for (key, bucket) in keys {
            let next = &mut places[bucket];
            to[core::mem::replace(next, *next + C::one()).widen() as usize].write(key);
        }
    }

    /// Where each bucket ends, once all keys have been scattered.
    pub(crate) fn ends(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|end| end.widen() as usize)
    }
}
