//! The column sort: the in-cache sort of evenly spread unsigned integers, on a CPU with vectors.
//!
//! Each key goes straight to the column of a table that its value names, so nothing is counted first. The
//! columns are then sorted side by side. The few keys that find their column full are put in afterwards.

use crate::kernels::{Kernels, TABLE_GROUP, TABLE_ROWS};
use crate::unsigned::Unsigned;
use ips_classify::internal::Linear;
use ips_core::Scratch;
use ips_core::internal::{Attempt, BATCH_LEN, OutOfScratch, cold_path};

/// The mean number of keys in a column. With more, full columns cost more than the padding that is saved.
const MEAN_LEN: usize = 8;
/// The sample has this many times the root of the number of columns. Of even keys, about 72 pairs then share one.
const SAMPLE_FACTOR: usize = 12;
/// The keys are not even enough if more than one in this many finds its column full.
const LEFTOVER_SHARE: usize = 8;

fn width(len: usize) -> usize {
    // With an odd number of groups, the rows do not compete for the same sets of the cache.
    ((len / MEAN_LEN / TABLE_GROUP) | 1) * TABLE_GROUP
}

/// The most keys of `size` bytes that [`sort_by_columns`] takes with `bytes` of scratch.
#[inline]
pub(crate) fn max_len(size: usize, bytes: usize) -> usize {
    (bytes * MEAN_LEN / ((TABLE_ROWS + 2) * size)).min(u16::MAX.into())
}

/// Divides the range of a sample of `keys` into the columns of `counts`, if it spreads evenly over them.
///
/// The measure is the number of pairs that share a column, which clusters and repeats both raise.
fn fit<K: Unsigned>(keys: &[K], counts: &mut [u16]) -> Option<Linear> {
    let sample = keys
        .iter()
        .step_by((keys.len() / (SAMPLE_FACTOR * counts.len().isqrt())) | 1)
        .map(|key| key.widen());
    let (low, high) =
        sample.clone().fold((u64::MAX, 0), |(low, high), key| (low.min(key), high.max(key)));
    let line = Linear::new(low, high, counts.len());
    let mut pairs = 0;
    let len = sample.len();
    for key in sample {
        let count = &mut counts[line.slice_inside(key)];
        pairs += usize::from(*count);
        *count += 1;
    }
    counts.fill(0);
    let even_pairs = len * len / 2 / counts.len();
    (pairs <= even_pairs + even_pairs / 3).then_some(line)
}

/// Sorts `keys`. If it declines or fails, they are untouched.
pub fn sort_by_columns<K: Unsigned>(
    kernels: &Kernels<K>,
    keys: &mut [K],
    mut scratch: Scratch<'_>,
) -> Result<Attempt, OutOfScratch> {
    let isa = kernels.isa();
    let width = width(keys.len());
    let counts = scratch.take_with(width, |_| 0_u16).ok_or(OutOfScratch)?;
    let Some(line) = fit(keys, counts) else { return Ok(Attempt::Declined) };
    let column_of = move |key: &K| line.slice(key.widen());
    let table = isa
        .vectorize(
            #[inline(always)]
            || scratch.take_with(TABLE_ROWS * width, |_| K::max_value()),
        )
        .ok_or(OutOfScratch)?;
    let leftovers = scratch.take::<K>(keys.len() / LEFTOVER_SHARE).ok_or(OutOfScratch)?;
    let mut columns = [0_u32; BATCH_LEN];
    let mut leftover_len = 0;
    for keys in keys.chunks(BATCH_LEN) {
        ips_core::internal::read_ahead_of(keys);
        isa.vectorize(
            #[inline(always)]
            || {
                keys.iter()
                    .zip(&mut columns)
                    .for_each(|(key, column)| *column = column_of(key) as u32)
            },
        );
        for (&key, &column) in keys.iter().zip(&columns) {
            // SAFETY: `line` has at most `width` slices.
            let count = unsafe { counts.get_unchecked_mut(column as usize) };
            let row = usize::from(*count);
            *count = row as u16 + 1;
            if let Some(place) = table.get_mut(row * width + column as usize) {
                *place = key;
            } else {
                cold_path();
                let Some(place) = leftovers.get_mut(leftover_len) else {
                    return Ok(Attempt::Declined);
                };
                place.write(key);
                leftover_len += 1;
            }
        }
    }
    kernels.sort_columns(table, counts, keys);

    // SAFETY: so many were written.
    let leftovers = unsafe { ips_core::internal::assume_init(&mut leftovers[..leftover_len]) };
    kernels.sort(leftovers);
    let mut start = 0;
    let mut summed = 0;
    for extra in leftovers.chunk_by(|a, b| column_of(a) == column_of(b)) {
        let column = column_of(&extra[0]);
        start += usize::from(counts[summed..column].iter().sum::<u16>());
        summed = column;
        let full = &mut keys[start..][..TABLE_ROWS + extra.len()];
        full[TABLE_ROWS..].copy_from_slice(extra);
        if full[TABLE_ROWS - 1] > extra[0] {
            kernels.sort(full);
        }
    }
    Ok(Attempt::Done)
}
