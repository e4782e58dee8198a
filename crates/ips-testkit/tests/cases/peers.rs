//! Inputs on which other sorts lose to the standard library, by counts that show it without a clock.

use crate::counted::{Compare, count};
use crate::{keys, random};
use ips_testkit::{mix, on_threads};
use std::cell::Cell;

type Item = (u64, usize);

/// The comparisons per element of `sort`, and its result.
fn counted(input: &[Item], sort: impl FnOnce(&mut [Item], Compare<'_, Item>)) -> (f64, Vec<Item>) {
    let mut v = input.to_vec();
    (count(|a: &Item, b| a.0.cmp(&b.0), |by| sort(&mut v, by)) as f64 / v.len() as f64, v)
}

/// Each part is a length, and whether it is sorted. It then rises, or falls if the length is negative.
fn with_runs(len: usize, distinct: u64, runs: &[(isize, bool)]) -> Vec<Item> {
    let mut v = keys(len, |key| key % distinct);
    let mut rest = &mut v[..];
    for &(run, is_sorted) in runs {
        let part = rest.split_off_mut(..run.unsigned_abs()).unwrap();
        if is_sorted {
            part.sort_by_key(|&key| if run < 0 { !key } else { key });
        }
    }
    v.into_iter().zip(0..).collect()
}

/// Inputs with existing order, and the most comparisons per element that an unstable sort may make.
fn ordered_inputs(len: usize) -> Vec<(Vec<Item>, f64)> {
    let n = len as isize;
    let sorted = |runs: &[isize]| runs.iter().map(|&run| (run, true)).collect::<Vec<_>>();
    let distinct = |runs: &[(isize, bool)]| with_runs(len, u64::MAX, runs);
    vec![
        (distinct(&sorted(&[1, n - 1])), 3.0),
        (distinct(&sorted(&[n / 20, n - n / 20])), 3.0),
        (distinct(&sorted(&[n * 2 / 5, 10, n * 3 / 5 - 10])), 3.0),
        (distinct(&sorted(&[-n])), 1.01),
        (distinct(&sorted(&[n / 2, -n / 2])), 3.0),
        (distinct(&sorted(&[n / 64; 64])), 8.0),
        (distinct(&[(n / 100, false), (n - n / 100, true)]), 3.0),
        (distinct(&[(n / 100, false), (n - n / 50, true)]), 4.0),
        (with_runs(len, len as u64 / 4, &sorted(&[-n])), 1.01),
        (with_runs(len, len as u64 / 4, &sorted(&[-n / 2, -n / 2])), 3.0),
    ]
}

#[test]
fn the_stable_sort_compares_at_most_half_as_often_again_as_std() {
    let sequential = [28, 45, 200, 3000, 50_000, 1_000_000].map(|len| (len, 1));
    for (len, threads) in sequential.into_iter().chain([(320_000, 2), (320_000, 16)]) {
        let decimals = (1..=len as u64)
            .map(|number| number * 10_u64.pow(7 - number.ilog10()))
            .zip(0..)
            .collect();
        for (index, input) in
            ordered_inputs(len).into_iter().map(|(input, _)| input).chain([decimals]).enumerate()
        {
            let (theirs, expected) = counted(&input, |v, compare| v.sort_by(compare));
            let (ours, v) = counted(&input, |v, compare| {
                ps4o::Sorter::with_config(on_threads(threads)).par_sort_by(v, compare)
            });
            assert!(
                v == expected && ours <= 1.5 * theirs,
                "{ours} against {theirs}: input {index} of {len}, {threads} threads"
            );
        }
    }
}

#[test]
fn the_unstable_sort_and_argsort_merge_runs_on_any_number_of_threads() {
    for threads in [1, 2, 8] {
        let mut sorter = ips4o::Sorter::with_config(on_threads(threads));
        for (index, (input, most)) in ordered_inputs(320_000).into_iter().enumerate() {
            let (ours, v) = counted(&input, |v, compare| sorter.par_sort_unstable_by(v, compare));
            assert!(
                v.is_sorted_by_key(|item| item.0) && ours < most,
                "{ours}: input {index}, {threads} threads"
            );
            let mut order = Vec::new();
            let (ours, _) = counted(&input, |v, compare| order = sorter.par_argsort_by(v, compare));
            assert!(
                order.is_sorted_by_key(|&index| input[index]) && ours < most + 1.1,
                "{ours}: input {index}"
            );
        }
    }
}

fn letters(seed: u64, len: usize) -> String {
    (0..len as u64).map(|index| ['A', 'C', 'G', 'T'][mix(seed ^ mix(index)) as usize % 4]).collect()
}

#[test]
fn a_key_that_is_built_on_each_call_is_built_no_more_often_than_by_std() {
    let changed = |key: u64| {
        let mut read = letters(key % 3, 1500);
        (1..=key % 3)
            .map(|change| mix(key ^ change) as usize % 1500)
            .for_each(|at| read.replace_range(at..=at, "N"));
        read
    };
    let staircase = |key: u64| "N".repeat(key as usize % 2000) + "T";
    let shapes: [&dyn Fn(u64) -> String; 4] =
        [&|key| letters(key % 26, 1024), &changed, &staircase, &|key| letters(key, 20)];
    for (index, shape) in shapes.into_iter().enumerate() {
        for (len, cache_bytes) in [(15, 1 << 20), (200, 1 << 20), (2000, 1 << 20), (5000, 16 << 10)]
        {
            let mut ours = random(len).map(shape).collect::<Vec<_>>();
            let calls = Cell::new(0);
            let mut theirs = ours.clone();
            let key = |text: &String| {
                calls.set(calls.get() + 1);
                text.to_lowercase()
            };
            theirs.sort_unstable_by_key(key);
            let by_std = calls.take();
            ips2ra::Sorter::with_config(on_threads(1).cache_bytes(cache_bytes).unwrap())
                .sort_unstable_by_key(&mut ours, key);
            assert!(
                ours == theirs && calls.get() <= by_std,
                "{calls:?} against {by_std}: shape {index} of {len}"
            );
        }
    }
}
