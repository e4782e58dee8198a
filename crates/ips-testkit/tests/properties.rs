//! Seeded properties against the standard library.

use ips_partition::{Config, RadixKey};
use ips_testkit::{
    Bytes100, Distribution, Pair, Quartet, Record, Seed, digest, on_threads, quickcheck, tiny,
};
use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Sorting, selection and argsort by radix key agree with `Ord`.
fn radix_agrees<K: RadixKey + Ord + Clone + Send + Sync>(
    input: Vec<K>,
    threads: u8,
    block_bytes: u8,
) -> bool {
    let mut order: Vec<_> = (0..input.len()).collect();
    order.sort_by_key(|&index| &input[index]);
    let expected: Vec<_> = order.iter().map(|&index| input[index].clone()).collect();
    [on_threads(1), tiny(1 + usize::from(threads % 4), 1 + usize::from(block_bytes))]
        .into_iter()
        .all(|config| {
            let mut sorter = ips2ra::Sorter::with_config(config);
            let mut sorted = input.clone();
            let mut top = input.clone();
            sorter.par_sort_unstable(&mut sorted);
            sorter.par_partial_sort_unstable(&mut top, input.len() / 2);
            sorted == expected
                && top[..input.len() / 2] == expected[..input.len() / 2]
                && sorter.par_argsort(&input) == order
        })
}

macro_rules! key_types {
    ($($name:ident: $generated:ty => $convert:expr;)*) => {$(
        #[test]
        fn $name() {
            fn property(input: Vec<$generated>, threads: u8, block_bytes: u8) -> bool {
                radix_agrees(input.into_iter().map($convert).collect(), threads, block_bytes)
            }
            quickcheck(1200, property as fn(_, _, _) -> _);
        }
    )*};
}

// Each is slow to compile, so there is one for each path of the sort. The test `keys` has all key types.
key_types! {
    bytes: u8 => |key| key;
    shorts: i16 => Reverse;
    units: u8 => |_| ((), [0_u8; 0]);
    fields_across_words: (bool, i64, u16) => |(a, b, c)| (a, Reverse(b % 3), (), i128::from(c % 2) << 70, Reverse(c));
    strings: (u8, u16) => |(len, tail)| format!("{}{tail}", "ab\0".repeat(usize::from(len % 7)));
    lists: (u8, u8) => |(a, b)| vec![vec![0_u8; usize::from(a % 9)]; usize::from(b % 3)];
}

#[test]
fn comparison_sorts_agree_with_std() {
    fn property(input: Vec<(u8, Box<i16>)>, threads: u8, block_bytes: u8) -> bool {
        let config = tiny(1 + usize::from(threads % 4), 1 + usize::from(block_bytes));
        let [mut unstable, mut stable, mut expected] = [(); 3].map(|()| input.clone());
        ps4o::Sorter::with_config(config.clone()).par_sort_by_key(&mut stable, |item| item.0);
        expected.sort_by_key(|item| item.0);
        let stable_agrees = stable == expected;
        ips4o::Sorter::with_config(config).par_sort_unstable(&mut unstable);
        expected.sort();
        stable_agrees && unstable == expected
    }
    quickcheck(2000, property as fn(_, _, _) -> _);
}

fn check_distributions<R: Record>(len: usize) {
    let seed = Seed::from_env();
    // One thread stands for the sequential sorts: it is the same code.
    let sorts: [fn(Config, &mut [R]); 2] = [
        |config, v| ips4o::Sorter::with_config(config).par_sort_unstable_by(v, R::compare),
        |config, v| {
            ips2ra::Sorter::with_config(config).par_sort_unstable_by_borrowed_key(v, R::key)
        },
    ];
    for distribution in Distribution::ALL {
        let input = distribution.generate::<R>(len, seed.0);
        for (sort, threads) in sorts.into_iter().flat_map(|sort| [(sort, 1), (sort, 2)]) {
            let mut v = input.clone();
            sort(on_threads(threads), &mut v);
            assert!(
                v.is_sorted_by(|a, b| a.compare(b).is_le()) && digest(&v) == digest(&input),
                "{} {distribution:?}",
                R::NAME
            );
        }
    }
}

#[test]
fn records_in_every_distribution() {
    check_distributions::<Pair>(150_000);
    check_distributions::<Quartet>(100_000);
    check_distributions::<Bytes100>(50_000);
    check_distributions::<String>(70_000);
}

fn check_numbers<R: Record + RadixKey>() {
    let seed = Seed::from_env();
    for (distribution, len) in Distribution::ALL
        .into_iter()
        .flat_map(|distribution| [(distribution, 5000), (distribution, 600_000)])
    {
        // With this little cache, one thread makes block steps too.
        let mut small_cache =
            ips2ra::Sorter::with_config(on_threads(1).cache_bytes(16 << 10).unwrap());
        let input = distribution.generate::<R>(len, seed.0);
        let [mut ascending, mut descending, mut by_blocks] = [(); 3].map(|()| input.clone());
        small_cache.sort_unstable(&mut by_blocks);
        ips2ra::sort_unstable(&mut ascending);
        ips2ra::Sorter::new().descending().par_sort_unstable(&mut descending);
        assert!(
            by_blocks.iter().map(R::hash).eq(ascending.iter().map(R::hash)),
            "{} {distribution:?}",
            R::NAME
        );
        assert!(
            ascending.is_sorted_by(|a, b| a.compare(b).is_le())
                && digest(&ascending) == digest(&input),
            "{} {distribution:?}",
            R::NAME
        );
        assert!(
            descending.iter().rev().map(R::hash).eq(ascending.iter().map(R::hash)),
            "{} {distribution:?}",
            R::NAME
        );
    }
}

#[test]
fn numbers_in_every_distribution() {
    check_numbers::<u32>();
    check_numbers::<u64>();
    check_numbers::<f64>();
}

#[test]
fn a_cached_key_is_made_once_per_element() {
    let input = Distribution::Uniform.generate::<u64>(50_000, 1);
    let calls = AtomicUsize::new(0);
    let key = |key: &u64| {
        calls.fetch_add(1, Relaxed);
        key.to_string()
    };
    type Sort<'a> = &'a dyn Fn(&mut [u64]);
    let sorts: [Sort<'_>; 2] = [&|v| ips4o::sort_unstable_by_cached_key(v, key), &|v| {
        ips4o::par_sort_unstable_by_cached_key(v, key)
    }];
    for sort in sorts {
        let mut v = input.clone();
        sort(&mut v);
        assert_eq!(calls.swap(0, Relaxed), v.len());
        assert!(v.is_sorted_by_key(u64::to_string) && digest(&v) == digest(&input));
    }
}

#[test]
fn constant_bits_cost_no_pass() {
    let key_calls = |key: fn(u64) -> [u64; 4]| {
        let mut v = Distribution::Uniform.generate::<u64>(1 << 20, 1);
        let mut calls = 0;
        ips2ra::sort_unstable_by_key(&mut v, |&item| {
            calls += 1;
            key(item)
        });
        assert!(v.is_sorted_by_key(|&item| key(item)));
        calls as f64 / v.len() as f64
    };
    let first_word = key_calls(|key| [key, 0, 0, 0]);
    assert!(key_calls(|key| [key >> 20 | 7 << 60, 0, 0, 0]) < first_word + 0.2);
    // Each constant word is read once, in the pass that there is anyway.
    assert!(key_calls(|key| [1, 2, 3, key]) < first_word + 3.2);
}

#[test]
fn a_closure_descends_by_reversing_its_result() {
    let mut copies = [[(1, 'a'), (3, 'b'), (2, 'c')]; 3];
    ips2ra::sort_unstable_by_key(&mut copies[0], |row| Reverse(row.0));
    ips4o::sort_unstable_by(&mut copies[1], |a, b| b.0.cmp(&a.0));
    ps4o::sort_by_key(&mut copies[2], |row| Reverse(row.0));
    assert_eq!(copies, [[(3, 'b'), (2, 'c'), (1, 'a')]; 3]);
}

#[test]
fn a_reversed_key_may_borrow() {
    let rows = [(1, String::from("b")), (2, String::from("a"))];
    assert_eq!(ips4o::argsort_by_key(&rows, |row| Reverse(&row.1)), [0, 1]);
}
