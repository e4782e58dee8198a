//! The phase alone: the standard library sorts what has no order, and is told how much that was.

extern crate std;

use crate::{RunOrder, SortCost, Ties};
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{LINE_BYTES, Rng};
use ips_partition::internal::{Grain, Workspace};
use ips_partition::{Config, Pool};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{boxed::Box, vec, vec::Vec};

/// A key, and the position in the input.
type Item = (usize, usize);

fn by_key(a: &Item, b: &Item) -> bool {
    a.0 < b.0
}

struct Stable;

impl RunOrder<Item> for Stable {
    const TIES: Ties = Ties::Kept;

    fn is_less(&self) -> &(impl Fn(&Item, &Item) -> bool + Sync) {
        &by_key
    }
}

#[derive(Clone, Copy)]
enum Part {
    Rising(usize),
    Falling(usize),
    Random(usize),
}
use Part::*;

fn input(parts: &[Part], distinct: usize) -> Vec<Item> {
    let mut rng = Rng::for_len(distinct);
    let keys = parts.iter().flat_map(|&part| {
        let (Rising(len) | Falling(len) | Random(len)) = part;
        let mut keys: Vec<_> = (0..len).map(|_| rng.below(distinct)).collect();
        match part {
            Rising(_) => keys.sort(),
            Falling(_) => keys.sort_by(|a, b| b.cmp(a)),
            Random(_) => {}
        }
        keys
    });
    keys.zip(0..).collect()
}

/// Merges through a buffer for `room` elements.
fn merge(v: &mut [Item], middle: usize, room: usize, is_less: &impl Fn(&Item, &Item) -> bool) {
    let mut memory = vec![MaybeUninit::uninit(); room * size_of::<Item>() + LINE_BYTES];
    crate::merge::merge(v, middle, Scratch::new(&mut memory), is_less);
}

fn sorted(mut v: Vec<Item>) -> Vec<Item> {
    v.sort();
    v
}

#[test]
fn only_what_lies_between_runs_is_sorted_and_ties_keep_their_order() {
    let shapes: [(&[Part], usize); 8] = [
        (&[Falling(100_000)], 0),
        (&[Rising(1), Rising(99_999)], 400),
        (&[Rising(40_000), Rising(10), Falling(60_000)], 400),
        (&[Random(1000), Rising(99_000)], 1000),
        (&[Falling(99_000), Random(1000)], 1000),
        (&[Rising(1500); 64], 0),
        (&[Falling(130), Rising(120)], 0),
        (&[Random(100_000)], 100_000),
    ];
    for threads in [1, 2, 3, 16] {
        let config = Config::new().executor(Pool::new(threads).map(std::sync::Arc::new).unwrap());
        let mut workspace =
            Workspace::new(config.min_stripe_len(1).unwrap().cache_bytes(0).unwrap());
        for ((parts, most), distinct) in
            shapes.into_iter().flat_map(|shape| [(shape, 50), (shape, 1 << 30)])
        {
            let (mut v, mut unsorted) = (input(parts, distinct), 0);
            let cost = SortCost { quarter_merges: 80, grain: Grain::COMPARISONS };
            crate::sort(&mut workspace.parallel(), &mut v, &Stable, cost, &mut |_, part| {
                unsorted += part.len();
                part.sort_by_key(|item| item.0);
            });
            assert!(v == sorted(input(parts, distinct)), "{threads} threads");
            assert!(unsorted <= most, "{unsorted} of at most {most} on {threads} threads");
        }
    }
}

#[test]
fn a_merge_is_stable_with_any_buffer_and_loses_nothing_in_a_panic() {
    for (left, right) in [(1, 1), (700, 700), (5, 2000), (2000, 5), (1500, 300)] {
        for (room, distinct) in
            [0, 3, 100, 2000].into_iter().flat_map(|room| [(room, 9), (room, 9999)])
        {
            let input = input(&[Rising(left), Rising(right)], distinct);
            for limit in [2, 10, 30, 50, 500, usize::MAX] {
                let (mut v, calls) = (input.clone(), core::cell::Cell::new(0));
                let is_less = |a: &Item, b: &Item| {
                    if calls.replace(calls.get() + 1) == limit {
                        resume_unwind(Box::new(()));
                    }
                    by_key(a, b)
                };
                if catch_unwind(AssertUnwindSafe(|| merge(&mut v, left, room, &is_less))).is_err() {
                    v.sort();
                }
                assert!(v == sorted(input.clone()));
            }
        }
    }
}

#[test]
fn a_sparse_merge_does_not_compare_most_of_the_long_run() {
    for (left, right) in [(20, 2000), (2000, 20)] {
        let input = input(&[Rising(left), Rising(right)], 9999);
        let (mut v, calls) = (input.clone(), core::cell::Cell::new(0));
        let is_less = |a: &Item, b: &Item| (calls.set(calls.get() + 1), by_key(a, b)).1;
        merge(&mut v, left, 20, &is_less);
        assert!(v == sorted(input) && calls.get() < 500, "{} comparisons", calls.get());
    }
}

#[test]
fn streaks_of_equal_keys_are_passed_in_few_comparisons() {
    let calls = core::cell::Cell::new(0);
    let is_less = |a: &Item, b: &Item| (calls.set(calls.get() + 1), by_key(a, b)).1;
    for (left, right) in [(9000, 9000), (2000, 16_000), (16_000, 2000)] {
        let input = input(&[Rising(left), Rising(right)], 9);
        let mut v = input.clone();
        merge(&mut v, left, 9000, &is_less);
        assert!(v == sorted(input) && calls.take() < 1500, "{left} and {right}");
    }
    let input = input(&[Falling(18_000)], 9);
    let mut v: Vec<_> = input.iter().rev().copied().collect();
    crate::scan::reverse_ties(&mut v, &is_less);
    assert!(v == sorted(input) && calls.get() < 500, "{} comparisons", calls.get());
}

#[test]
fn false_answers_in_streaks_lose_nothing() {
    let input = input(&[Rising(900), Rising(1100)], 1 << 30);
    for seed in 0..300 {
        let (mut v, state) = (input.clone(), core::cell::RefCell::new((Rng::for_len(seed), true)));
        let is_less = |a: &Item, b: &Item| {
            assert!(a != b && *a == input[a.1] && *b == input[b.1]);
            let (rng, answer) = &mut *state.borrow_mut();
            *answer ^= rng.below(2 + seed) == 0;
            *answer
        };
        merge(&mut v, 900, 7 * seed, &is_less);
        assert!(sorted(v) == sorted(input.clone()));
    }
}

#[test]
fn a_short_slice_keeps_its_long_run_wherever_that_lies() {
    let shapes: [(&[Part], usize); 8] = [
        (&[Random(3), Rising(97)], 3),
        (&[Random(2), Rising(34)], 2),
        (&[Falling(90), Random(9)], 9),
        (&[Random(20), Rising(200), Random(20)], 40),
        (&[Rising(80), Random(10), Rising(110)], 10),
        (&[Rising(11), Rising(10), Rising(7)], 7),
        (&[Falling(21)], 0),
        (&[Random(200)], 200),
    ];
    for ((parts, most), distinct) in
        shapes.into_iter().flat_map(|shape| [(shape, 50), (shape, 1 << 30)])
    {
        let (mut v, unsorted) = (input(parts, distinct), core::cell::Cell::new(0));
        crate::sort_short(&mut v, &Stable, &|part| {
            unsorted.set(unsorted.get() + part.len());
            part.sort_by_key(|item| item.0);
        });
        assert!(v == sorted(input(parts, distinct)));
        assert!(unsorted.get() <= most, "{} of at most {most}", unsorted.get());
    }
}

#[test]
fn runs_that_hold_the_same_values_are_sorted_from_scratch() {
    struct Unstable;
    impl RunOrder<Item> for Unstable {
        fn is_less(&self) -> &(impl Fn(&Item, &Item) -> bool + Sync) {
            &by_key
        }
    }
    // Both are 128 runs of 1,024. In the second, no value repeats.
    for (stagger, expected) in [(0, 1 << 17), (1, 0)] {
        let mut v: Vec<_> =
            (0..1 << 17).map(|at| (at % 1024 * 128 + at / 1024 * stagger, 0)).collect();
        let (cost, mut unsorted) = (SortCost { quarter_merges: 34, grain: Grain::COMPARISONS }, 0);
        crate::sort(
            &mut Workspace::new(Config::new()).sequential(),
            &mut v,
            &Unstable,
            cost,
            &mut |_, part| {
                unsorted += part.len();
                part.sort();
            },
        );
        assert!(v.is_sorted());
        assert_eq!(unsorted, expected);
    }
}
