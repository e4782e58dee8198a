//! The in-cache sort of unsigned integers that are spread without clusters, on a CPU with vectors. They take one
//! counting pass into scratch, and a sorting network for each bucket on the way back.

use crate::histogram::Histogram;
use crate::kernels::Kernels;
use crate::unsigned::Unsigned;
use ips_classify::internal::Linear;
use ips_core::Scratch;
use ips_core::internal::{Attempt, BATCH_LEN, MAX_PASS_BUCKETS, OutOfScratch, assume_init};

/// Sorts `keys`, which lie from `low` to `high`. It declines if most of them fall into one bucket.
pub(crate) fn sort_by_scatter<K: Unsigned>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    (low, high): (K, K),
    mut scratch: Scratch<'_>,
) -> Result<Attempt, OutOfScratch> {
    // A random bucket of this mean size is below half the longest network by about two standard
    // deviations. So nearly all buckets fit the second longest network, and fill it well.
    let mean = (kernels.network_len() * 13 / 32).max(10);
    let buckets = (keys.len() / mean).min(MAX_PASS_BUCKETS);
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
        places.scatter(keys, copy);
    });
    // SAFETY: the buckets tile the copy, and each is now full.
    let copy = unsafe { &*assume_init(copy) };
    places.ends().fold(0, |start, end| {
        kernels.sort_into(&copy[start..end], &mut keys[start..end]);
        end
    });
    Ok(Attempt::Done)
}
