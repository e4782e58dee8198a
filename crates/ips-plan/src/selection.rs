//! The plan of a selection, after Floyd and Rivest: a pivot from a sample lands just beside the wanted rank, so that
//! about `n + min(index, n - index)` elements are compared. One k-way step would cost more than all of that.

use crate::cost::{Cost, Key};
use crate::grain::Grain;
use ips_core::internal::Tuning;

/// Up to this length, a selection sorts by insertion.
pub const SORTED_LEN: usize = 16;

/// From this length on a sample pays for any rank. Below it, a single scan serves a rank at an end.
pub const SAMPLED_LEN: usize = 8192;

/// Where the pivot of the next partition comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pivot {
    /// It is the median of a few elements.
    Median,
    /// It is the least of three. The rank is near the front, so the median would leave half of the slice to do.
    Least,
    /// It is the greatest of three.
    Greatest,
    /// It is an element of a sample.
    Sampled {
        /// The length of the sample.
        len: usize,
        /// The rank in it that most likely lies just on the middle's side of the wanted one.
        rank: usize,
    },
}

/// The pivot for finding rank `index` of `len` elements.
#[inline]
pub fn pivot(len: usize, index: usize) -> Pivot {
    // Very near an end, one partition does nearly all, so a sample pays on a slice as many times shorter.
    const EDGE_SHARE: usize = 16;
    let is_at_edge = index.min(len - index) <= len / EDGE_SHARE;
    if len < SAMPLED_LEN / if is_at_edge { EDGE_SHARE } else { 1 } {
        // On average, one in four elements lies beyond the most extreme of three.
        return match len / 6 {
            near if index < near => Pivot::Least,
            near if index >= len - near => Pivot::Greatest,
            _ => Pivot::Median,
        };
    }
    // The limit bounds the serial work. The rank of the pivot is then right to about 1%.
    let sample_len = (4 * len.isqrt()).min(len / EDGE_SHARE).min(1 << 14);
    let rank = (index as u128 * sample_len as u128 / len as u128) as usize;
    let middle = sample_len / 2;
    let margin = 2 * (rank * (sample_len - rank) / sample_len).isqrt() + 2;
    let rank =
        if rank < middle { (rank + margin).min(middle) } else { (rank - margin).max(middle) };
    Pivot::Sampled { len: sample_len, rank }
}

/// Whether a partition of `len` elements should branch on each comparison, if `in_front` of a sample of `sample_len`
/// go to the front. The branch must be predictable.
#[inline]
pub fn is_lopsided(len: usize, in_front: usize, sample_len: usize) -> bool {
    len >= SAMPLED_LEN && in_front <= sample_len / 32
}

/// Whether `len` numbers of `bytes` are selected faster as numbers than by comparisons. Bytes are counted, which needs
/// twice their range.
#[inline]
pub fn suits_numbers(len: usize, bytes: usize, lanes: usize) -> bool {
    if bytes == 1 { len >= 2 << u8::BITS } else { lanes > 1 && len > SORTED_LEN }
}

/// How many elements of a partition are worth a thread.
#[inline]
pub fn grain(cost: Cost) -> Grain {
    // Vectors partition a million numbers in less time than another core takes to fetch its half of them.
    if cost.key == Key::Number { Grain(4 * Grain::SCAN.0) } else { Grain::PARTITION }
}

/// Whether a sort of `len` elements is about as fast as selecting so many `ranks`.
#[inline]
pub fn are_dense(ranks: usize, len: usize) -> bool {
    ranks >= len / SORTED_LEN
}

/// Into how many parts `len` elements are cut where the number of threads must not matter. A comparison sort would
/// make the partitions that cut them anyway, but for a radix sort they are extra work.
#[inline]
pub fn fixed_parts(cost: Cost, len: usize, grain: Grain, tuning: Tuning) -> usize {
    (grain.weigh(len) / tuning.min_stripe_len).clamp(1, if cost.compares() { 256 } else { 16 })
}

/// How many stripes of `len` elements can each be scanned for their best `k`. With none, all elements are sorted.
#[inline]
pub fn most_scanned_stripes(len: usize, k: usize) -> usize {
    /// A scan pays if it keeps at most one in this many elements.
    const KEPT_SHARE: usize = 16;
    len / KEPT_SHARE / k.max(1)
}
