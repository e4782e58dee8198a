//! Selection, after Floyd and Rivest: a pivot from a sample lands just beside the wanted rank, so
//! that about `n + min(index, n - index)` elements are compared.
//!
//! One k-way step would cost more than all of that, so these are two-way partitions.

use crate::order::Order;
use core::hint::select_unpredictable;
use ips_core::internal::{Attempt, Rng, looks_indirect, neighbours, swap_elements};
use ips_leaf::Front;
use ips_partition::internal::{Call, Grain};
use ips_recursion::partition_together;
use ips_runs::Direction;

/// Up to this length the slice is sorted.
const SORTED_LEN: usize = 16;
/// From this length on a sample pays.
const SAMPLED_LEN: usize = 8192;
/// The same for a rank within one in [`EDGE_SHARE`] of either end, where one partition then does nearly all.
const EDGE_SAMPLED_LEN: usize = 512;
const EDGE_SHARE: usize = 16;
/// If at most one in this many elements goes to the front, a branch on each is predictable enough.
const LOPSIDED_SHARE: usize = 32;
/// Bounds the serial work. The rank of a pivot is then right to about 1%.
const MAX_SAMPLE_LEN: usize = 1 << 14;
/// Once the partitions have handled this many times the input, the rest is sorted instead.
const MAX_PASSES: usize = 8;

/// Moves the element of rank `index` there, with none greater before it and none less after it.
#[inline(always)]
pub(crate) fn select<T: Send + Sync>(
    call: &mut Call<'_>,
    v: &mut [T],
    index: usize,
    order: &impl Order<T>,
) {
    if size_of::<T>() == 0 {
        // Such elements cannot differ.
    } else if v.len() <= SORTED_LEN {
        ips_leaf::insertion_sort(v, order.is_less());
    } else if by_one_scan(v, index, order) == Attempt::Declined && !is_sorted_now(v, order) {
        by_partitions(call, v, index, order, Grain::PARTITION);
    }
}

/// Selects without a partition, if the slice is short and `index` is at an end, or early in a long first run.
#[inline(never)]
fn by_one_scan<T>(v: &mut [T], index: usize, order: &impl Order<T>) -> Attempt {
    /// The first run has at least one in this many elements. Few of the others then belong before `index`.
    const RUN_SHARE: usize = 4;
    let (len, is_less) = (v.len(), order.is_less());
    if len >= SAMPLED_LEN {
        return Attempt::Declined;
    }
    if index == 0 || index == len - 1 {
        let items = v.iter().enumerate();
        let extreme = if index == 0 {
            items.reduce(|best, next| if is_less(next.1, best.1) { next } else { best })
        } else {
            items.reduce(|best, next| if is_less(best.1, next.1) { next } else { best })
        };
        swap_elements(v, index, extreme.expect("not empty").0);
        return Attempt::Sorted;
    }
    // Random input is declined after three comparisons, on which no branch depends.
    if index >= SORTED_LEN || is_less(&v[1], &v[0]) | is_less(&v[2], &v[1]) | is_less(&v[3], &v[2])
    {
        return Attempt::Declined;
    }
    // The rest of the run is only probed, because neighbours can be far more costly to compare than other pairs.
    let stride = (len - index) / RUN_SHARE / 3;
    let probes = [index, index + stride, index + 2 * stride, index + 3 * stride];
    let ascends = |&[a, b]: &[usize; 2]| stride == 0 || !is_less(&v[b], &v[a]);
    if order.run_len(Direction::Ascending, &v[..=index]) <= index
        || !neighbours(&probes).all(ascends)
    {
        return Attempt::Declined;
    }
    ips_leaf::insert_lesser(v, index + 1, is_less)
}

/// Sorts `v` if it is one run. A scan that fails late costs most of a partition, so a few comparisons
/// at both ends come first.
#[inline(never)]
pub(crate) fn is_sorted_now<T>(v: &mut [T], order: &impl Order<T>) -> bool {
    /// A shorter slice would spend too large a share of its comparisons here.
    const CHECKED_LEN: usize = 64;
    let (len, is_less) = (v.len(), order.is_less());
    // Neighbours that point to their keys share long prefixes, so a scan costs more than a partition.
    if len < CHECKED_LEN || looks_indirect::<T>() {
        return false;
    }
    let probes =
        [0, 1, len / 32, len / 4, len / 2, len - len / 8, len - 4, len - 3, len - 2, len - 1];
    let falls = is_less(&v[len - 1], &v[0]);
    let agrees =
        |&[a, b]: &[usize; 2]| if falls { !is_less(&v[a], &v[b]) } else { !is_less(&v[b], &v[a]) };
    neighbours(&probes).all(agrees) && ips_runs::sort_first_run(v, order, len) == len
}

/// Like [`select`], for elements that have a size.
#[inline(never)]
pub(crate) fn by_partitions<T: Send + Sync>(
    call: &mut Call<'_>,
    mut v: &mut [T],
    mut index: usize,
    order: &impl Order<T>,
    grain: Grain,
) {
    let is_less = order.is_less();
    let (mut floor, mut budget) = (None, v.len().saturating_mul(MAX_PASSES));
    while v.len() > SORTED_LEN {
        let Some(left) = budget.checked_sub(v.len()) else {
            return crate::sort::sort(call, v, order);
        };
        budget = left;
        let is_at_edge = index.min(v.len() - index) <= v.len() / EDGE_SHARE;
        let sampled_len = if is_at_edge { EDGE_SAMPLED_LEN } else { SAMPLED_LEN };
        let mut is_lopsided = false;
        let (pivot, mut front) = if v.len() < sampled_len {
            (pivot_towards(v, index, is_less), Front::Less)
        } else {
            let (sample_len, rank) = sample_plan(v.len(), index);
            by_partitions(call, Rng::draw_sample(v, sample_len), rank, order, Grain::SERIAL);
            // The wanted element may be one of the pivot's equals, so they go to the short side,
            // unless they would make it the long one.
            let is_greater = |other: &&T| is_less(&v[rank], other);
            let greater = if rank < sample_len / 2 {
                v[rank + 1..sample_len].iter().filter(is_greater).count()
            } else {
                0
            };
            let short_front = greater > sample_len / 2;
            let in_front = if short_front { sample_len - greater } else { rank };
            is_lopsided = v.len() >= SAMPLED_LEN && in_front <= sample_len / LOPSIDED_SHARE;
            (rank, if short_front { Front::NotGreater } else { Front::Less })
        };
        swap_elements(v, 0, pivot);
        let (pivot, rest) = v.split_first_mut().expect("not empty");
        // If the pivot equals the one before the slice, it is a least element: skip its equals.
        let is_least = floor.is_some_and(|floor| !is_less(floor, pivot));
        if is_least {
            (front, is_lopsided) = (Front::NotGreater, false);
        }
        let (pivot, mut count) = (&*pivot, 0);
        let partition = |v: &mut [T]| {
            if is_lopsided {
                order.partition_lopsided(v, pivot, front)
            } else {
                order.partition(v, pivot, front)
            }
        };
        match call.threads_for(rest.len(), grain) {
            1 => count = partition(rest),
            threads => call.scope(threads, &mut |scope| {
                count = partition_together(scope.team, rest, &partition);
            }),
        }
        swap_elements(v, 0, count);
        let (low, high) = v.split_at_mut(count);
        let (pivot, high) = high.split_first_mut().expect("holds the pivot");
        if index > count {
            if !is_least && gather_equals(high, pivot, index - count, order) == Attempt::Sorted {
                return;
            }
            (v, index, floor) = (high, index - count - 1, Some(&*pivot));
        } else if index < count && !is_least {
            v = low;
        } else {
            return;
        }
    }
    ips_leaf::insertion_sort(v, is_less);
}

/// A pivot for a slice that is too short for a sample. If `index` is near an end, the median would leave half
/// of the slice to do, so it takes the candidate that is nearest to that end.
#[inline]
fn pivot_towards<T>(v: &[T], index: usize, is_less: &impl Fn(&T, &T) -> bool) -> usize {
    /// On average, one in four elements lies beyond the most extreme of three.
    const NEAR_SHARE: usize = 6;
    let (len, near) = (v.len(), v.len() / NEAR_SHARE);
    if (near..len - near).contains(&index) {
        return ips_leaf::choose_pivot(v, is_less);
    }
    [len - len / 6, len / 4].into_iter().fold(len / 2, |best, next| {
        let (a, b) = if index < near { (next, best) } else { (best, next) };
        select_unpredictable(is_less(&v[a], &v[b]), next, best)
    })
}

/// Tries to bring `wanted` equals of `floor` to the front of `v`, in which nothing is less. If that value is
/// frequent and few are wanted, a short front has enough, and the rest need not be read.
#[inline]
fn gather_equals<T>(v: &mut [T], floor: &T, wanted: usize, order: &impl Order<T>) -> Attempt {
    /// The front is at most one in this many elements, so a failure costs little.
    const FRONT_SHARE: usize = 3;
    let len = wanted.saturating_add(wanted / 2 + 4);
    let has_enough = len <= v.len() / FRONT_SHARE
        && order.partition(&mut v[..len], floor, Front::NotGreater) >= wanted;
    if has_enough { Attempt::Sorted } else { Attempt::Declined }
}

/// The length of a sample, and the rank in it that most likely lies just on the middle's side of
/// `index`.
fn sample_plan(len: usize, index: usize) -> (usize, usize) {
    let sample_len = (4 * len.isqrt()).min(len / EDGE_SHARE).min(MAX_SAMPLE_LEN);
    let rank = (index as u128 * sample_len as u128 / len as u128) as usize;
    let margin = 2 * (rank * (sample_len - rank) / sample_len).isqrt() + 2;
    let middle = sample_len / 2;
    (
        sample_len,
        if rank < middle { (rank + margin).min(middle) } else { (rank - margin).max(middle) },
    )
}
