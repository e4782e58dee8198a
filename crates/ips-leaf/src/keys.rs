//! The in-cache sort of unsigned integers. Even keys go to the column leaf. Others take one counting pass
//! into scratch, and a sorting network for each bucket on the way back.

use crate::columns::{self, sort_by_columns};
use crate::counting::Histogram;
use ips_classify::internal::Linear;
use ips_core::Scratch;
use ips_core::internal::{Attempt, OutOfScratch, assume_init, neighbours, read_ahead_of};
use ips_simd::{Isa, Kernels, Unsigned};

/// More buckets than this miss the first-level cache on every store.
const MAX_BUCKETS: usize = 4096;
/// Without vectors, a counting pass beats the quicksort from this length on.
const MIN_SCALAR_PASS_LEN: usize = 80;
/// Keys whose buckets are worked out together.
const BATCH_LEN: usize = 256;

/// The least and the greatest of `rank(key)`.
#[inline(always)]
pub fn key_range<K: Unsigned>(isa: Isa, keys: &[K], rank: impl Fn(K) -> K) -> (K, K) {
    isa.vectorize(
        #[inline(always)]
        || {
            let (mut low, mut high) = (K::max_value(), K::zero());
            for keys in keys.chunks(BATCH_LEN) {
                read_ahead_of(keys);
                for &key in keys {
                    (low, high) = (low.min(rank(key)), high.max(rank(key)));
                }
            }
            (low, high)
        },
    )
}

/// The fewest keys for which [`sort_keys`] uses its scratch. The more lanes, the longer vector partitions
/// stay ahead of a scalar pass.
#[inline]
pub fn min_pass_len<K: Unsigned>(kernels: &Kernels<K>) -> usize {
    if kernels.is_scalar() {
        MIN_SCALAR_PASS_LEN
    } else {
        (kernels.network_len().pow(2) / 16).max(4 * kernels.network_len())
    }
}

/// Sorts `keys`. They are partitioned until a part looks even and has a copy fit into `scratch`.
/// Keys that differ only in the low bits `ignored` may end in any order.
pub fn sort_keys<K: Unsigned>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    ignored: K,
    mut scratch: Scratch<'_>,
) {
    /// A shorter part that does not suit a scalar pass is not worth further samples.
    const MIN_SCALAR_RETRY_LEN: usize = 512;
    let is_scalar = kernels.is_scalar();
    let shortest = min_pass_len(kernels);
    if is_scalar && keys.len() < shortest {
        return crate::sort(keys, &K::lt);
    }
    let lengths = shortest..scratch.remaining() / size_of::<K>();
    kernels.sort_with(keys, ignored, &mut |keys, sample| {
        if lengths.contains(&keys.len()) && suits_a_pass(sample, keys.len()) {
            let (len, span) = (keys.len(), span_of(sample));
            let may_be_even = !is_scalar && span >= len as u64 && len >= columns::MIN_LEN;
            if may_be_even && len > columns::max_len::<K>(scratch.remaining()) {
                // One more partition makes room for the table.
                return Attempt::Declined;
            }
            if may_be_even
                && sort_by_columns(kernels, keys, scratch.reborrow()) == Ok(Attempt::Sorted)
                || sort_by_range(kernels, keys, span, scratch.reborrow()) == Ok(Attempt::Sorted)
            {
                return Attempt::Sorted;
            }
        }
        let has_ties = (sample[sample.len() / 4] ^ sample[sample.len() / 2]) <= ignored;
        if is_scalar
            && keys.len() < if has_ties { MIN_SCALAR_PASS_LEN } else { MIN_SCALAR_RETRY_LEN }
        {
            crate::sort(keys, &K::lt);
            return Attempt::Sorted;
        }
        Attempt::Declined
    });
}

fn span_of<K: Unsigned>(sorted: &[K]) -> u64 {
    (sorted[sorted.len() - 1] - sorted[0]).widen()
}

/// Whether the keys of a sorted `sample` are dense enough to be counted, or spread without
/// clusters.
fn suits_a_pass<K: Unsigned>(sample: &[K], len: usize) -> bool {
    /// Neighbours this many times closer than the whole span are rare among even keys.
    const CLOSE: u64 = 1024;
    const MAX_CLOSE: usize = 2;
    /// Fewer values than this are set apart faster by partitions.
    const MIN_COUNTED: u64 = 16;
    let span = span_of(sample);
    let close = neighbours(sample).filter(|&&[a, b]| (b - a).widen() <= span / CLOSE).count();
    (MIN_COUNTED..len as u64).contains(&span) || close <= MAX_CLOSE
}

fn sort_by_range<K: Unsigned>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    sampled_span: u64,
    mut scratch: Scratch<'_>,
) -> Result<Attempt, OutOfScratch> {
    /// Outliers that stretch the sample's span this many times leave most buckets empty.
    const MAX_STRETCH: u64 = 8;
    let (low, high) = key_range(kernels.isa(), keys, |key| key);
    let span = (high - low).widen();

    // The keys fit into scratch, which is far below 4 GiB, so their counts fit 32 bits.
    if span < keys.len() as u64
        && let Ok(mut histogram) = Histogram::<u32>::new(span as usize + 1, &mut scratch)
    {
        histogram.count(keys, |key| (key - low).widen() as usize);
        kernels.isa().vectorize(
            #[inline(always)]
            || histogram.write(0, keys, |bucket| low + K::truncate(bucket as u64)),
        );
        return Ok(Attempt::Sorted);
    }
    if span / MAX_STRETCH > sampled_span {
        return Ok(Attempt::Declined);
    }

    if kernels.is_scalar() {
        // A cluster spans at least a digit less than its part, which bounds the depth.
        let sort_cluster = |cluster: &mut [K], scratch: Scratch<'_>| {
            sort_keys(kernels, cluster, K::zero(), scratch)
        };
        return crate::scalar::sort_by_leading_bits(keys, low, span.max(1), scratch, &sort_cluster)
            .map(|()| Attempt::Sorted);
    }

    // A random bucket of this mean size is below half the longest network by about two standard
    // deviations. So nearly all buckets fit the second longest network, and fill it well.
    let mean = (kernels.network_len() * 13 / 32).max(10);
    let buckets = (keys.len() / mean).min(MAX_BUCKETS);
    let line = Linear::new(low.widen(), high.widen(), buckets);
    let mut histogram = Histogram::<u32>::new(buckets, &mut scratch)?;
    let copy = scratch.take::<K>(keys.len()).ok_or(OutOfScratch)?;
    let for_each_bucket = |visit: &mut dyn FnMut(&[K], &[u16])| {
        let mut buckets = [0; BATCH_LEN];
        for keys in keys.chunks(BATCH_LEN) {
            kernels.isa().vectorize(
                #[inline(always)]
                || {
                    keys.iter()
                        .zip(&mut buckets)
                        .for_each(|(key, bucket)| *bucket = line.slice_inside(key.widen()) as u16)
                },
            );
            visit(keys, &buckets[..keys.len()]);
        }
    };
    for_each_bucket(&mut |_, buckets| histogram.count(buckets, usize::from));
    if histogram.counts().iter().fold(0, |largest, &count| largest.max(count)) as usize
        > keys.len() / 2
    {
        return Ok(Attempt::Declined);
    }
    let mut places = histogram.into_places();
    for_each_bucket(&mut |keys, buckets| {
        let keys = keys.iter().zip(buckets).map(|(&key, &bucket)| (key, bucket.into()));
        // SAFETY: the keys have not changed since they were counted, and the copy is as long.
        unsafe { places.scatter(keys, copy) }
    });
    // SAFETY: the buckets tile the copy, and each is now full.
    let copy = unsafe { &*assume_init(copy) };
    places.ends().fold(0, |start, end| {
        kernels.sort_into(&copy[start..end], &mut keys[start..end]);
        end
    });
    Ok(Attempt::Sorted)
}

#[test]
fn a_counting_pass_is_given_up_on_outliers_that_the_sample_missed() {
    let kernels = Isa::best().kernels_64();
    let mut memory = ips_core::internal::Arena::new();
    let mut keys: [u64; 2000] = core::array::from_fn(|index| index as u64 * 7919 % 2000 * 1000);
    keys[5] = 10 * 2_000_000;
    assert_eq!(
        sort_by_range(&kernels, &mut keys, 2_000_000, memory.scratch(1 << 20)),
        Ok(Attempt::Declined)
    );
    keys[5] = 2_000_000;
    assert_eq!(
        sort_by_range(&kernels, &mut keys, 2_000_000, memory.scratch(1 << 20)),
        Ok(Attempt::Sorted)
    );
    assert!(keys.is_sorted());
}
