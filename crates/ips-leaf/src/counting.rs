//! Counting sort.

use core::ops::AddAssign;
use ips_core::internal::read_ahead_of;
use ips_simd::Unsigned;

/// Counts key `low + i` in `counts[i]`. `rank` gives the key of an element.
#[inline(always)]
pub fn count_keys<K: Unsigned, C: AddAssign + From<u8>>(
    keys: &[K],
    low: K,
    counts: &mut [C],
    rank: impl Fn(K) -> K,
) {
    let mut count = |&key: &K| counts[rank(key).wrapping_sub(&low).widen() as usize] += C::from(1);
    let (groups, rest) = keys.as_chunks::<8>();
    for group in groups {
        read_ahead_of(group);
        group.iter().for_each(&mut count);
    }
    rest.iter().for_each(count);
}

/// Turns counts into the start of each bucket.
#[inline]
pub(crate) fn to_starts(counts: &mut [u32]) {
    counts.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
}

/// Copies `from` to `to`, ordered by the bits above `shift`. `counts` has a zero for each value of
/// those.
pub(crate) fn counting_sort(from: &[u64], shift: u32, counts: &mut [u32], to: &mut [u64]) {
    count_keys(from, 0, counts, |entry| entry >> shift);
    to_starts(counts);
    for &entry in from {
        let next = &mut counts[(entry >> shift) as usize];
        to[core::mem::replace(next, *next + 1) as usize] = entry;
    }
}

/// Fills `keys` with the given runs of equal keys, as far as they fit.
#[inline(always)]
pub fn write_counted<K: Unsigned>(mut keys: &mut [K], runs: impl Iterator<Item = (K, usize)>) {
    /// A short run is written this long without a branch, and the next overwrites the excess.
    const CHUNK: usize = 8;
    for (key, count) in runs {
        let count = count.min(keys.len());
        match keys.first_chunk_mut::<CHUNK>() {
            Some(chunk) if count <= CHUNK => *chunk = [key; CHUNK],
            _ => keys[..count].fill(key),
        }
        if count == keys.len() {
            return;
        }
        keys = &mut keys[count..];
    }
}
