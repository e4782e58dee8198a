//! How many comparisons crafted and presorted input take.

use crate::counted::{self, Compare, count};
use crate::{Run, keys, random};
use ips_partition::Config;
use ips_testkit::{Adversary, Distribution, on_threads};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The comparisons that `run` makes against the adversary, over `n log n`.
fn adversary_comparisons(len: usize, run: impl FnOnce(&mut [u64], Compare<'_, u64>)) -> f64 {
    let adversary = Adversary::new(len);
    run(&mut Vec::from_iter(0..len as u64), &|&a, &b| adversary.compare(a as usize, b as usize));
    adversary.comparisons() as f64 / (len as f64 * (len as f64).log2())
}

#[test]
fn crafted_input_takes_n_log_n_comparisons() {
    const LEN: usize = 100_000;
    for config in [on_threads(1), on_threads(3)] {
        let sorter = || ips4o::Sorter::with_config(config.clone());
        let factors = [
            adversary_comparisons(LEN, |v, compare| sorter().par_sort_unstable_by(v, compare)),
            adversary_comparisons(LEN, |v, compare| {
                sorter().strictly_in_place().par_sort_unstable_by(v, compare)
            }),
            adversary_comparisons(LEN, |v, compare| {
                _ = sorter().par_select_nth_unstable_by(v, LEN / 2, compare)
            }),
            adversary_comparisons(LEN, |v, compare| {
                sorter().par_partial_sort_unstable_by(v, LEN / 2, compare)
            }),
            adversary_comparisons(LEN, |v, compare| {
                ps4o::Sorter::with_config(config.clone()).par_sort_by(v, compare)
            }),
        ];
        // Over 1.5, the adversary did get at the sort. Quadratic would be about 1500.
        assert!(factors[0] > 1.5 && factors.iter().all(|&factor| factor < 14.0), "{factors:?}");
    }
}

/// The comparisons of `ips4o` and the key calls of `ips2ra`, per element.
fn work_per_element(config: &Config, input: &[u64]) -> [f64; 2] {
    let calls = AtomicUsize::new(0);
    let count = || _ = calls.fetch_add(1, Relaxed);
    let compare: Compare<'_, u64> = &|a, b| {
        count();
        a.cmp(b)
    };
    let sorts: [Run<'_, u64>; 2] =
        [&|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare), &|v| {
            ips2ra::Sorter::with_config(config.clone()).par_sort_unstable_by_key(v, |&key| {
                count();
                key
            })
        }];
    sorts.map(|sort| {
        let mut v = input.to_vec();
        sort(&mut v);
        assert!(v.is_sorted() && ips_testkit::digest(&v) == ips_testkit::digest(input));
        calls.swap(0, Relaxed) as f64 / v.len() as f64
    })
}

#[test]
fn monotone_input_takes_one_pass() {
    // With this little cache, a slice of this length is scanned by several threads.
    for config in [1, 3, 16].map(|threads| on_threads(threads).cache_bytes(16 << 10).unwrap()) {
        let falling_with_ties = (0..1 << 20).rev().map(|key| key / 1000).collect();
        for input in Distribution::EASY
            .iter()
            .map(|easy| easy.generate(1 << 20, 1))
            .chain([falling_with_ties])
        {
            let [comparisons, key_calls] = work_per_element(&config, &input);
            assert!(comparisons < 1.001 && key_calls < 2.002, "{comparisons}, {key_calls}");
        }
    }
}

#[test]
fn nearly_sorted_input_takes_linear_work() {
    let near_linear = |input: &[u64]| {
        for config in [on_threads(1), on_threads(2)] {
            let [comparisons, key_calls] = work_per_element(&config, input);
            assert!(comparisons < 4.0 && key_calls < 8.0, "{comparisons}, {key_calls}");
        }
    };
    let mut growing = Distribution::Sorted.generate(10_000, 1);
    for key in random(50) {
        growing.push(key);
        near_linear(&growing);
        growing.rotate_right(1);
        near_linear(&growing);
        growing.sort();
    }
    for distribution in
        [Distribution::AlmostSorted, Distribution::UnsortedTail, Distribution::FewRuns]
    {
        let mut input = distribution.generate(1 << 20, 1);
        near_linear(&input);
        if distribution != Distribution::UnsortedTail {
            input.reverse();
            near_linear(&input);
        }
    }
    near_linear(
        &[Distribution::Sorted.generate(400_000, 1), Distribution::Sorted.generate(400_000, 2)]
            .concat(),
    );
}

fn by_rank(a: &(u64, usize), b: &(u64, usize)) -> std::cmp::Ordering {
    a.0.cmp(&b.0)
}

#[test]
fn a_stable_sort_merges_long_runs_and_keeps_their_ties() {
    // Each is a length, and how many runs the elements before a tail of 1000 make.
    for (len, runs) in [(30_000, 1), (600_000, 1), (600_000, 2), (600_000, 5)] {
        let mut ranks = keys(len, |key| key % 5000);
        ranks[..len - 1000].chunks_mut(len / runs).for_each(<[u64]>::sort_unstable);
        // Many ties in front, and a lesser element at the end, must not pass for a descending run.
        ranks.iter_mut().for_each(|rank| *rank = (*rank).max(100));
        ranks[len - 1] = 0;
        let input: Vec<_> = ranks.into_iter().zip(0..len).collect();
        let mut expected = input.clone();
        expected.sort();
        for config in [on_threads(1), on_threads(2)] {
            let mut v = input.clone();
            let calls =
                count(by_rank, |by| ps4o::Sorter::with_config(config).par_sort_by(&mut v, by));
            assert!(v == expected && calls < 5 * len, "{len} in {runs} runs");
        }
    }
}

#[test]
fn local_disorder_among_repeated_keys_takes_no_more_work_than_a_shuffle() {
    const LEN: usize = 60_000;
    let comparisons = |input: &[u64]| {
        [counted::unstable, counted::stable].map(|sort: fn(&mut [u64]) -> usize| {
            let mut v = input.to_vec();
            let calls = sort(&mut v);
            assert!(v.is_sorted());
            calls as f64
        })
    };
    let skewed = keys(LEN, |key| key >> (key % 64));
    for shuffled in [Distribution::Zipf.generate(LEN, 1), skewed] {
        let limits = comparisons(&shuffled).map(|count| 1.25 * count);
        let mut rising = shuffled;
        rising.sort();
        let falling: Vec<_> = rising.iter().rev().copied().collect();
        let hill = rising.iter().step_by(2).chain(falling.iter().step_by(2)).copied().collect();
        for (shape, input) in [("rising", rising), ("falling", falling), ("hill", hill)] {
            for reach in [4, 8, 16] {
                let mut input = input.clone();
                for (index, step) in random(LEN).enumerate() {
                    input.swap(index, index.saturating_sub((step % reach) as usize));
                }
                let counts = comparisons(&input);
                assert!(
                    counts[0] < limits[0] && counts[1] < limits[1],
                    "{shape}, within {reach}: {counts:?} against {limits:?}"
                );
            }
        }
    }
}

#[test]
fn a_stable_sort_finds_both_long_runs_of_a_short_slice() {
    for len in 130..300 {
        let mut v = keys(len, |key| key);
        let (first, rest) = v.split_at_mut(len * 2 / 5);
        first.sort();
        rest[10..].sort();
        let calls = counted::stable(&mut v);
        assert!(v.is_sorted() && calls < 4 * len, "{calls} comparisons for {len}");
    }
}

#[test]
fn local_disorder_takes_linear_work_and_keeps_ties() {
    const LEN: usize = 100_000;
    let mut ranks: Vec<_> = (0..LEN as u64).map(|rank| rank / 3).collect();
    for (index, step) in random(LEN).enumerate() {
        ranks.swap(index, index.saturating_sub((step % 12) as usize));
    }
    let input: Vec<_> = ranks.into_iter().zip(0..LEN).collect();
    let mut expected = input.clone();
    expected.sort();
    for config in [1, 2, 5].map(on_threads) {
        let mut stable = input.clone();
        let mut unstable = input.clone();
        let mut order = Vec::new();
        let calls = count(by_rank, |by| {
            ps4o::Sorter::with_config(config.clone()).par_sort_by(&mut stable, by);
            let mut sorter = ips4o::Sorter::with_config(config);
            sorter.par_sort_unstable_by(&mut unstable, by);
            order = sorter.par_argsort_by(&input, by);
        });
        assert!(stable == expected && order.into_iter().eq(expected.iter().map(|item| item.1)));
        assert!(unstable.is_sorted_by_key(|item| item.0));
        unstable.sort();
        assert!(unstable == expected);
        // Each of the three would take 15 or more from scratch.
        let per_element = calls as f64 / LEN as f64;
        assert!(per_element < 3.0 * 7.5, "{per_element}");
    }
}

#[test]
fn keys_that_come_sixteen_times_take_no_more_comparisons_than_in_std() {
    let input: Vec<_> = random(4096).map(|key| Box::new(key % 256)).collect();
    let mut calls = [counted::unstable(&mut input.clone()), 0];
    input.clone().sort_unstable_by(|a, b| {
        calls[1] += 1;
        a.cmp(b)
    });
    assert!(calls[0] < calls[1] * 21 / 20, "{calls:?}");
}

#[test]
fn a_strategy_without_state_gets_the_leaves_of_a_cheap_comparator() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let compare = |a: &u64, b: &u64| {
        CALLS.fetch_add(1, Relaxed);
        a.cmp(b)
    };
    let strategy = ips4o::TreeStrategy::new(compare);
    let sorts: [Run<'_, u64>; 3] = [
        &|v| ips4o::sort_unstable_by(v, compare),
        &|v| ips4o::sort_unstable_with(v, &strategy),
        &|v| ips4o::par_sort_unstable_with(v, &strategy),
    ];
    // Networks make other comparisons than a merge sort does.
    let [plain, sequential, parallel] = sorts.map(|sort| {
        sort(&mut keys(200, |key| key));
        CALLS.swap(0, Relaxed)
    });
    let check = if cfg!(debug_assertions) { 199 } else { 0 };
    assert_eq!([sequential, parallel], [plain + check; 2]);
}

#[test]
fn a_short_slice_that_is_mostly_one_value_keeps_its_long_run() {
    let mut all = keys(100 * 100, |key| if key % 10 == 0 { key } else { 1 << 63 });
    let mut calls = 0;
    for v in all.chunks_mut(100) {
        v[2..].sort();
        v[0] = u64::MAX;
        calls += counted::unstable(v);
        assert!(v.is_sorted());
    }
    assert!(calls < all.len() * 7 / 4, "{calls} comparisons");
}

#[test]
fn a_stable_sort_of_long_ties_in_local_disorder_takes_linear_work() {
    const LEN: usize = 180_000;
    let mut v: Vec<_> = (0..LEN).map(|index| (index * 251 / LEN) as u8).collect();
    for (index, step) in random(LEN).enumerate() {
        v.swap(index, index.saturating_sub((step % 8) as usize));
    }
    let calls = AtomicUsize::new(0);
    ps4o::Sorter::with_config(on_threads(2)).par_sort_by(&mut v, |a, b| {
        calls.fetch_add(1, Relaxed);
        a.cmp(b)
    });
    assert!(v.is_sorted() && calls.load(Relaxed) < 4 * LEN, "{calls:?} comparisons");
}

#[test]
fn a_short_slice_that_rises_and_falls_takes_few_comparisons() {
    for len in 64..256_usize {
        // The swaps leave it no long run.
        let mut v: Vec<_> = (0..len).map(|at| (at ^ 1).min(len - at) as u64).collect();
        let calls = counted::unstable(&mut v);
        assert!(v.is_sorted() && calls < 3 * len * len.ilog2() as usize / 2, "{calls} for {len}");
    }
}
