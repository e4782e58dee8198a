//! Every operation on a small stack. It is quick enough to run without optimisation too, where
//! frames are several times as large.

use ips_partition::{Partitioner, RadixKey};
use ips_testkit::{Bytes100, Distribution, Pair, Record, digest, on_small_stack, on_threads};
use ips4o::Config;

type Operation<R> = fn(Config, &mut [R]);

fn operations<R: Record>() -> [Operation<R>; 7] {
    [
        |c, v| ips4o::Sorter::with_config(c).par_sort_unstable_by(v, R::compare),
        |c, v| {
            ips4o::Sorter::with_config(c).strictly_in_place().par_sort_unstable_by(v, R::compare)
        },
        |c, v| {
            ips4o::Sorter::with_config(c).par_partial_sort_unstable_by(v, v.len() - 1, R::compare)
        },
        |c, v| ips2ra::Sorter::with_config(c).par_sort_unstable_by_borrowed_key(v, R::key),
        |c, v| ps4o::Sorter::with_config(c).par_sort_by(v, R::compare),
        |c, v| {
            let mut keys: Vec<_> = v.iter().map(|item| item.key().word(0)).collect();
            ips2ra::Sorter::with_config(c).par_sort_keys_values(&mut keys, v);
        },
        |c, v| {
            let top_bits = |item: &R| (item.key().word(0) >> 44) as usize;
            Partitioner::with_config(c).par_partition_by(v, 1 << 20, top_bits);
        },
    ]
}

fn check<R: Record>(len: usize, operations: &[Operation<R>]) {
    let inputs = [Distribution::Exponential, Distribution::HeavyTail, Distribution::FewRuns];
    for (distribution, threads) in inputs.into_iter().zip([1, 8, 1]) {
        // Little cache and few buckets make the recursion as deep as that of a long slice.
        let config = on_threads(threads)
            .cache_bytes(16 << 10)
            .and_then(|c| c.max_buckets(16)?.min_stripe_len(64))
            .unwrap();
        for (operation, len) in
            operations.iter().flat_map(|operation| [(operation, 256), (operation, len)])
        {
            let mut v = distribution.generate::<R>(len, 1);
            let expected = digest(&v);
            on_small_stack(|| operation(config.clone(), &mut v));
            assert!(v.is_sorted_by_key(|item| item.key().word(0) >> 44) && digest(&v) == expected);
        }
    }
}

#[test]
fn plain_numbers() {
    check::<u32>(100_000, &[|c, v| ips2ra::Sorter::with_config(c).par_sort_unstable(v)]);
    check::<f64>(100_000, &[|c, v| ips2ra::Sorter::with_config(c).par_sort_unstable(v)]);
}

#[test]
fn small_records() {
    check::<Pair>(50_000, &operations());
}

#[test]
fn large_records() {
    check::<Bytes100>(10_000, &operations());
}
