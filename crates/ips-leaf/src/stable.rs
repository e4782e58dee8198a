//! The stable base case: a merge sort of positions, after which each element moves once.

use crate::gather::gather;
use core::hint::select_unpredictable;
use ips_core::Scratch;
use ips_core::internal::{OutOfScratch, RawSlice, prefetch_pointees};

/// The scratch that [`sort_stable`] needs per element, beside a little for alignment.
pub const STABLE_BYTES: usize = 2 * size_of::<u64>();

/// Sorts `v`, and keeps ties in order. Without enough `scratch` it does nothing.
#[inline(never)]
pub fn sort_stable<T>(
    v: &mut [T],
    mut scratch: Scratch<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
) -> Result<(), OutOfScratch> {
    let order = scratch.take_with(v.len(), |position| position as u64).ok_or(OutOfScratch)?;
    let spare =
        scratch.reborrow().take_with(v.len(), |position| position as u64).ok_or(OutOfScratch)?;
    prefetch_pointees(v);
    // SAFETY: the merge sort compares only the positions that it is given.
    let at = |position: u64| unsafe { v.get_unchecked(position as usize) };
    merge_sort(order, spare, &|a, b| is_less(at(a), at(b)));
    // SAFETY: the merge sort only permutes them, whatever `is_less` says.
    unsafe { gather(RawSlice::new(v), order, u64::MAX, scratch) };
    Ok(())
}

/// Sorts `order`. `spare` starts with the same contents.
fn merge_sort(order: &mut [u64], spare: &mut [u64], is_less: &impl Fn(u64, u64) -> bool) {
    let ordered = |a, b| select_pair(is_less(b, a), a, b);
    match *order {
        [] | [_] => {}
        [a, b] => order.copy_from_slice(&ordered(a, b)),
        [a, b, c] => {
            let [a, b] = ordered(a, b);
            let [b, c] = ordered(b, c);
            let [a, b] = ordered(a, b);
            order.copy_from_slice(&[a, b, c]);
        }
        [a, b, c, d] => {
            // Only neighbours are exchanged, so ties stay in order.
            let ([a, b], [c, d]) = (ordered(a, b), ordered(c, d));
            let [b, c] = ordered(b, c);
            let ([a, b], [c, d]) = (ordered(a, b), ordered(c, d));
            let [b, c] = ordered(b, c);
            order.copy_from_slice(&[a, b, c, d]);
        }
        _ => {
            let middle = order.len() / 2;
            merge_sort(&mut spare[..middle], &mut order[..middle], is_less);
            merge_sort(&mut spare[middle..], &mut order[middle..], is_less);
            merge_halves(spare, order, is_less);
        }
    }
}

#[inline(always)]
fn select_pair(swap: bool, a: u64, b: u64) -> [u64; 2] {
    [select_unpredictable(swap, b, a), select_unpredictable(swap, a, b)]
}

/// Merges the halves of `from` into `to`, from both ends at once, so that two loads are in flight
/// and neither half can run out.
#[inline(always)]
fn merge_halves(from: &[u64], to: &mut [u64], is_less: &impl Fn(u64, u64) -> bool) {
    let (len, middle) = (from.len(), from.len() / 2);
    let (front, rest) = to[..len].split_at_mut(middle);
    let (centre, back) = rest.split_at_mut(len % 2);
    // What is left of the two halves.
    let (mut left, mut right) = (0..middle, middle..len);
    for (front, back) in front.iter_mut().zip(back.iter_mut().rev()) {
        // SAFETY: each end has moved fewer than `middle` times, so it is still inside its half.
        let [a, b, y, z] = [left.start, right.start, left.end - 1, right.end - 1]
            .map(|index| unsafe { *from.get_unchecked(index) });
        let (right_first, left_last) = (is_less(b, a), is_less(z, y));
        *front = select_unpredictable(right_first, b, a);
        *back = select_unpredictable(left_last, y, z);
        left = left.start + usize::from(!right_first)..left.end - usize::from(left_last);
        right = right.start + usize::from(right_first)..right.end - usize::from(!left_last);
    }
    if left.start > left.end || right.start > right.end {
        // The ends have passed each other, which takes an inconsistent order.
        to.copy_from_slice(from);
    } else if let [centre] = centre {
        *centre = from[select_unpredictable(left.is_empty(), right.start, left.start)];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use core::cell::RefCell;
    use ips_core::internal::Rng;

    fn sorted(len: usize, is_less: impl Fn(u64, u64) -> bool) -> [u64; 300] {
        let [mut order, mut spare] = [core::array::from_fn(|position| position as u64); 2];
        merge_sort(&mut order[..len], &mut spare[..len], &is_less);
        order
    }

    #[test]
    fn ties_keep_their_order() {
        for (len, seed) in (0..300).flat_map(|len| (0..20).map(move |seed| (len, seed))) {
            let mut rng = Rng::for_len(seed);
            let keys = [(); 300].map(|()| rng.below(2 + seed * seed));
            let order = sorted(len, |a, b| keys[a as usize] < keys[b as usize]);
            assert!(
                order[..len].is_sorted_by(|&a, &b| (keys[a as usize], a) < (keys[b as usize], b))
            );
        }
    }

    #[test]
    fn random_answers_leave_a_permutation() {
        let rng = RefCell::new(Rng::for_len(0));
        for len in (0..300).chain([5, 6, 7, 8, 9].into_iter().cycle().take(5000)) {
            let mut order = sorted(len, |a, b| a != b && rng.borrow_mut().below(2) == 0);
            order.sort_unstable();
            assert!(order.into_iter().eq(0..300));
        }
    }
}
