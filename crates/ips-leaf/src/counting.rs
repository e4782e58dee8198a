//! Counting sort, for keys that are their own elements.

use core::ops::AddAssign;
use ips_simd::Unsigned;

/// Counts key `low + i` in `counts[i]`. `rank` gives the key of an element.
#[inline(always)]
pub fn count_keys<K: Unsigned, C: AddAssign + From<u8>>(
    keys: &[K],
    low: K,
    counts: &mut [C],
    rank: impl Fn(K) -> K,
) {
    for &key in keys {
        counts[rank(key).wrapping_sub(&low).widen() as usize] += C::from(1);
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
