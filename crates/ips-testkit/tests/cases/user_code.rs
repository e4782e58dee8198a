//! Comparators that are no order, or that change what they look at.

use crate::{Run, keys};
use ips_testkit::{mix, on_threads, tiny};
use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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

pub(crate) type Compare<'a, T> = &'a dyn Fn(&T, &T) -> Ordering;

/// Has the comparator of `run` panic, or start to lie, at points all through the call. No element may get lost.
pub(crate) fn check_faults<T: Clone + Ord>(input: &[T], run: &dyn Fn(&mut [T], Compare<'_, T>)) {
    let mut sorted = input.to_vec();
    sorted.sort();
    let calls_with = |start: u64, fault: fn(u64) -> Ordering| {
        let mut v = input.to_vec();
        let calls = Cell::new(0);
        let compare = |a: &T, b: &T| match calls.replace(calls.get() + 1) {
            call if call >= start => fault(call),
            _ => a.cmp(b),
        };
        let _ = catch_unwind(AssertUnwindSafe(|| run(&mut v, &compare)));
        v.sort();
        assert!(v == sorted, "a fault at comparison {start} lost an element");
        calls.get()
    };
    let calls = calls_with(u64::MAX, |_| unreachable!());
    for start in (0..12).map(|twelfths| calls * twelfths / 12) {
        assert_eq!(calls_with(start, |_| resume_unwind(Box::new(()))), start + 1);
        calls_with(start, |call| (mix(call) % 3).cmp(&1));
    }
}

#[test]
fn a_panic_or_a_lie_in_a_sort_by_chunks_loses_no_element() {
    let jitter = |(position, key): (u64, u64)| Box::new(position + key % 8);
    let input: Vec<_> = (0..).zip(keys(3000, |key| key)).map(jitter).collect();
    check_faults(&input, &|v, compare| ips4o::sort_unstable_by(v, compare));
    check_faults(&input, &|v, compare| ps4o::sort_by(v, compare));
}

#[test]
fn a_short_parallel_stable_sort_keeps_ties_and_survives_a_panic() {
    for (threads, len) in [(2, 4099), (3, 10_001), (4, 20_002)] {
        let mut sorter = ps4o::Sorter::with_config(on_threads(threads));
        let input: Vec<_> = keys(len, |key| Box::new(key % 500)).into_iter().zip(0..len).collect();
        let mut expected = input.clone();
        expected.sort();
        // The same sorter goes on after each panic.
        for last_call in [0, 3 * len, usize::MAX] {
            let mut v = input.clone();
            let calls = AtomicUsize::new(0);
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                sorter.par_sort_by(&mut v, |a, b| {
                    if calls.fetch_add(1, Relaxed) == last_call {
                        resume_unwind(Box::new(()));
                    }
                    a.0.cmp(&b.0)
                })
            }));
            assert_eq!(outcome.is_ok(), last_call == usize::MAX);
            if outcome.is_err() {
                v.sort();
            }
            assert!(v == expected);
        }
    }
}

#[test]
fn an_inconsistent_comparator_ends_a_parallel_sort_without_a_panic() {
    let lies: [fn(u64) -> Ordering; 2] =
        [|call| (mix(call) % 3).cmp(&1), |call| (call / 9999 % 2).cmp(&1)];
    for (threads, lie) in [2, 7].into_iter().flat_map(|threads| lies.map(|lie| (threads, lie))) {
        let input = keys(100_000, |key| key);
        let calls = AtomicUsize::new(0);
        let mut v = input.clone();
        // It is honest during the search for runs.
        let compare: crate::counted::Compare<'_, u64> = &|a, b| match calls.fetch_add(1, Relaxed) {
            ..5000 => a.cmp(b),
            call => lie(call as u64),
        };
        ips4o::Sorter::with_config(on_threads(threads)).par_sort_unstable_by(&mut v, compare);
        assert_eq!(ips_testkit::digest(&v), ips_testkit::digest(&input));
    }
}
