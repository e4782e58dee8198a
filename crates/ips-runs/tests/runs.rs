//! The phase alone: the standard library sorts what has no order, and is told how much that was.

use ips_core::internal::Rng;
use ips_partition::internal::Workspace;
use ips_partition::{Config, Pool};
use ips_plan::Grain;
use ips_plan::runs::Effort;
use ips_runs::{RunOrder, Ties};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A key, and the position in the input.
type Item = (usize, usize);

fn by_key(a: &Item, b: &Item) -> bool {
    a.0 < b.0
}

struct Stable<'a>(&'a (dyn Fn(&Item, &Item) -> bool + Sync));

impl RunOrder<Item> for Stable<'_> {
    const TIES: Ties = Ties::Kept;

    fn is_less(&self) -> &(impl Fn(&Item, &Item) -> bool + Sync) {
        &self.0
    }

    fn effort(&self, len: usize) -> Effort {
        let grain = Grain::COMPARISONS;
        Effort {
            quarter_merges: 80,
            grain,
            scan_grain: None,
            sorts_chunks: false,
            kept_len: len / 3,
        }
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

/// Merges the two runs of `v`, through the small buffer on the stack or through a large one.
const MERGES: [fn(&mut [Item], &Stable<'_>); 2] = [
    |v, order| ips_runs::sort_short(v, order, &|part| part.sort()),
    |v, order| {
        ips_runs::sort(
            &mut Workspace::default().sequential(),
            v,
            order,
            ips_plan::Space::Logarithmic,
            &|len, _| len,
            &mut |_, part| part.sort(),
        )
    },
];

/// Runs `merge` on `v`, and returns how many more comparisons it makes than one scan.
fn comparisons_past_scan(merge: fn(&mut [Item], &Stable<'_>), v: &mut [Item]) -> usize {
    let calls = AtomicUsize::new(0);
    merge(
        v,
        &Stable(&|a, b| {
            calls.fetch_add(1, Relaxed);
            by_key(a, b)
        }),
    );
    calls.into_inner().saturating_sub(v.len())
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
            let mut v = input(parts, distinct);
            let mut unsorted = 0;
            ips_runs::sort(
                &mut workspace.parallel(),
                &mut v,
                &Stable(&by_key),
                ips_plan::Space::Logarithmic,
                &|len, _| len,
                &mut |_, part| {
                    unsorted += part.len();
                    part.sort_by_key(|item| item.0);
                },
            );
            assert!(v == sorted(input(parts, distinct)), "{threads} threads");
            assert!(unsorted <= most, "{unsorted} of at most {most} on {threads} threads");
        }
    }
}

#[test]
fn a_merge_is_stable_with_any_buffer_and_loses_nothing_in_a_panic() {
    for (left, right) in [(700, 700), (5, 2000), (2000, 5), (1500, 300)] {
        for (merge, distinct) in MERGES.into_iter().flat_map(|merge| [(merge, 9), (merge, 9999)]) {
            let input = input(&[Rising(left), Rising(right)], distinct);
            for limit in [10, 30, 50, 500, 1 << 30].map(|past_scan| input.len() + past_scan) {
                let mut v = input.clone();
                let calls = AtomicUsize::new(0);
                let is_less = |a: &Item, b: &Item| {
                    if calls.fetch_add(1, Relaxed) == limit {
                        resume_unwind(Box::new(()));
                    }
                    by_key(a, b)
                };
                if catch_unwind(AssertUnwindSafe(|| merge(&mut v, &Stable(&is_less)))).is_err() {
                    v.sort();
                }
                assert!(v == sorted(input.clone()));
            }
        }
    }
}

#[test]
fn a_short_run_or_streaks_of_equal_keys_are_merged_in_few_comparisons() {
    let runs =
        [(20, 2000, 9999), (2000, 20, 9999), (9000, 9000, 9), (2000, 16_000, 9), (16_000, 2000, 9)];
    for (left, right, distinct) in runs {
        let input = input(&[Rising(left), Rising(right)], distinct);
        let mut v = input.clone();
        let calls = comparisons_past_scan(MERGES[1], &mut v);
        assert!(v == sorted(input) && calls < 600 + v.len() / 16, "{calls} for {left} and {right}");
    }
    let input = input(&[Falling(18_000)], 9);
    let mut v = input.clone();
    assert!(comparisons_past_scan(MERGES[1], &mut v) < 500 && v == sorted(input));
}

#[test]
fn false_answers_in_streaks_lose_nothing() {
    let input = input(&[Rising(900), Rising(1100)], 1 << 30);
    for (seed, merge) in (0..300).zip(MERGES.into_iter().cycle()) {
        let mut v = input.clone();
        let state = Mutex::new((Rng::for_len(seed), true, 0));
        let is_less = |a: &Item, b: &Item| {
            assert!(a != b && *a == input[a.1] && *b == input[b.1]);
            let (rng, answer, calls) = &mut *state.lock().unwrap();
            *answer ^= rng.below(2 + seed) == 0;
            *calls += 1;
            if *calls > input.len() + 20 { *answer } else { by_key(a, b) }
        };
        merge(&mut v, &Stable(&is_less));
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
        let mut v = input(parts, distinct);
        let unsorted = std::cell::Cell::new(0);
        ips_runs::sort_short(&mut v, &Stable(&by_key), &|part| {
            unsorted.set(unsorted.get() + part.len());
            part.sort_by_key(|item| item.0);
        });
        assert!(v == sorted(input(parts, distinct)));
        assert!(unsorted.get() <= most, "{} of at most {most}", unsorted.get());
    }
}
