//! The engine, the ready classifiers and custom strategies, as their users meet them.

use ips_partition::{Classifier, Config, Digit, FromFn, MAX_BUCKETS, Partitioner, Pool, Splitters};
use ips_testkit::{Distribution, digest, message_of, on_threads, quickcheck, tiny};
use ips4o::{BucketState, Step, Strategy};

fn uniform(len: usize) -> Vec<u64> {
    Distribution::Uniform.generate(len, 1)
}

fn is_partitioned(
    config: Config,
    input: &[u64],
    classifier: &(dyn Classifier<u64> + Sync),
) -> bool {
    let mut v = input.to_vec();
    let buckets = Partitioner::with_config(config).par_partition(&mut v, classifier);
    let holds_its_own = |(index, bucket): (usize, &mut [u64])| {
        bucket.iter().all(|key| classifier.classify(key) == index)
    };
    buckets.num_buckets() == classifier.num_buckets()
        && buckets.split_mut(&mut v).enumerate().all(holds_its_own)
        && digest(&v) == digest(input)
}

#[test]
fn any_number_of_buckets() {
    for k in [1, 2, 3, 255, 4096, 4097, 100_003, MAX_BUCKETS] {
        for (config, len) in [
            (on_threads(1), 0),
            (on_threads(1), 5),
            (on_threads(1), 300_000),
            (on_threads(3), 500_000),
            (tiny(7, 32), 5000),
        ] {
            for distribution in [Distribution::Uniform, Distribution::HeavyTail] {
                let classifier = FromFn::new(k, |&key: &u64| key as usize % k);
                assert!(
                    is_partitioned(config.clone(), &distribution.generate(len, 1), &classifier),
                    "k = {k}, n = {len}"
                );
            }
        }
    }
}

#[test]
fn any_input_and_settings() {
    fn property(input: Vec<u64>, k: u8, threads: u8, block_bytes: u8) -> bool {
        let k = 1 + usize::from(k);
        let config = tiny(1 + usize::from(threads % 8), 1 + usize::from(block_bytes));
        is_partitioned(
            config,
            &input,
            &FromFn::new(k, |&key: &u64| (key % 1000).pow(2) as usize * k / 1_000_000),
        )
    }
    quickcheck(3000, property as fn(_, _, _, _) -> _);
}

#[test]
fn a_bad_k_is_refused_before_anything_moves() {
    for k in [0, MAX_BUCKETS + 1, usize::MAX] {
        let mut v = uniform(1000);
        let message = message_of(|| _ = ips_partition::partition_by(&mut v, k, |_| unreachable!()));
        assert_eq!(message, format!("k is {k}, but must be from 1 to 1048576"));
        assert_eq!(v, uniform(1000));
    }
}

#[test]
fn an_index_out_of_range_is_named() {
    for (k, len) in [(7, 10), (7, 400_000), (70_000, 400_000)] {
        for (threads, index) in [(1, k), (3, usize::MAX)] {
            let mut v = uniform(len);
            let bad = v[len / 2];
            let bucket_of = |&key: &u64| if key == bad { index } else { key as usize % k };
            let message = message_of(|| {
                _ = Partitioner::with_config(on_threads(threads))
                    .par_partition_by(&mut v, k, bucket_of)
            });
            assert_eq!(
                message,
                format!("the classifier returned bucket index {index}, but k is {k}")
            );
            assert_eq!(digest(&v), digest(&uniform(len)));
        }
    }
}

#[test]
fn splitters_agree_with_a_linear_search() {
    fn property(mut splitters: Vec<u8>, keys: Vec<u8>) -> bool {
        splitters.sort();
        let below = |key: &u8| splitters.iter().filter(|&splitter| splitter < key).count();
        let plain = Splitters::new(splitters.clone()).unwrap();
        let equal = plain.clone().with_equality_buckets().by_key(|&key: &u8| key);
        let mut ranges = vec![0; keys.len()];
        let mut with_equal = vec![0; keys.len()];
        plain.classify_batch(&keys, &mut ranges);
        equal.classify_batch(&keys, &mut with_equal);
        (plain.num_buckets(), equal.num_buckets()) == (splitters.len() + 1, 2 * splitters.len() + 1)
            && keys.iter().map(below).eq(ranges)
            && keys
                .iter()
                .map(|key| 2 * below(key) + usize::from(splitters.contains(key)))
                .eq(with_equal)
    }
    quickcheck(70, property as fn(_, _) -> _);
}

#[test]
fn sampled_splitters_make_even_buckets() {
    for k in [1, 7, 100] {
        let mut v = Distribution::Normal.generate::<u64>(200_000, 1);
        let splitters = Splitters::sample(&v, k).unwrap();
        let buckets = ips_partition::partition(&mut v, &splitters);
        assert_eq!(buckets.num_buckets(), k);
        assert!(buckets.counts().all(|count| count.abs_diff(v.len() / k) < v.len() / k / 4));
        assert_eq!(Splitters::sample(&v[..3], k).unwrap().num_buckets(), k);
    }
    assert_eq!(Splitters::<u64>::sample(&[], 5).unwrap().num_buckets(), 1);
}

#[test]
fn digits_are_bits_of_the_key() {
    for key in uniform(50).into_iter().map(|key| u128::from(key).pow(2)) {
        for (shift, bits) in [(0, 1), (3, 20), (60, 8), (108, 20)] {
            assert_eq!(
                Digit::new(shift, bits).unwrap().classify(&key),
                (key >> shift) as usize % (1 << bits)
            );
        }
    }
    assert_eq!([-1_i8, 0].map(|key| Digit::new(7, 1).unwrap().classify(&key)), [0, 1]);
}

#[test]
fn bad_values_are_named() {
    let errors = [
        (Config::new().threads(0).unwrap_err(), "`threads` is 0"),
        (Config::new().block_bytes(1 << 17).unwrap_err(), "`block_bytes` is 131072"),
        (Config::new().max_buckets(3).unwrap_err(), "`max_buckets` is 3"),
        (Config::new().cache_bytes(1 << 21).unwrap_err(), "`cache_bytes` is 2097152"),
        (Config::new().min_stripe_len(0).unwrap_err(), "`min_stripe_len` is 0"),
        (Pool::new(0).unwrap_err(), "`threads` is 0"),
        (Digit::<u8>::new(0, 9).unwrap_err(), "`bits` is 9"),
        (Digit::<u32>::new(25, 8).unwrap_err(), "`shift` is 25"),
        (Splitters::sample(&[1], 0).unwrap_err(), "`num_buckets` is 0"),
    ];
    for (error, start) in errors {
        assert!(error.to_string().starts_with(start) && start.contains(error.name()), "{error}");
    }
    assert_eq!(Splitters::new(vec![1, 5, 4]).unwrap_err().index(), 2);
}

/// Users may rely on these without having been promised them by name.
const _: () = {
    const fn shareable<X: Send + Sync + Unpin + std::panic::UnwindSafe + std::fmt::Debug>() {}
    shareable::<(Config, Partitioner, ips4o::Sorter, ips2ra::Sorter, ps4o::Sorter)>();
    shareable::<(ips_partition::Buckets, ips_partition::ConfigError, Splitters<u8>, Digit<u8>)>();
};

#[test]
fn extreme_settings_still_sort() {
    let input = Distribution::Exponential.generate::<u64>(200_000, 1);
    for (block_bytes, max_buckets, cache_bytes) in
        [(1, 4, 0), (1 << 16, 4096, 0), (1, 5, 1 << 20), (1 << 16, 9, 100)]
    {
        let config = on_threads(3)
            .block_bytes(block_bytes)
            .and_then(|config| config.max_buckets(max_buckets)?.cache_bytes(cache_bytes))
            .unwrap();
        let mut copies = [(); 5].map(|()| input.clone());
        ps4o::Sorter::with_config(config.clone()).par_sort(&mut copies[4]);
        ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(&mut copies[0], u64::cmp);
        ips2ra::Sorter::with_config(config.clone()).par_sort_unstable(&mut copies[1]);
        ips2ra::Sorter::with_config(config.clone())
            .par_sort_unstable_by_key(&mut copies[2], |&key| [0, key]);
        ps4o::Sorter::with_config(config.clone()).par_sort_by(&mut copies[3], u64::cmp);
        assert!(copies.iter().all(|v| v.is_sorted() && digest(v) == digest(&input)));
        assert!(is_partitioned(config, &input, &Digit::new(3, 12).unwrap()));
    }
}

#[test]
fn a_key_with_more_words_than_its_width_keeps_its_elements() {
    struct Overlong(u64);

    impl ips2ra::RadixKey for Overlong {
        const WIDTH: ips2ra::KeyWidth = ips2ra::KeyWidth::Bits(8);

        fn word(&self, index: usize) -> u64 {
            if index == 0 { 0 } else { self.0 }
        }

        fn num_words(&self) -> usize {
            2
        }

        fn cmp_words(&self, other: &Self) -> std::cmp::Ordering {
            self.0.cmp(&other.0)
        }
    }

    for config in [tiny(1, 64), tiny(3, 64)] {
        let mut v = uniform(5000);
        let mut sorter = ips2ra::Sorter::with_config(config);
        let sort = || sorter.par_sort_unstable_by_key(&mut v, |&key| Overlong(key));
        if let Err(payload) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(sort)) {
            let message = ips_testkit::message_in(&*payload);
            assert!(message.contains("inconsistent"), "{message}");
        }
        assert_eq!(digest(&v), digest(&uniform(5000)));
    }
}

struct Custom(fn(Step<'_, u64>));

impl Strategy<u64> for Custom {
    fn is_less(&self, a: &u64, b: &u64) -> bool {
        a < b
    }

    fn step(&self, step: Step<'_, u64>) {
        self.0(step);
    }
}

#[test]
fn a_strategy_without_progress_still_sorts() {
    let strategies: [fn(Step<'_, u64>); 6] = [
        |_| {},
        |step| step.partition(&FromFn::new(4, |_: &u64| 2), |_| BucketState::Unsorted),
        |step| step.partition(&FromFn::new(0, |_: &u64| 0), |_| BucketState::Unsorted),
        |step| step.partition(&FromFn::new(usize::MAX, |_: &u64| 0), |_| BucketState::Unsorted),
        |step| {
            let longer = BucketState::SharedPrefix(step.prefix() + 1);
            step.partition(&FromFn::new(1, |_: &u64| 0), |_| longer);
        },
        |step| {
            let len = step.elements().len();
            step.take_splitters(len).1.partition(
                &FromFn::new(1, |_: &u64| 0),
                |_| 0,
                |_| BucketState::Unsorted,
            );
        },
    ];
    for strategy in strategies {
        for config in [on_threads(1), on_threads(3), tiny(7, 64)] {
            let mut v = uniform(200_000);
            ips2ra::Sorter::with_config(config).par_sort_unstable_with(&mut v, &Custom(strategy));
            assert!(v.is_sorted() && digest(&v) == digest(&uniform(200_000)));
        }
    }
}

#[test]
fn a_strategy_with_the_wrong_order_is_named_in_a_debug_build() {
    let backwards = Custom(|step| {
        step.partition(&FromFn::new(4, |key: &u64| (!key >> 62) as usize), |_| {
            BucketState::Unsorted
        })
    });
    let mut v = uniform(200_000);
    if cfg!(debug_assertions) {
        assert!(
            message_of(|| ips4o::sort_unstable_with(&mut v, &backwards))
                .starts_with("the strategy `engine::Custom` ordered its buckets wrongly")
        );
    } else {
        ips4o::sort_unstable_with(&mut v, &backwards);
    }
    assert!(!v.is_sorted() && digest(&v) == digest(&uniform(200_000)));
}
