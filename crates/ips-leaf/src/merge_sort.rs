//! A stable merge sort of handles that stand for elements, such as references or positions.
//!
//! It reads a handle after it has copied it, which an element itself would not allow: a comparator
//! may change an element, and the change would be lost.

use core::hint::select_unpredictable;

/// Sorts `order`. `spare` starts with the same contents.
#[inline(never)]
pub(crate) fn merge_sort<H: Copy>(
    order: &mut [H],
    spare: &mut [H],
    is_less: &impl Fn(H, H) -> bool,
) {
    let middle = order.len() / 2;
    if order.len() <= 4 {
        return sort_few(order, is_less);
    }
    let ((low, high), (spare_low, spare_high)) =
        (order.split_at_mut(middle), spare.split_at_mut(middle));
    if high.len() <= 4 {
        sort_few(spare_low, is_less);
        sort_few(spare_high, is_less);
    } else {
        merge_sort(spare_low, low, is_less);
        merge_sort(spare_high, high, is_less);
    }
    merge_halves(spare, order, is_less);
}

/// Sorts up to four handles with the fewest comparisons, and without a branch on any of them.
#[inline(never)]
fn sort_few<H: Copy>(order: &mut [H], is_less: &impl Fn(H, H) -> bool) {
    let pair = |swap: bool, a: H, b: H| {
        [select_unpredictable(swap, b, a), select_unpredictable(swap, a, b)]
    };
    let ordered = |a, b| pair(is_less(b, a), a, b);
    let [a, b, ..] = *order else { return };
    let [a, b] = ordered(a, b);
    match order {
        [first, second, third, last] => {
            let [c, d] = ordered(*third, *last);
            let (c_is_least, b_is_greatest) = (is_less(c, a), is_less(d, b));
            let ([least, low], [high, greatest]) =
                (pair(c_is_least, a, c), pair(b_is_greatest, b, d));
            // The two in the middle are compared in their first order, which is reversed for `c` and `b`.
            let [earlier, later] = pair(!c_is_least & !b_is_greatest, low, high);
            [*second, *third] = ordered(earlier, later);
            (*first, *last) = (least, greatest);
        }
        [first, second, last] => {
            let [b, c] = ordered(b, *last);
            ([*first, *second], *last) = (ordered(a, b), c);
        }
        _ => order[..2].copy_from_slice(&[a, b]),
    }
}

/// Merges the halves of `from` into `to`, from both ends at once, so that two loads are in flight
/// and neither half can run out.
#[inline(always)]
fn merge_halves<H: Copy>(from: &[H], to: &mut [H], is_less: &impl Fn(H, H) -> bool) {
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
