//! Criterion benchmarks, for following one change with statistics.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use ips_testkit::{Distribution, Pair, Record};

type Sort<R> = (&'static str, fn(&mut [R]));

fn group<R: Record>(criterion: &mut Criterion, sorts: &[Sort<R>]) {
    for distribution in [Distribution::Uniform, Distribution::Zipf] {
        let mut group = criterion.benchmark_group(format!("{}/{distribution:?}", R::NAME));
        for len in [1 << 10, 1 << 16, 1 << 22] {
            group.sample_size(10).throughput(Throughput::Elements(len as u64));
            for (name, sort) in sorts {
                let mut seeds = 0..;
                let mut fresh = || distribution.generate::<R>(len, seeds.next().unwrap());
                group.bench_function(BenchmarkId::new(*name, len), |bencher| {
                    bencher.iter_batched_ref(&mut fresh, |v| sort(v), BatchSize::LargeInput);
                });
            }
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    group::<u64>(
        &mut criterion,
        &[
            ("std", |v| v.sort_unstable()),
            ("ips2ra", ips2ra::sort_unstable),
            ("par-ips2ra", ips2ra::par_sort_unstable),
            ("partition", |v| drop(ips_partition::partition_by(v, 256, |&key| key as usize % 256))),
        ],
    );
    group::<Pair>(
        &mut criterion,
        &[
            ("std", |v| v.sort_unstable_by(Pair::compare)),
            ("ips4o", |v| ips4o::sort_unstable_by(v, Pair::compare)),
            ("par-ips4o", |v| ips4o::par_sort_unstable_by(v, Pair::compare)),
            ("ps4o", |v| ps4o::sort_by(v, Pair::compare)),
        ],
    );
    criterion.final_summary();
}
