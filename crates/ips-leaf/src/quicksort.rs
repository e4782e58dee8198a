//! The comparison sort for samples, for small buckets, and for steps that make no progress.

use crate::heapsort::heapsort;
use crate::insertion::insertion_sort;
use crate::network::{self, network_len};
use crate::small_sort::{SMALL_LEN, small_sort};
use crate::two_way::{First, Front, choose_pivot, partition, survey};
use core::ops::Range;
use ips_core::internal::swap_elements;
use ips_core::internal::{is_bulky, looks_cheap};

/// Sorts `v` with O(n log n) comparisons, without allocating.
#[inline]
pub fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    quicksort(v, 0..v.len(), 2 * v.len().max(1).ilog2(), is_less);
}

/// Sorts `part` by an unrolled network on a window around it. The neighbours in the window stay on
/// their sides, because nothing before `part` is greater, and nothing after it less.
#[inline(always)]
fn sort_window<T>(v: &mut [T], part: Range<usize>, is_less: &impl Fn(&T, &T) -> bool) {
    fn window<T, const N: usize>(v: &mut [T], start: usize) -> &mut [T; N] {
        let start = start.min(v.len() - N);
        v[start..].first_chunk_mut().expect("it starts early enough")
    }
    match part.len() {
        ..=8 if v.len() >= 8 => network::sort_eight(window(v, part.start), is_less),
        17.. if const { network_len::<T>() > 16 } => {
            let end = part.end - part.start.min(v.len() - 32);
            network::sort_thirty_two(window(v, part.start), end, is_less)
        }
        _ if v.len() >= 16 => network::sort_sixteen(window(v, part.start), is_less),
        _ => insert(v, is_less),
    }
}

#[inline(never)]
fn insert<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    insertion_sort(v, is_less);
}

/// Sorts `part`. Nothing before it in `v` is greater, and nothing after it less.
#[inline(never)]
fn quicksort<T, F: Fn(&T, &T) -> bool>(
    v: &mut [T],
    mut part: Range<usize>,
    mut levels: u32,
    is_less: &F,
) {
    // A partition moves only some bulky elements, and the base case moves all of them twice.
    let base_len = match const { looks_cheap::<T, F>() } {
        true if v.len() >= network_len::<T>() => network_len::<T>(),
        false if const { !is_bulky::<T>() } => SMALL_LEN,
        _ => 16,
    };
    while part.len() > base_len {
        let (before, items) = v[..part.end].split_at_mut(part.start);
        if levels == 0 {
            return heapsort(items, is_less);
        }
        levels -= 1;
        let floor = before.last();
        let first =
            if items.len() > SMALL_LEN { survey(items, floor, is_less) } else { First::Ordinary };
        match first {
            First::Only => return,
            First::Least => {}
            First::Ordinary => swap_elements(items, 0, choose_pivot(items, is_less)),
        }
        let (pivot, rest) = items.split_first_mut().expect("not empty");
        if first == First::Least || floor.is_some_and(|floor| !is_less(floor, pivot)) {
            // The pivot is a least element. Its equals are in place once they are in front.
            part.start += 1 + partition(rest, pivot, Front::NotGreater, is_less);
            continue;
        }
        let below = partition(rest, pivot, Front::Less, is_less);
        swap_elements(items, 0, below);
        quicksort(v, part.start..part.start + below, levels, is_less);
        part.start += below + 1;
    }
    if part.len() < 2 {
        return;
    }
    if const { looks_cheap::<T, F>() } {
        sort_window(v, part, is_less)
    } else {
        small_sort(&mut v[part], is_less)
    }
}
