//! What many threads cost in time on this machine, and how well two threads share one slice.

use ips_benches::{in_turn, mean_and_worst, ratio, table};
use ips_testkit::{Distribution, Pair, Record};
use ips4o::{Config, Pool};
use rayon::slice::ParallelSliceMut;
use std::sync::Arc;

fn config(threads: usize) -> Config {
    Config::new().executor(Arc::new(Pool::new(threads).expect("a valid count")))
}

fn against_rayon<R: Record>(log: u32, threads: usize) -> Vec<String> {
    let config = config(threads);
    let compare = |a: &R, b: &R| a.compare(b);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
    let speedup = |distribution: &Distribution| {
        let [ours, rayon] = in_turn(
            &distribution.generate::<R>(1 << log, 0),
            if log < 20 { 41 } else { 5 },
            [
                &mut |v| {
                    ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare)
                },
                &mut |v| pool.install(|| v.par_sort_unstable_by(compare)),
            ],
            |v| v.is_sorted_by(|a, b| compare(a, b).is_le()),
        );
        eprintln!("{} 2^{log} {distribution:?}: {}", R::NAME, ratio(Some(rayon / ours)));
        rayon / ours
    };
    mean_and_worst(
        format!("2^{log} {}, {threads} threads each", R::NAME),
        &Vec::from_iter(Distribution::HARD.iter().map(speedup)),
    )
}

/// Two slices are sorted one after the other on two threads, or side by side on one each. Both ways load
/// the memory and the cores alike, so the ratio shows what sharing a slice costs.
fn against_side_by_side(name: &str, sort: impl Fn(Config, &mut [u64]) + Sync) -> Vec<String> {
    const LEN: usize = 1 << 24;
    let one = config(1);
    let two = config(2);
    let speedup = |distribution: Distribution| {
        let [shared, apart] = in_turn(
            &[0, 1].map(|seed| distribution.generate(LEN, seed)).concat(),
            5,
            [&mut |v| v.chunks_mut(LEN).for_each(|v| sort(two.clone(), v)), &mut |v| {
                std::thread::scope(|scope| {
                    v.chunks_mut(LEN).for_each(|v| _ = scope.spawn(|| sort(one.clone(), v)));
                });
            }],
            |v| v.chunks(LEN).all(<[u64]>::is_sorted),
        );
        eprintln!("{name} {distribution:?}: {}", ratio(Some(apart / shared)));
        apart / shared
    };
    mean_and_worst(
        name,
        &[Distribution::Uniform, Distribution::Exponential, Distribution::Zipf].map(speedup),
    )
}

/// `sort` on two threads, over the same on one.
fn against_one_thread<R: Record>(log: u32, sort: fn(Config, &mut [R])) -> Vec<String> {
    let one = config(1);
    let two = config(2);
    let speedup = |distribution: &Distribution| {
        let [alone, shared] = in_turn(
            &distribution.generate::<R>(1 << log, 0),
            3,
            [&mut |v| sort(one.clone(), v), &mut |v| sort(two.clone(), v)],
            |v| v.is_sorted_by(|a, b| a.compare(b).is_le()),
        );
        alone / shared
    };
    mean_and_worst(
        format!("2^{log} {}", R::NAME),
        &Vec::from_iter(Distribution::SCATTERED.iter().map(speedup)),
    )
}

fn main() {
    let numbers = |config, v: &mut [u64]| ips2ra::Sorter::with_config(config).par_sort_unstable(v);
    let pairs = |config, v: &mut [Pair]| {
        ips2ra::Sorter::with_config(config).par_sort_unstable_by_key(v, |pair| pair.key)
    };
    table(
        &["ips2ra on two threads, over one", "mean", "worst"],
        [
            against_one_thread(22, numbers),
            against_one_thread(24, numbers),
            against_one_thread(22, pairs),
        ],
    );
    table(
        &["par_ips4o over rayon", "mean", "worst"],
        [(18, 2), (18, 16), (23, 2), (23, 16)].into_iter().flat_map(|(log, threads)| {
            [against_rayon::<(u32, u32)>(log, threads), against_rayon::<u64>(log, threads)]
        }),
    );
    table(
        &["two threads on 2^24 u64, over two sorts side by side", "mean", "worst"],
        [
            against_side_by_side("ips2ra", |config, v| {
                ips2ra::Sorter::with_config(config).par_sort_unstable(v)
            }),
            against_side_by_side("ips4o", |config, v| {
                ips4o::Sorter::with_config(config).par_sort_unstable_by(v, u64::cmp);
            }),
        ],
    );
}
