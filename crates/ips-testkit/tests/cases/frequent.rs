//! Numbers of which some are so frequent that they get buckets of their own, or are counted.

use crate::{check, check_radix, keys};
use ips_testkit::{mix, on_threads};

/// Of each hundred keys, `percent` are one of `distinct` values, which include both ends of the range.
fn mixture(len: usize, percent: u64, distinct: u64) -> Vec<u64> {
    keys(len, |key| match mix(key) % distinct {
        _ if key % 100 >= percent => key,
        0 => 0,
        1 => u64::MAX,
        value => mix(value),
    })
}

#[test]
fn frequent_numbers_return_to_their_places() {
    // With short stripes, several threads take part.
    let configs = [1, 2, 3, 4].map(|threads| on_threads(threads).min_stripe_len(256).unwrap());
    for (percent, distinct) in [(100, 3), (100, 100), (99, 150), (70, 200), (100, 700)] {
        let input = mixture(70_001, percent, distinct);
        for (config, start) in configs.iter().zip([0, 60_000, 30_000, 0]) {
            // Rare keys gather in one place, so that the stripes keep very different numbers of keys.
            let mut uneven = input.clone();
            uneven[start..][..10_000].copy_from_slice(&mixture(10_000, 0, 1));
            check(config, &uneven, u64::cmp);
        }
        let floats: Vec<_> = input.iter().copied().map(f64::from_bits).collect();
        let signed: Vec<_> = input.iter().map(|&key| (key >> 32) as i32).collect();
        check_radix(&floats, f64::total_cmp);
        check_radix(&signed, i32::cmp);
    }
}

#[test]
fn an_argsort_on_threads_orders_keys_that_differ_only_in_their_last_bits() {
    // The clusters are many and short, few and long, or one beside a few outliers.
    for (percent, clusters) in [(100, 5000), (100, 7), (60, 2), (99, 1)] {
        let last_bits = keys(70_001, |key| mix(key) % 300);
        let input: Vec<_> =
            mixture(70_001, percent, clusters).iter().zip(last_bits).map(|(a, b)| a ^ b).collect();
        let mut expected = Vec::from_iter(0..input.len());
        expected.sort_by_key(|&index| input[index]);
        for threads in [2, 7] {
            let config = on_threads(threads).min_stripe_len(256).unwrap();
            assert!(ips2ra::Sorter::with_config(config).par_argsort(&input) == expected);
        }
    }
}
