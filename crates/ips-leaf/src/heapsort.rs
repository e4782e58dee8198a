//! The last resort: O(n log n) comparisons in constant space.

use ips_core::internal::swap_elements;

/// Sorts `v`.
#[inline]
pub fn heapsort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    heapsort_with(v, is_less, |_, _| {});
}

/// Sorts `v`, and tells `follow` each pair of positions that it swaps.
#[inline(never)]
pub(crate) fn heapsort_with<T>(
    v: &mut [T],
    is_less: &impl Fn(&T, &T) -> bool,
    mut follow: impl FnMut(usize, usize),
) {
    let len = v.len();
    // The first `len / 2` rounds build the heap, and each later one takes its top.
    for round in (1..len + len / 2).rev() {
        let (mut node, end) = if round >= len { (round - len, len) } else { (0, round) };
        if end < len {
            swap_elements(v, 0, end);
            follow(0, end);
        }
        while node < end / 2 {
            let mut child = 2 * node + 1;
            child += usize::from(child + 1 < end && is_less(&v[child], &v[child + 1]));
            if !is_less(&v[node], &v[child]) {
                break;
            }
            swap_elements(v, node, child);
            follow(node, child);
            node = child;
        }
    }
}
