//! The in-cache sort of unsigned integers: one counting pass into scratch, and a sorting network
//! for each bucket on the way back.

use crate::counting::{count_keys, to_starts, write_counted};
use core::mem::MaybeUninit;
use ips_classify::internal::Linear;
use ips_core::Scratch;
use ips_core::internal::read_ahead_of;
use ips_simd::{Isa, Kernels, Unsigned};

/// More buckets than this miss the first-level cache on every store.
const MAX_BUCKETS: usize = 4096;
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

/// Sorts `keys`. They are partitioned until a part looks even and has a copy fit into `scratch`.
pub fn sort_keys<K: Unsigned>(kernels: &Kernels<K>, keys: &mut [K], mut scratch: Scratch<'_>) {
    // The more lanes, the longer vector partitions stay ahead of a scalar pass.
    let lengths = (kernels.network_len().pow(2) / 16).max(4 * kernels.network_len())
        ..scratch.remaining() / size_of::<K>();
    kernels.sort_with(keys, &mut |keys, sample| {
        (lengths.contains(&keys.len()) && suits_a_pass(sample, keys.len())).then_some(())?;
        sort_by_range(kernels, keys, span_of(sample), scratch.reborrow())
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
    let close = sample.array_windows().filter(|&&[a, b]| (b - a).widen() <= span / CLOSE).count();
    (MIN_COUNTED..len as u64).contains(&span) || close <= MAX_CLOSE
}

fn sort_by_range<K: Unsigned>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    sampled_span: u64,
    mut scratch: Scratch<'_>,
) -> Option<()> {
    /// Outliers that stretch the sample's span this many times leave most buckets empty.
    const MAX_STRETCH: u64 = 8;
    u32::try_from(keys.len()).ok()?;
    let (low, high) = key_range(kernels.isa(), keys, |key| key);
    let span = (high - low).widen();

    if span < keys.len() as u64
        && let Some(counts) = scratch.take_with(span as usize + 1, |_| 0_u32)
    {
        count_keys(keys, low, counts, |key| key);
        let runs =
            (0..).zip(&*counts).map(|(offset, &count)| (low + K::truncate(offset), count as usize));
        kernels.isa().vectorize(
            #[inline(always)]
            || write_counted(keys, runs),
        );
        return Some(());
    }

    (span / MAX_STRETCH <= sampled_span).then_some(())?;

    // Random buckets of this mean size nearly all fit the second longest network, and fill it well.
    let mean = (kernels.network_len() * 13 / 32).max(10);
    let buckets = (keys.len() / mean).min(MAX_BUCKETS);
    let line = Linear::new(low.widen(), high.widen(), buckets);
    let next = scratch.take_with(buckets, |_| 0_u32)?;
    let copy = scratch.take::<K>(keys.len())?;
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
    for_each_bucket(&mut |_, buckets| count(buckets, next));
    if next.iter().fold(0, |largest, &count| largest.max(count)) as usize > keys.len() / 2 {
        return None;
    }
    to_starts(next);
    // SAFETY: these are the keys and buckets that were counted.
    for_each_bucket(&mut |keys, buckets| unsafe { scatter(keys, buckets, next, copy) });
    // SAFETY: the buckets tile the copy, and each is now full.
    let copy = unsafe { copy.assume_init_ref() };
    next.iter().fold(0, |start, &end| {
        kernels.sort_into(&copy[start..end as usize], &mut keys[start..end as usize]);
        end as usize
    });
    Some(())
}

fn count(buckets: &[u16], counts: &mut [u32]) {
    buckets.iter().for_each(|&bucket| counts[usize::from(bucket)] += 1);
}

/// # Safety
/// `next` must have an entry for each bucket, and give each key a place in `copy`.
unsafe fn scatter<K: Copy>(
    keys: &[K],
    buckets: &[u16],
    next: &mut [u32],
    copy: &mut [MaybeUninit<K>],
) {
    for (&key, &bucket) in keys.iter().zip(buckets) {
        // SAFETY: the caller's promise.
        unsafe {
            let next = next.get_unchecked_mut(usize::from(bucket));
            copy.get_unchecked_mut(core::mem::replace(next, *next + 1) as usize).write(key);
        }
    }
}
