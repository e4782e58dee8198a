//! A pivot, and the partition around it.

use core::hint::select_unpredictable;
use core::mem::ManuallyDrop;
use core::ptr;
use ips_core::internal::{
    LINE_BYTES, READ_AHEAD_BYTES, Rng, cold_path, looks_cheap, neighbours, prefetch, read_ahead,
    swap_elements,
};
use ips_simd::{Isa, Opaque};

/// Loops that compare take this many elements at a time. The compiler takes a call for hot only inside two loops,
/// and only then inlines a larger comparator, such as one that looks up several columns.
pub(crate) const HOT_LEN: usize = 1 << 20;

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
    // Near the ends, two of the three candidates would be extreme in a slice that rises and then falls.
    let width = if v.len() < NESTED_LEN { 1 } else { eighth };
    let middle = v.len() / 2 - width / 2;
    let third = v.len() / 3;
    let a = candidate(middle - third);
    let b = candidate(middle);
    let c = candidate(middle + third);
    let a_below_b = is_less(&v[a], &v[b]);
    let a_below_c = is_less(&v[a], &v[c]);
    let b_below_c = is_less(&v[b], &v[c]);
    select_unpredictable(
        a_below_b == a_below_c,
        select_unpredictable(a_below_b == b_below_c, b, c),
        a,
    )
}

/// What a scan has shown about the first element of a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum First {
    /// All others equal it.
    Only,
    /// None is less, and it seems to be frequent.
    Least,
    /// It is rare, or some are less.
    Ordinary,
}

/// Scans `v` if its ends are equal, which suggests that their value is frequent. A scan is cheaper than the
/// partition that would find out the same, as nothing moves and the first lesser element ends it.
///
/// No element is less than `floor`, which is not the first one.
#[inline(never)]
pub(crate) fn survey<T>(v: &[T], floor: Option<&T>, is_less: &impl Fn(&T, &T) -> bool) -> First {
    let first = &v[0];
    let last = &v[v.len() - 1];
    if is_less(first, last) | is_less(last, first) {
        return First::Ordinary;
    }
    // The ends also tie if the slice rises and then falls, or was rotated by a partition. They tie again
    // once their value is split off, so each pass would remove one rare value.
    let probes: [_; 2] = Rng::small_sample(v.len(), |position| &v[position]);
    if probes.iter().all(|probe| is_less(first, probe)) {
        return First::Ordinary;
    }
    match neighbours(v).position(|[a, b]| is_less(b, a)) {
        None => First::Only,
        Some(_) if floor.is_some_and(|floor| !is_less(floor, first)) => First::Least,
        Some(risen) if find(&v[risen + 1..], |item| is_less(item, first)).is_some() => {
            First::Ordinary
        }
        Some(_) => First::Least,
    }
}

/// The position of the first element that `is_wanted`, if few are.
#[inline(always)]
pub(crate) fn find<T>(v: &[T], is_wanted: impl Fn(&T) -> bool) -> Option<usize> {
    let (groups, rest) = v.as_chunks::<4>();
    for (index, group) in groups.iter().enumerate() {
        read_ahead(group.as_ptr());
        if let Some(offset) = group.iter().position(&is_wanted) {
            cold_path();
            return Some(index * group.len() + offset);
        }
    }
    rest.iter().position(is_wanted).map(|offset| v.len() - rest.len() + offset)
}

/// Partitions `v` around `pivot`, and returns the length of the front.
#[inline]
pub fn partition<T, F: Fn(&T, &T) -> bool>(
    v: &mut [T],
    pivot: &T,
    front: Front,
    is_less: &F,
) -> usize {
    if const { looks_cheap::<T, F>() && Opaque::<T>::EXISTS }
        && v.len() >= Opaque::<T>::MIN_LEN
        && let Some(vectors) = Opaque::new(Isa::best())
    {
        return match front {
            Front::Less => vectors.partition(v, pivot, is_less),
            Front::NotGreater => vectors.partition(v, pivot, |item, pivot| !is_less(pivot, item)),
        };
    }
    match front {
        Front::Less => partition_by(v, pivot, is_less),
        Front::NotGreater => partition_by(v, pivot, |item, pivot| !is_less(pivot, item)),
    }
}

/// Moves the few elements that are greater than `pivot` to the back, and returns how many others there are. Unlike
/// [`partition`], it leaves alone those that lie on the right side.
pub fn partition_off_greater<T>(
    v: &mut [T],
    pivot: &T,
    is_less: &impl Fn(&T, &T) -> bool,
) -> usize {
    swap_misplaced(v, |item| !is_less(pivot, item), swap_elements)
}

/// Like [`partition`], for a pivot that leaves nearly all elements behind it. A branch on each comparison is then
/// predictable, and only the few others move.
#[inline]
pub fn partition_lopsided<T>(
    v: &mut [T],
    pivot: &T,
    front: Front,
    is_less: &impl Fn(&T, &T) -> bool,
) -> usize {
    match front {
        Front::Less => gather_few(v, |item| is_less(item, pivot)),
        Front::NotGreater => gather_few(v, |item| !is_less(pivot, item)),
    }
}

#[inline(never)]
fn gather_few<T>(v: &mut [T], goes_left: impl Fn(&T) -> bool) -> usize {
    let mut left = 0;
    let mut next = 0;
    while let Some(offset) = find(&v[next..], &goes_left) {
        swap_elements(v, left, next + offset);
        left += 1;
        next += offset + 1;
    }
    left
}

/// Partitions from both ends, and moves only the elements that are on the wrong side. Those of a
/// stretch are noted as bits of a word, so that no branch depends on a comparison.
#[inline(always)]
pub(crate) fn swap_misplaced<T>(
    v: &mut [T],
    goes_left: impl Fn(&T) -> bool,
    mut swap: impl FnMut(&mut [T], usize, usize),
) -> usize {
    const STRETCH: usize = u64::BITS as usize;
    // Bit `i` of `early` is element `front + i`, and bit `i` of `late` is element `back - i`.
    let mut unread = 0..v.len();
    let mut front = 0;
    let mut back = 0;
    let mut early = 0_u64;
    let mut late = 0_u64;
    while !unread.is_empty() {
        let len = unread.len().min(STRETCH);
        if early == 0 {
            front = unread.start;
            unread.start += len;
            for (bit, item) in v[front..unread.start].iter().enumerate() {
                read_ahead(item);
                early |= u64::from(!goes_left(item)) << bit;
            }
        } else {
            back = unread.end - 1;
            unread.end -= len;
            for (bit, item) in v[unread.end..=back].iter().rev().enumerate() {
                prefetch(ptr::from_ref(item).cast::<u8>().wrapping_sub(READ_AHEAD_BYTES));
                late |= u64::from(goes_left(item)) << bit;
            }
        }
        while early != 0 && late != 0 {
            let a = early.trailing_zeros() as usize;
            let b = late.trailing_zeros() as usize;
            swap(v, front + a, back - b);
            early &= early - 1;
            late &= late - 1;
        }
    }
    // One stretch has some left. They gather at the border, the nearest first.
    let mut border = unread.start;
    while early != 0 {
        border -= 1;
        swap(v, front + early.ilog2() as usize, border);
        early ^= 1 << early.ilog2();
    }
    while late != 0 {
        swap(v, back - late.ilog2() as usize, border);
        border += 1;
        late ^= 1 << late.ilog2();
    }
    border
}

/// An element that is out of the slice, and the place that it leaves free.
pub(crate) struct Gap<T> {
    pub(crate) item: ManuallyDrop<T>,
    pub(crate) at: *mut T,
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
    let goes_left = |item: &T| precede(item, pivot);
    // Up to a cache line, moving every element is cheaper than picking out the misplaced ones.
    if const { size_of::<T>() > LINE_BYTES } {
        swap_misplaced(v, goes_left, swap_elements)
    } else {
        move_all(v, goes_left)
    }
}

/// Partitions from the front, and moves every element whichever side it goes to.
#[inline(always)]
fn move_all<T>(v: &mut [T], goes_left: impl Fn(&T) -> bool) -> usize {
    let Some(first_goes_left) = v.first().map(&goes_left) else { return 0 };
    // The pointer is taken only now, because a comparator that writes to a `Cell` through `v` would invalidate it.
    let len = v.len();
    let base = v.as_mut_ptr();
    let mut left = 0;
    // SAFETY: `left` is at most the position of the gap, which is below the length. Each round
    // fills the gap and opens it one further on, and the guard closes it.
    unsafe {
        let mut gap = Gap { item: ManuallyDrop::new(base.read()), at: base };
        let mut visit = |index: usize| {
            let item = base.add(index);
            let goes = goes_left(&*base.add(index));
            // If the item were read first, a pair would be stored as its two fields. Loading it whole from
            // there would then stall.
            ptr::copy(base.add(left), gap.at, 1);
            ptr::copy_nonoverlapping(item, base.add(left), 1);
            gap.at = item;
            left += usize::from(goes);
        };
        let mut index = 1;
        let step = const { if size_of::<T>() <= 16 { 4 } else { 1 } };
        while index + step <= len {
            let end = len.min(index + HOT_LEN);
            while index + step <= end {
                // The CPU's own prefetcher falls behind once the slice is out of cache.
                read_ahead(base.add(index));
                visit(index);
                if const { size_of::<T>() <= 16 } {
                    visit(index + 1);
                    visit(index + 2);
                    visit(index + 3);
                }
                index += step;
            }
        }
        (index..len).for_each(visit);
        ptr::copy(base.add(left), gap.at, 1);
        gap.at = base.add(left);
    }
    left + usize::from(first_goes_left)
}
