//! The comparison sort for samples, for small buckets, and for steps that make no progress.

use crate::heapsort::heapsort;
use crate::network::{self, NETWORK_LEN};

use crate::two_way::{Front, choose_pivot, partition};

use core::ops::Range;

use ips_core::internal::swap_elements;

/// Sorts small handles that stand for elements of type `T`.
///
/// Elements that own something are compared through it, which is too slow for the spare comparisons
/// of a window.
#[inline]
pub(crate) fn sort_handles<T, Handle, F: Fn(&Handle, &Handle) -> bool>(
    v: &mut [Handle],
    is_less: &F,
) {
    if const { core::mem::needs_drop::<T>() } {
        sort_with::<Handle, F, Exact>(v, is_less);
    } else {
        sort_with::<Handle, F, Window>(v, is_less);
    }
}

#[inline]
pub(crate) fn sort_with<T, F: Fn(&T, &T) -> bool, B: BaseCase>(v: &mut [T], is_less: &F) {
    if v.len() <= B::LEN {
        B::sort(v, 0..v.len(), is_less);
    } else {
        quicksort::<T, F, B>(v, 0..v.len(), 2 * v.len().ilog2(), is_less);
    }
}

/// How the quicksort ends.
pub(crate) trait BaseCase {
    const LEN: usize;
    /// Sorts `part`. Nothing before it in `v` is greater, and nothing after it less.
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], part: Range<usize>, is_less: &F);
}

/// The network for the length of the part.
struct Exact;

impl BaseCase for Exact {
    const LEN: usize = NETWORK_LEN;

    #[inline]
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], part: Range<usize>, is_less: &F) {
        network::sort(&mut v[part], is_less);
    }
}

/// An unrolled network on a window around the part. The neighbours in it stay on their sides.
struct Window;

impl BaseCase for Window {
    const LEN: usize = NETWORK_LEN;

    #[inline]
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], part: Range<usize>, is_less: &F) {
        fn window<T, const N: usize>(v: &mut [T], start: usize) -> &mut [T; N] {
            let start = start.min(v.len() - N);
            v[start..].first_chunk_mut().expect("it starts early enough")
        }
        match part.len() {
            ..=8 if v.len() >= 8 => network::sort_unrolled::<T, 8>(window(v, part.start), is_less),
            _ if v.len() >= NETWORK_LEN => {
                network::sort_unrolled::<T, NETWORK_LEN>(window(v, part.start), is_less)
            }
            _ => network::sort(v, is_less),
        }
    }
}

/// Sorts `part`. Nothing before it in `v` is greater, and nothing after it less.
#[inline(never)]
fn quicksort<T, F: Fn(&T, &T) -> bool, B: BaseCase>(
    v: &mut [T],
    mut part: Range<usize>,
    mut levels: u32,
    is_less: &F,
) {
    /// From here on, it is worth two comparisons to find a part whose elements are all equal.
    const CHECKED_LEN: usize = 64;
    while part.len() > B::LEN {
        let (before, items) = v[..part.end].split_at_mut(part.start);
        if levels == 0 {
            return heapsort(items, is_less);
        }
        levels -= 1;
        let (first, last) = (&items[0], &items[items.len() - 1]);
        if items.len() >= CHECKED_LEN
            && !(is_less(first, last) | is_less(last, first))
            && items.is_sorted_by(|a, b| !is_less(b, a))
        {
            return;
        }
        swap_elements(items, 0, choose_pivot(items, is_less));
        let (pivot, rest) = items.split_first_mut().expect("not empty");
        if before.last().is_some_and(|floor| !is_less(floor, pivot)) {
            // The pivot is a least element. Its equals are in place once they are in front.
            part.start += 1 + partition(rest, pivot, Front::NotGreater, is_less);
            continue;
        }
        let below = partition(rest, pivot, Front::Less, is_less);
        swap_elements(items, 0, below);
        quicksort::<T, F, B>(v, part.start..part.start + below, levels, is_less);
        part.start += below + 1;
    }
    if part.len() > 1 {
        B::sort(v, part, is_less);
    }
}
