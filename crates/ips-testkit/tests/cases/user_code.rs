//! Comparators that are no order, or that change what they look at.

use crate::{Run, keys};
use ips_testkit::{on_threads, tiny};
use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[test]
fn not_a_total_order() {
    let input = keys(50_000, |key| if key % 10 == 0 { f64::NAN } else { key as f64 });
    let orders: [fn(&f64, &f64) -> Ordering; 2] =
        [|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal), |_, _| Ordering::Less];
    for (compare, config) in orders.into_iter().flat_map(|compare| {
        [on_threads(1), on_threads(3), tiny(7, 64)].map(|config| (compare, config))
    }) {
        let sorts: [Run<'_, f64>; 3] = [
            &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare),
            &|v| ps4o::Sorter::with_config(config.clone()).par_sort_by(v, compare),
            &|v| {
                _ = ips4o::Sorter::with_config(config.clone())
                    .par_select_nth_unstable_by(v, 9000, compare)
            },
        ];
        for sort in sorts {
            let mut v = input.clone();
            let _ = catch_unwind(AssertUnwindSafe(|| sort(&mut v)));
            assert_eq!(ips_testkit::digest(&v), ips_testkit::digest(&input));
        }
    }
}

#[test]
fn a_comparator_may_take_a_box_out_of_a_cell() {
    type Item = (u64, Cell<Option<Box<u64>>>);
    let compare = |a: &Item, b: &Item| {
        drop((a.1.take(), b.1.take()));
        a.0.cmp(&b.0)
    };
    let sorts: [Run<'_, Item>; 2] =
        [&|v| ips4o::sort_unstable_by(v, compare), &|v| ps4o::sort_by(v, compare)];
    for sort in sorts {
        let mut v = keys(50_000, |key| (key, Cell::new(Some(Box::new(key)))));
        sort(&mut v);
        assert!(v.is_sorted_by_key(|item| item.0) && v.iter().all(|item| item.1.take().is_none()));
    }
}
