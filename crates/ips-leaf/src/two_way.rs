//! A pivot, and the partition around it.

use core::hint::select_unpredictable;
use core::mem::ManuallyDrop;
use core::ptr;
use ips_core::internal::swap_elements;

/// Up to this size, swapping every element is cheaper than the mispredictions of a branch.
const BRANCHLESS_BYTES: usize = 64;

/// Which elements a two-way partition moves to the front.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Front {
    /// Those less than the pivot.
    Less,
    /// Those not greater than the pivot.
    NotGreater,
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

/// Partitions `v` around `pivot`, and returns the length of the front.
#[inline]
pub fn partition<T, F: Fn(&T, &T) -> bool>(
    v: &mut [T],
    pivot: &T,
    front: Front,
    is_less: &F,
) -> usize {
    match front {
        Front::Less => partition_by(v, pivot, is_less),
        Front::NotGreater => partition_by(v, pivot, |item, pivot| !is_less(pivot, item)),
    }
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
fn partition_by<T>(v: &mut [T], pivot: &T, precede: impl Fn(&T, &T) -> bool) -> usize {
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
