//! The comparison sort for samples, for small buckets, and for steps that make no progress.

use crate::heapsort::heapsort;
use crate::indirect::{by_reference, is_large, sort_by_reference};
use crate::network::{self, NETWORK_LEN};
use crate::presorted::{Direction, Run};
use core::hint::select_unpredictable;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::Range;
use core::ptr;
use ips_core::Scratch;
use ips_core::internal::{NO_ALLOC_LEN, swap_elements};

/// Up to this size, swapping every element is cheaper than the mispredictions of a branch.
const BRANCHLESS_BYTES: usize = 64;

/// Sorts `v` with O(n log n) comparisons, without allocating.
#[inline]
pub fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    if const { is_large::<T>() } {
        sort_with::<T, F, References>(v, is_less);
    } else {
        sort_standing_for::<T, T, F>(v, is_less);
    }
}

/// Like [`sort`], for small handles that stand for elements of type `T`.
///
/// Elements that own something are compared through it, which is too slow for the spare comparisons
/// of a window.
#[inline]
fn sort_standing_for<T, Handle, F: Fn(&Handle, &Handle) -> bool>(v: &mut [Handle], is_less: &F) {
    if const { core::mem::needs_drop::<T>() } {
        sort_with::<Handle, F, Exact>(v, is_less);
    } else {
        sort_with::<Handle, F, Window>(v, is_less);
    }
}

/// Like [`sort`], for a whole input, which may well be sorted or reversed already.
#[inline]
pub fn sort_short<T, F: Fn(&T, &T) -> bool>(v: &mut [T], is_less: &F) {
    if v.len() <= NETWORK_LEN || !Run::at_front(v, is_less).finish(v) {
        sort(v, is_less);
    }
}

#[inline]
fn sort_with<T, F: Fn(&T, &T) -> bool, B: BaseCase>(v: &mut [T], is_less: &F) {
    if v.len() <= B::LEN {
        B::sort(v, 0..v.len(), is_less);
    } else {
        quicksort::<T, F, B>(v, 0..v.len(), 2 * v.len().ilog2(), is_less);
    }
}

/// How the quicksort ends.
trait BaseCase {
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

/// A sort of references, after which each element moves once.
struct References;

impl BaseCase for References {
    const LEN: usize = NO_ALLOC_LEN;

    #[inline(never)]
    fn sort<T, F: Fn(&T, &T) -> bool>(v: &mut [T], part: Range<usize>, is_less: &F) {
        // References, positions, and one element of an ordinary size.
        let mut memory = [MaybeUninit::uninit(); 16 * NO_ALLOC_LEN + 2048];
        let is_less = by_reference(is_less);
        let sort = |references: &mut [&T], _: Scratch<'_>| {
            sort_standing_for::<T, _, _>(references, &is_less)
        };
        // SAFETY: a sort only permutes the references.
        unsafe { sort_by_reference(&mut v[part], Scratch::new(&mut memory), sort) }
            .expect("sized for the longest base case");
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
            && Direction::Ascending.run_len(items, is_less) == items.len()
        {
            return;
        }
        swap_elements(items, 0, choose_pivot(items, is_less));
        let (pivot, rest) = items.split_first_mut().expect("not empty");
        if before.last().is_some_and(|floor| !is_less(floor, pivot)) {
            // The pivot is a least element. Its equals are in place once they are in front.
            part.start += 1 + partition(rest, pivot, |item, pivot| !is_less(pivot, item));
            continue;
        }
        let below = partition(rest, pivot, is_less);
        swap_elements(items, 0, below);
        quicksort::<T, F, B>(v, part.start..part.start + below, levels, is_less);
        part.start += below + 1;
    }
    if part.len() > 1 {
        B::sort(v, part, is_less);
    }
}

/// The position of a median of three, or in a long slice of three such medians, and so on. `v` has
/// at least eight elements.
#[inline(never)]
pub fn choose_pivot<T, F: Fn(&T, &T) -> bool>(v: &[T], is_less: &F) -> usize {
    /// Each level triples the sample for eight times the length.
    const NESTED_LEN: usize = 64;
    let eighth = v.len() / 8;
    let candidate = |start: usize| {
        if v.len() < NESTED_LEN {
            start
        } else {
            start + choose_pivot(&v[start..start + eighth], is_less)
        }
    };
    let (a, b, c) =
        (candidate(0), candidate(v.len() / 2 - eighth / 2), candidate(v.len() - eighth));
    let (a_below_b, a_below_c, b_below_c) =
        (is_less(&v[a], &v[b]), is_less(&v[a], &v[c]), is_less(&v[b], &v[c]));
    select_unpredictable(
        a_below_b == a_below_c,
        select_unpredictable(a_below_b == b_below_c, b, c),
        a,
    )
}

/// An element that is out of the slice, and the place that it leaves free.
struct Gap<T> {
    item: ManuallyDrop<T>,
    at: *mut T,
}

impl<T> Drop for Gap<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the invariant of the type.
        unsafe { ptr::copy_nonoverlapping(&*self.item, self.at, 1) }
    }
}

/// Moves the elements that `precede` the pivot to the front, and returns how many there are.
// Not inlined: as arguments, the slice and the pivot are known not to overlap.
#[inline(never)]
pub fn partition<T>(v: &mut [T], pivot: &T, precede: impl Fn(&T, &T) -> bool) -> usize {
    let (mut left, goes_left) = (0, |item: &T| precede(item, pivot));
    if const { size_of::<T>() > BRANCHLESS_BYTES } {
        for index in 0..v.len() {
            if goes_left(&v[index]) {
                swap_elements(v, left, index);
                left += 1;
            }
        }
    } else {
        let (len, base) = (v.len(), v.as_mut_ptr());
        let Some(first_goes_left) = v.first().map(goes_left) else { return 0 };
        // SAFETY: `left` is at most the position of the gap, which is below the length. Each round
        // fills the gap and opens it one further on, and the guard closes it.
        unsafe {
            let mut gap = Gap { item: ManuallyDrop::new(base.read()), at: base };
            let mut visit = |index: usize| {
                let (item, goes) = (base.add(index), goes_left(&*base.add(index)));
                ptr::copy(base.add(left), gap.at, 1);
                ptr::copy_nonoverlapping(item, base.add(left), 1);
                (gap.at, left) = (item, left + usize::from(goes));
            };
            for pair in 1..len.div_ceil(2) {
                visit(2 * pair - 1);
                visit(2 * pair);
            }
            if len % 2 == 0 {
                visit(len - 1);
            }
            ptr::copy(base.add(left), gap.at, 1);
            gap.at = base.add(left);
        }
        left += usize::from(first_goes_left);
    }
    left
}
