//! Ties keep their order on every path of the stable radix sort.

use crate::keys;
use ips_testkit::{Distribution, Seed, on_threads, tiny};
use ips2ra::{RadixKey, Sorter};

fn check<T: Clone + PartialEq + Send + Sync, K: RadixKey + Ord>(input: &[T], key: fn(&T) -> K) {
    let mut expected = input.to_vec();
    expected.sort_by_key(key);
    for config in [on_threads(1), on_threads(3), tiny(5, 64)] {
        let mut v = input.to_vec();
        Sorter::with_config(config).par_sort_by_key(&mut v, key);
        assert!(v == expected, "{} of {}", v.len(), std::any::type_name::<T>());
    }
}

#[test]
fn numbers_in_every_distribution() {
    for (distribution, len) in
        Distribution::ALL.into_iter().flat_map(|each| [(each, 200), (each, 100_001)])
    {
        let rows: Vec<_> = distribution
            .generate::<u64>(len, Seed::from_env().0)
            .into_iter()
            .zip(0_u32..)
            .collect();
        check(&rows, |row| row.0);
    }
}

#[test]
fn long_keys_that_tie() {
    for (prefix, values) in [(0, 3000), (30, 40), (500, 3000), (500, 2)] {
        let texts = keys(values, |random| {
            format!("{}{}", "a".repeat(prefix + random as usize % 90), random % 7)
        });
        let rows: Vec<_> = keys(20_000, |random| &*texts[random as usize % values])
            .into_iter()
            .zip(0_u32..)
            .collect();
        check(&rows, |row| row.0);
    }
}

#[test]
fn elements_too_small_for_one_step_are_merged() {
    check(&keys(300_001, |random| random as u16), |item| item >> 7);
}
