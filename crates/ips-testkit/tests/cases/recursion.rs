//! Strategies and keys that strain the recursion.

use crate::keys;
use ips_partition::{FromFn, KeyWidth, RadixKey};
use ips_testkit::{digest, mix, on_threads};
use ips4o::{BucketState, Config, Sorter, Step, Strategy};
use std::cell::Cell;

/// Orders by `value / unit`, and splits by the value itself.
struct Coarse {
    unit: u64,
}

impl Strategy<u64> for Coarse {
    fn is_less(&self, a: &u64, b: &u64) -> bool {
        a / self.unit < b / self.unit
    }

    fn step(&self, step: Step<'_, u64>) {
        let widen = |(low, high): (u64, u64), &value: &u64| (low.min(value), high.max(value));
        let (low, high) = step.elements().iter().fold((u64::MAX, 0), widen);
        let quarter =
            FromFn::new(4, |value: &u64| ((value - low) / ((high - low) / 4 + 1)) as usize);
        step.partition(&quarter, |_| BucketState::Unsorted);
    }
}

#[test]
fn equal_elements_may_lie_on_both_sides_of_a_border() {
    let no_cache = Config::new().cache_bytes(0).unwrap();
    let short = (278..1500).map(|len| (len, 10, 30, no_cache.clone()));
    let long = [1, 2].map(|threads| (5_000_000, 1000, 1_234_567, on_threads(threads)));
    for (len, unit, values, config) in short.chain(long) {
        let mut v = keys(len, |key| key % values);
        let expected = digest(&v);
        Sorter::with_config(config)
            .strictly_in_place()
            .par_sort_unstable_with(&mut v, &Coarse { unit });
        assert!(v.is_sorted_by_key(|value| value / unit) && digest(&v) == expected, "{len}");
    }
}

#[test]
fn every_step_gets_the_prefix_of_its_bucket() {
    /// Two bits per step. It counts its comparisons.
    struct BitPairs(Cell<usize>);

    impl Strategy<u64> for BitPairs {
        fn is_less(&self, a: &u64, b: &u64) -> bool {
            self.0.set(self.0.get() + 1);
            a < b
        }

        fn step(&self, step: Step<'_, u64>) {
            let prefix = step.prefix();
            let v = step.elements();
            let shared = v.iter().map(|key| (key ^ v[0]).leading_zeros() / 2).min();
            assert_eq!(Some(prefix as u32), shared);
            let pair = FromFn::new(4, |key: &u64| (key << (2 * prefix) >> 62) as usize);
            step.partition(&pair, |_| BucketState::SharedPrefix(prefix + 1));
        }
    }

    let config = Config::new().cache_bytes(1024).unwrap();
    let [ordinary, strict] = [|sorter| sorter, Sorter::strictly_in_place].map(|mode| {
        let mut v = keys(200_000, |key| key);
        let strategy = BitPairs(Cell::new(0));
        mode(Sorter::with_config(config.clone())).sort_unstable_with(&mut v, &strategy);
        assert!(v.is_sorted());
        strategy.0.get()
    });
    assert!(strict <= ordinary, "{strict} against {ordinary}");
}

#[test]
fn a_deep_recursion_with_wide_steps_keeps_its_scratch() {
    /// It has all the buckets that it may, and splits about a quarter off by value. It notes the
    /// greatest depth and the least scratch.
    struct Lopsided(Cell<usize>, Cell<usize>);

    impl Strategy<u64> for Lopsided {
        const SHORT_LEN: usize = 20_000;

        fn is_less(&self, a: &u64, b: &u64) -> bool {
            a < b
        }

        fn step(&self, mut step: Step<'_, u64>) {
            self.0.set(self.0.get().max(step.prefix()));
            self.1.set(self.1.get().min(step.elements_and_scratch().1.remaining()));
            let v = step.elements();
            let depth = BucketState::SharedPrefix(step.prefix() + 1);
            let low = *v.iter().min().unwrap();
            let high = *v.iter().max().unwrap();
            let side = |&key: &u64| usize::from(key > low + (high - low) / 15 * 11);
            let classifier = FromFn::new(step.max_buckets(), side);
            step.partition(&classifier, |_| depth);
        }
    }

    let mut v = keys(1 << 22, |key| key);
    let strategy = Lopsided(Cell::new(0), Cell::new(usize::MAX));
    ips4o::sort_unstable_with(&mut v, &strategy);
    assert!(
        v.is_sorted() && strategy.0.get() > 15 && strategy.1.get() > 1 << 20,
        "{:?}",
        (strategy.0, strategy.1)
    );
}

#[test]
fn a_key_that_never_settles_still_ends_in_n_log_n_calls() {
    /// On each reading, one key in 500 seems to be far from all others, which nearly tie.
    struct Restless<'a>(&'a Cell<u64>);

    impl RadixKey for Restless<'_> {
        const WIDTH: KeyWidth = KeyWidth::Bits(128);

        fn word(&self, _: usize) -> u64 {
            let call = self.0.replace(self.0.get() + 1);
            if mix(call).is_multiple_of(500) { u64::MAX } else { mix(call) % 2 }
        }
    }

    let mut v = keys(20_000, |key| key);
    let calls = Cell::new(0);
    let expected = digest(&v);
    ips2ra::sort_unstable_by_key(&mut v, |_| Restless(&calls));
    assert!(digest(&v) == expected && calls.get() < 20_000 * 250, "{calls:?}");
}
