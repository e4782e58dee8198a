//! The comparison sort for samples, for small buckets, and for steps that make no progress.

use crate::heapsort::heapsort;
use crate::indirect::{by_reference, is_large, sort_by_reference};
use crate::network::{self, NETWORK_LEN};
use crate::presorted::Run;
use core::mem::MaybeUninit;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{NO_ALLOC_LEN, swap_elements};

/// Sorts `v` with O(n log n) comparisons, without allocating.
#[inline]
pub fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    if const { is_large::<T>() } {
        sort_with::<T, F, References>(v, is_less);
    } else {
        sort_with::<T, F, Network>(v, is_less);
    }
}

#[inline]
fn sort_with<T, F: Fn(&T, &T) -> bool, B: BaseCase>(v: &mut [T], is_less: &F) {
    if v.len() <= B::LEN {
        B::sort(v, is_less);
    } else {
        quicksort::<T, F, B>(v, None, 2 * v.len().ilog2(), is_less);
    }
}

/// Like [`sort`], for a whole input, which may well be sorted or reversed already.
#[inline]
pub fn sort_short<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    /// Up to here a network is hardly slower than the check.
    const UNCHECKED_LEN: usize = 16;
    if v.len() <= UNCHECKED_LEN || !Run::at_front(v, is_less).finish(v) {
        sort(v, is_less);
    }
}

/// How the quicksort ends.
trait BaseCase {
    const LEN: usize;
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F);
}

struct Network;

impl BaseCase for Network {
    const LEN: usize = NETWORK_LEN;

    #[inline(never)]
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
        network::sort(v, is_less);
    }
}

struct References;

impl BaseCase for References {
    const LEN: usize = NO_ALLOC_LEN;

    #[inline(never)]
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
        // References, positions, and one element of an ordinary size.
        let mut memory = [MaybeUninit::uninit(); 16 * NO_ALLOC_LEN + 2048];
        let is_less = by_reference(is_less);
        let sort = |references: &mut [&T], _: Scratch<'_>| {
            sort_with::<_, _, Network>(references, &is_less)
        };
        // SAFETY: a sort only permutes the references.
        unsafe { sort_by_reference(v, Scratch::new(&mut memory), sort) }
            .expect("sized for the longest base case");
    }
}

/// No element of `v` is less than `floor`.
#[inline(never)]
fn quicksort<'a, T, F: Fn(&T, &T) -> bool, B: BaseCase>(
    mut v: &'a mut [T],
    mut floor: Option<&'a T>,
    mut levels: u32,
    is_less: &F,
) {
    while v.len() > B::LEN {
        if levels == 0 {
            return heapsort(v, is_less);
        }
        levels -= 1;
        swap_elements(v, 0, choose_pivot(v, is_less));
        let (pivot, rest) = v.split_first_mut().expect("not empty");
        if floor.is_some_and(|floor| !is_less(floor, pivot)) {
            // The pivot is a least element. Its equals are in place once they are in front.
            let equal = partition(rest, |item| !is_less(pivot, item));
            v = &mut v[equal + 1..];
            continue;
        }
        let below = partition(rest, |item| is_less(item, pivot));
        swap_elements(v, 0, below);
        let (low, high) = v.split_at_mut(below);
        quicksort::<T, F, B>(low, floor, levels, is_less);
        let (pivot, high) = high.split_first_mut().expect("holds the pivot");
        (v, floor) = (high, Some(&*pivot));
    }
    B::sort(v, is_less);
}

/// The position of a median of three, or of three such medians. `v` has at least nine elements.
#[inline(never)]
pub fn choose_pivot<T>(v: &[T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
    const NINTHER_LEN: usize = 96;
    let median = |[a, b, c]: [usize; 3]| {
        let (a_below_b, a_below_c, b_below_c) =
            (is_less(&v[a], &v[b]), is_less(&v[a], &v[c]), is_less(&v[b], &v[c]));
        let of_others = core::hint::select_unpredictable(a_below_b == b_below_c, b, c);
        core::hint::select_unpredictable(a_below_b == a_below_c, of_others, a)
    };
    let step = v.len() / 9;
    let mut candidates = [step, 4 * step, 7 * step];
    if v.len() >= NINTHER_LEN {
        for candidate in &mut candidates {
            *candidate = median([*candidate - step, *candidate, *candidate + step]);
        }
    }
    median(candidates)
}

/// Moves the elements that satisfy `goes_left` to the front, and returns how many there are.
#[inline]
pub fn partition<T>(v: &mut [T], goes_left: impl Fn(&T) -> bool) -> usize {
    let mut left = 0;
    if const { is_large::<T>() } {
        for index in 0..v.len() {
            if goes_left(&v[index]) {
                swap_elements(v, left, index);
                left += 1;
            }
        }
    } else {
        // Swapping every element is cheaper than one mispredicted branch.
        let base = v.as_mut_ptr();
        let mut visit = |index: usize| {
            // SAFETY: `left <= index`, which is below the length.
            unsafe {
                let goes = goes_left(&*base.add(index));
                ptr::swap(base.add(left), base.add(index));
                left += usize::from(goes);
            }
        };
        for pair in 0..v.len() / 2 {
            visit(2 * pair);
            visit(2 * pair + 1);
        }
        if v.len() % 2 == 1 {
            visit(v.len() - 1);
        }
    }
    left
}
