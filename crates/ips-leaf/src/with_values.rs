//! The comparison sort for keys whose values lie in a second slice.

use crate::heapsort::heapsort_by_position;
use crate::two_way::{choose_pivot, swap_misplaced};
use ips_core::internal::{Attempt, Values, swap_elements};

/// Up to this length, insertion by swaps is faster than anything that needs setting up.
const INSERTION_LEN: usize = 8;

/// Sorts `keys` with O(n log n) comparisons, and makes every move in `values` too. Each part is
/// offered to `leaf` before it is partitioned.
pub fn sort_with_values<T>(
    keys: &mut [T],
    values: Values<'_>,
    is_less: &impl Fn(&T, &T) -> bool,
    leaf: &mut dyn FnMut(&mut [T], Values<'_>) -> Attempt,
) {
    quicksort(keys, values, 2 * keys.len().max(1).ilog2(), is_less, leaf);
}

fn quicksort<T>(
    keys: &mut [T],
    mut values: Values<'_>,
    levels: u32,
    is_less: &impl Fn(&T, &T) -> bool,
    leaf: &mut dyn FnMut(&mut [T], Values<'_>) -> Attempt,
) {
    let len = keys.len();
    if len <= INSERTION_LEN {
        for next in 1..len {
            let mut place = next;
            while place > 0 && is_less(&keys[place], &keys[place - 1]) {
                swap_elements(keys, place, place - 1);
                values.swap(place, place - 1);
                place -= 1;
            }
        }
        return;
    }
    if leaf(keys, values.reborrow()) == Attempt::Done {
        return;
    }
    if levels == 0 {
        return heapsort_by_position(
            len,
            keys,
            |keys, a, b| is_less(&keys[a], &keys[b]),
            |keys, a, b| {
                swap_elements(keys, a, b);
                values.swap(a, b);
            },
        );
    }
    let pivot = choose_pivot(keys, is_less);
    swap_elements(keys, 0, pivot);
    values.swap(0, pivot);
    let (pivot, rest) = keys.split_first_mut().expect("not empty");
    let mut partition = |goes_left: &dyn Fn(&T) -> bool| {
        swap_misplaced(rest, goes_left, |rest, a, b| {
            swap_elements(rest, a, b);
            values.swap(a + 1, b + 1);
        })
    };
    let below = partition(&|key| is_less(key, pivot));
    // If the pivot is a least key, its equals are in place once they are in front.
    let equal = if below == 0 { partition(&|key| !is_less(pivot, key)) } else { 0 };
    swap_elements(keys, 0, below);
    values.swap(0, below);
    for part in [0..below, below + 1 + equal..len] {
        quicksort(&mut keys[part.clone()], values.part(part), levels - 1, is_less, leaf);
    }
}

#[test]
fn values_follow_their_keys_also_into_the_fallback() {
    for (distinct, levels) in [(3, 20), (1000, 20), (1000, 1)] {
        let mut keys: [usize; 500] = core::array::from_fn(|index| index * 7919 % distinct);
        let mut values = keys.map(|key| key as u16);
        quicksort(&mut keys, Values::new(&mut values), levels, &usize::lt, &mut |_, _| {
            Attempt::Declined
        });
        assert!(keys.is_sorted() && values == keys.map(|key| key as u16));
    }
}
