//! The stable sorts of one thread: a quicksort through a copy, and a merge sort as its fallback.

use crate::indirect::through_references;
use crate::small_sort::{SMALL_LEN, max_small_len, small_sort};
use crate::two_way::{First, Front, HOT_LEN, choose_pivot, survey};
use core::hint::select_unpredictable;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::Range;
use core::{ptr, slice};
use ips_core::internal::{Cached, LINE_BYTES, OutOfScratch};
use ips_core::internal::{is_bulky, looks_cheap};
use ips_core::{RowIndex, Scratch};
use ips_simd::{Isa, Opaque};

/// The scratch that [`sort_stable`] needs for `len` elements.
pub const fn stable_bytes<T>(len: usize) -> usize {
    len.saturating_mul(if is_bulky::<T>() { 3 * size_of::<u64>() } else { size_of::<T>() })
        .saturating_add(4 * LINE_BYTES)
}

/// Sorts `v`, and keeps ties in order. Without enough `scratch` it does nothing.
#[inline]
pub fn sort_stable<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), OutOfScratch> {
    let levels = 2 * v.len().max(1).ilog2();
    if const { is_bulky::<T>() } {
        // SAFETY: a sort only permutes.
        unsafe {
            through_references(v, scratch, v.len(), |references, copy| {
                quicksort(references, copy, levels, None, &|a, b| is_less(a, b));
            })
        }
    } else {
        let copy = scratch.reborrow().take(v.len()).ok_or(OutOfScratch)?;
        quicksort(v, copy, levels, None, is_less);
        Ok(())
    }
}

/// Sorts `indices`, which count up by one, and keeps ties in order. As `u32` they leave room for their own copy, so
/// it needs no scratch.
///
/// # Panics
/// If `I` is not twice as wide as `u32`, or if an index does not fit that.
pub fn sort_consecutive<I: RowIndex>(indices: &mut [I], is_less: &impl Fn(&I, &I) -> bool) {
    let Some(first) = indices.first().map(|first| first.position()) else { return };
    let len = indices.len();
    assert!(size_of::<I>() >= 2 * size_of::<u32>() && u32::try_from(first + len).is_ok());
    let narrow = indices.as_mut_ptr().cast::<u32>();
    let widen = |index: u32| I::from_position(index as usize);
    // SAFETY: the indices have room for `2 * len` of `u32`, and are written before they are read. Widening goes
    // from the back, so it overwrites only what it has read. The sort writes only integers to the copy.
    unsafe {
        (0..len).for_each(|offset| narrow.add(offset).write((first + offset) as u32));
        let v = slice::from_raw_parts_mut(narrow, len);
        let copy = slice::from_raw_parts_mut(narrow.add(len).cast(), len);
        let is_less = |&a: &u32, &b: &u32| is_less(&widen(a), &widen(b));
        quicksort(v, copy, 2 * len.ilog2(), None, &is_less);
        for rank in (0..len).rev() {
            narrow.cast::<I>().add(rank).write(widen(narrow.add(rank).read()));
        }
    }
}

/// `least` is the position of an element that none is less than, if one is known.
#[inline(never)]
fn quicksort<T>(
    mut v: &mut [T],
    copy: &mut [MaybeUninit<T>],
    mut levels: u32,
    mut least: Option<usize>,
    is_less: &impl Fn(&T, &T) -> bool,
) {
    while v.len() > SMALL_LEN {
        if levels == 0 {
            return fall_back(v, copy, is_less);
        }
        levels -= 1;
        let floor = least.filter(|&least| least > 0).map(|least| &v[least]);
        let pivot = match survey(v, floor, is_less) {
            First::Only => return,
            First::Least => *least.insert(0),
            First::Ordinary if v.len() <= max_small_len::<T>() => break,
            First::Ordinary => choose_pivot(v, is_less),
        };
        let is_least = least.is_some_and(|least| least == pivot || !is_less(&v[least], &v[pivot]));
        let mut front = 0;
        let mut pivot = pivot;
        if !is_least {
            (front, pivot) = partition(v, copy, pivot, Front::Less, is_less);
        }
        if front == 0 {
            // The pivot is a least element. Its equals are in place once they are in front.
            (front, _) = partition(v, copy, pivot, Front::NotGreater, is_less);
            least = None;
        } else {
            quicksort(&mut v[..front], copy, levels, None, is_less);
            least = Some(pivot - front);
        }
        v = &mut v[front..];
    }
    small_sort(v, is_less);
}

/// Partitions `v` around its element `pivot`, and keeps the order on both sides. Returns the length of
/// the front, and the new position of the pivot if that is not in the front.
#[inline(always)]
fn partition<T, F: Fn(&T, &T) -> bool>(
    v: &mut [T],
    copy: &mut [MaybeUninit<T>],
    pivot: usize,
    front: Front,
    is_less: &F,
) -> (usize, usize) {
    match front {
        Front::Less => partition_by::<T, F, false>(v, copy, pivot, is_less),
        Front::NotGreater => partition_by::<T, F, true>(v, copy, pivot, is_less),
    }
}

/// The next places of the front, which grows in the slice, and of the back, which grows in the copy.
type Places<T> = [*mut T; 2];

/// Moves `item` to one side, and returns its new place.
///
/// # Safety
/// `item` must be the first element of the slice that has not been moved yet.
#[inline(always)]
unsafe fn put<T>([front, back]: &mut Places<T>, item: *mut T, goes_left: bool) -> *mut T {
    let place = select_unpredictable(goes_left, *front, *back);
    // SAFETY: the front has not passed the item, and the copy has room for all elements.
    unsafe {
        if const { matches!(size_of::<T>(), 4 | 8) } {
            // For one word, two stores take less time than choosing between them.
            let item = item.cast::<MaybeUninit<T>>().read();
            ptr::copy_nonoverlapping(item.as_ptr(), *front, 1);
            ptr::copy_nonoverlapping(item.as_ptr(), *back, 1);
        } else {
            ptr::copy(item, place, 1);
        }
        (*front, *back) = (front.add(goes_left.into()), back.add((!goes_left).into()));
    }
    place
}

/// Moves each of `items` to its side, after its comparison.
///
/// # Safety
/// They must be the first elements of the slice that have not been moved yet.
// Not inlined: as arguments, the pivot and the comparator are known not to be written, and stay in registers.
#[inline(never)]
unsafe fn deal<T, F: Fn(&T, &T) -> bool, const TIES_IN_FRONT: bool>(
    places: &mut Places<T>,
    Range { start: mut next, end }: Range<*mut T>,
    pivot: &T,
    is_less: &F,
) {
    let precedes = |item: &T, pivot: &T| {
        if TIES_IN_FRONT { !is_less(pivot, item) } else { is_less(item, pivot) }
    };
    if const { looks_cheap::<T, F>() && Opaque::<T>::EXISTS }
        && let Some(vectors) = Opaque::new(Isa::best())
    {
        // SAFETY: the front has not passed the items, the copy has room for all, and the pivot is held apart.
        unsafe {
            let items = ptr::slice_from_raw_parts_mut(next, end.offset_from_unsigned(next));
            next = next.add(vectors.deal(items, places, pivot, precedes));
        }
    }
    let places = &mut *Cached::new(places);
    // SAFETY: the items are live until they are moved, which they are in turn.
    unsafe {
        let goes_left = |item: *mut T| precedes(&*item, pivot);
        let step = const { if size_of::<T>() <= 16 { 4 } else { 1 } };
        while end.offset_from_unsigned(next) >= step {
            let end = next.add(end.offset_from_unsigned(next).min(HOT_LEN));
            while end.offset_from_unsigned(next) >= step {
                let [a, b, c, d] = [0, 1, 2, 3].map(|offset| next.wrapping_add(offset));
                if const { size_of::<T>() > 16 } {
                    put(places, a, goes_left(a));
                } else if const { size_of::<F>() > 0 } {
                    // After each store, what the comparator points to would have to be read again.
                    let left = [goes_left(a), goes_left(b), goes_left(c), goes_left(d)];
                    put(places, a, left[0]);
                    put(places, b, left[1]);
                    put(places, c, left[2]);
                    put(places, d, left[3]);
                } else {
                    put(places, a, goes_left(a));
                    put(places, b, goes_left(b));
                    put(places, c, goes_left(c));
                    put(places, d, goes_left(d));
                }
                next = next.add(step);
            }
        }
        while next < end {
            put(places, next, goes_left(next));
            next = next.add(1);
        }
    }
}

/// A partition under way. The slice has a hole behind the front that is as long as the back. The pivot is
/// compared where it is held, and a stale copy of it keeps its place.
struct Dealing<T> {
    places: Places<T>,
    copy: *mut T,
    pivot: ManuallyDrop<T>,
    pivot_place: *mut T,
}

impl<T> Drop for Dealing<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the invariant of the type.
        unsafe {
            ptr::copy_nonoverlapping(&*self.pivot, self.pivot_place, 1);
            let [front, back] = self.places;
            ptr::copy_nonoverlapping(self.copy, front, back.offset_from_unsigned(self.copy));
        }
    }
}

#[inline(never)]
fn partition_by<T, F: Fn(&T, &T) -> bool, const TIES_IN_FRONT: bool>(
    v: &mut [T],
    copy: &mut [MaybeUninit<T>],
    pivot: usize,
    is_less: &F,
) -> (usize, usize) {
    assert!(pivot < v.len() && v.len() <= copy.len() && size_of::<T>() > 0);
    let Range { start, end } = v.as_mut_ptr_range();
    let copy = copy.as_mut_ptr().cast::<T>();
    // SAFETY: the elements are moved in turn, and the guard makes the slice whole, also after a panic.
    unsafe {
        let chosen = start.add(pivot);
        let places = [start, copy];
        let mut guard =
            Dealing { places, copy, pivot: ManuallyDrop::new(chosen.read()), pivot_place: chosen };
        deal::<T, F, TIES_IN_FRONT>(&mut guard.places, start..chosen, &guard.pivot, is_less);
        let earlier = guard.places[1].offset_from_unsigned(copy);
        guard.pivot_place = put(&mut guard.places, chosen, TIES_IN_FRONT);
        deal::<T, F, TIES_IN_FRONT>(&mut guard.places, chosen.add(1)..end, &guard.pivot, is_less);
        let front = guard.places[0].offset_from_unsigned(start);
        (front, front + earlier)
    }
}

/// A merge sort, for input that defeats the choice of pivots. The slice is only read
/// until all user code of a merge has run.
#[cold]
#[inline(never)]
fn fall_back<T>(v: &mut [T], copy: &mut [MaybeUninit<T>], is_less: &impl Fn(&T, &T) -> bool) {
    let len = v.len();
    let middle = v.len() / 2;
    if len <= SMALL_LEN {
        return small_sort(v, is_less);
    }
    fall_back(&mut v[..middle], copy, is_less);
    fall_back(&mut v[middle..], copy, is_less);
    let mut left = 0;
    let mut right = middle;
    for place in &mut copy[..len] {
        let takes_right = left == middle || (right < len && is_less(&v[right], &v[left]));
        let next = if takes_right { &mut right } else { &mut left };
        // SAFETY: both are valid for one element. The original is not looked at again.
        unsafe { ptr::copy_nonoverlapping(&v[*next], place.as_mut_ptr(), 1) };
        *next += 1;
    }
    // SAFETY: the copy holds each element once, and replaces them all.
    unsafe { ptr::copy_nonoverlapping(copy.as_ptr().cast(), v.as_mut_ptr(), len) }
}

#[test]
fn ties_keep_their_order_also_in_the_fallback() {
    for (len, distinct, levels) in
        [(33, 2, 9), (700, 5, 20), (700, 600, 20), (700, 50, 2), (200, 50, 0)]
    {
        let mut rng = ips_core::internal::Rng::for_len(len);
        let mut v: [_; 700] = core::array::from_fn(|position| (rng.below(distinct), position));
        let mut expected = v;
        expected[..len].sort_unstable();
        quicksort(&mut v[..len], &mut [MaybeUninit::uninit(); 700], levels, None, &|a, b| {
            a.0 < b.0
        });
        assert_eq!(v, expected);
    }
}
