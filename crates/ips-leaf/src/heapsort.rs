//! The last resort: O(n log n) comparisons in constant space.

use ips_core::internal::swap_elements;

/// Sorts `v`.
#[inline]
pub fn heapsort<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) {
    heapsort_by_position(v.len(), v, |v, a, b| is_less(&v[a], &v[b]), swap_elements);
}

/// Sorts the `len` things in `rows`, which are compared and swapped by their positions.
#[inline(never)]
pub fn heapsort_by_position<R: ?Sized>(
    len: usize,
    rows: &mut R,
    is_less: impl Fn(&R, usize, usize) -> bool,
    mut swap: impl FnMut(&mut R, usize, usize),
) {
    // The first `len / 2` rounds build the heap, and each later one takes its top.
    for round in (1..len + len / 2).rev() {
        let (mut node, end) = if round >= len { (round - len, len) } else { (0, round) };
        if end < len {
            swap(rows, 0, end);
        }
        while node < end / 2 {
            let mut child = 2 * node + 1;
            child += usize::from(child + 1 < end && is_less(rows, child, child + 1));
            if !is_less(rows, node, child) {
                break;
            }
            swap(rows, node, child);
            node = child;
        }
    }
}
