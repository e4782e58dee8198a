//! The limits of ranks and lengths.

use crate::keys;
use ips_testkit::{message_of, on_threads, tiny};
use std::cell::RefCell;

type AtRank<'a, R> = &'a dyn Fn(&mut [i64], usize) -> R;

#[test]
fn limits_of_selection() {
    for (len, distinct, config) in [
        (1, 1, on_threads(1)),
        (900, 5, tiny(3, 64)),
        (300_000, 7, on_threads(2)),
        (300_000, u64::MAX, on_threads(1)),
    ] {
        let input = keys(len, |key| (key % distinct) as i64 - 3);
        let mut sorted = input.clone();
        sorted.sort();
        let (by_order, by_radix) = (
            RefCell::new(ips4o::Sorter::with_config(config.clone())),
            RefCell::new(ips2ra::Sorter::with_config(config)),
        );
        let top: [AtRank<'_, ()>; 3] = [
            &|v, k| by_order.borrow_mut().par_partial_sort_unstable_by(v, k, i64::cmp),
            &|v, k| by_radix.borrow_mut().par_partial_sort_unstable(v, k),
            &|v, k| by_radix.borrow_mut().par_partial_sort_unstable_by_key(v, k, |&key| key),
        ];
        let select: [AtRank<'_, i64>; 2] = [
            &|v, index| *by_order.borrow_mut().par_select_nth_unstable_by(v, index, i64::cmp).1,
            &|v, index| *by_radix.borrow_mut().par_select_nth_unstable(v, index).1,
        ];
        for k in [0, 1, len / 2, len - 1, len, len + 1] {
            for top in top {
                let mut v = input.clone();
                if k > len {
                    assert_eq!(
                        message_of(|| top(&mut v, k)),
                        format!("cannot sort the first {k} elements of a slice of length {len}")
                    );
                    assert!(v == input);
                } else {
                    top(&mut v, k);
                    v[k..].sort();
                    assert!(v == sorted);
                }
            }
            for select in select {
                let mut v = input.clone();
                if k >= len {
                    assert_eq!(
                        message_of(|| select(&mut v, k)),
                        format!("cannot select index {k} of a slice of length {len}")
                    );
                } else {
                    assert_eq!(select(&mut v, k), sorted[k]);
                    v[..k].sort();
                    v[k + 1..].sort();
                    assert!(v == sorted);
                }
            }
        }
    }
}

#[test]
fn keys_and_values_of_unequal_length_do_not_move() {
    let (mut keys, mut values) = ([3_u8, 2, 1], ['a', 'b']);
    assert_eq!(
        message_of(|| ips2ra::sort_keys_values(&mut keys, &mut values)),
        "there are 3 keys, but 2 values"
    );
    assert_eq!((keys, values), ([3, 2, 1], ['a', 'b']));
}

#[test]
fn the_least_few_of_mostly_equal_elements_take_one_pass() {
    for len in [400, 5000, 100_000] {
        let mut v = crate::keys(len, |key| if key % 10 == 0 { key } else { 0 });
        let mut calls = 0;
        ips4o::partial_sort_unstable_by(&mut v, 10, |a, b| (calls += 1, a.cmp(b)).1);
        assert!(v[..10] == [0; 10] && calls < len * 3 / 2, "{calls} comparisons for {len}");
    }
}
