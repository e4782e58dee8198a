//! Each kind of public call once, on few enough elements for Valgrind. `cargo xtask valgrind` runs it there.

use ips_partition::{Config, Partitioner, Placement};
use ips_testkit::{mix, on_threads};

const LEN: u64 = 20_000;

/// The default pool and one of our own, both with threads for short slices.
fn configs() -> [Config; 2] {
    [Config::new(), on_threads(5)].map(|config| config.min_stripe_len(64).unwrap())
}

fn numbers() -> Vec<u64> {
    (0..LEN).map(mix).collect()
}

type Sort<'a, T> = &'a dyn Fn(&mut [T]);

/// Runs each of `sorts` on a copy of `input`, which they must all put in the same order.
fn check<T: Clone + Ord>(input: &[T], sorts: &[Sort<'_, T>]) {
    let mut expected = input.to_vec();
    expected.sort();
    for (index, sort) in sorts.iter().enumerate() {
        let mut v = input.to_vec();
        sort(&mut v);
        assert!(v == expected, "call {index}");
    }
}

#[test]
fn sorts() {
    // The padding is never written, so Valgrind knows it as undefined.
    let padded: Vec<_> = numbers().into_iter().map(|key| (key as u32, key as u8)).collect();
    let strings: Vec<_> = numbers()[..5000].iter().map(u64::to_string).collect();
    for config in configs() {
        let radix = || ips2ra::Sorter::with_config(config.clone());
        let compare = || ips4o::Sorter::with_config(config.clone());
        let stable = || ps4o::Sorter::with_config(config.clone());
        check(&numbers(), &[&ips2ra::sort_unstable, &|v| radix().par_sort_unstable(v)]);
        check(
            &padded,
            &[
                &ips4o::sort_unstable,
                &|v| compare().par_sort_unstable(v),
                &|v| compare().strictly_in_place().par_sort_unstable(v),
                &|v| compare().par_partial_sort_unstable(v, v.len() - 1),
                &|v| compare().par_sort_unstable_by_cached_key(v, |item| item.0),
                &|v| stable().par_sort(v),
            ],
        );
        check(&strings, &[&|v| radix().par_sort_unstable(v), &|v| radix().par_sort(v)]);
    }
}

#[test]
fn other_operations() {
    let mut sorted = numbers();
    sorted.sort();
    for config in configs() {
        let mut radix = ips2ra::Sorter::with_config(config.clone());
        let mut v = numbers();
        assert!(radix.par_argsort(&v).into_iter().map(|index| v[index]).eq(sorted.clone()));
        assert_eq!(*radix.par_select_nth_unstable(&mut v, 777).1, sorted[777]);

        let mut values = Placement::Striped.boxed_slice(v.len(), |index| !v[index]);
        radix.par_sort_keys_values(&mut v, &mut values);
        assert!(v == sorted && values.iter().rev().is_sorted());

        let mut bytes: Vec<_> = numbers().into_iter().flat_map(u64::to_be_bytes).collect();
        radix.par_sort_records(&mut bytes, 8, ..).unwrap();
        assert!(bytes.chunks(8).is_sorted());

        Partitioner::with_config(config).par_partition_by(&mut v, 7, |key| (key % 7) as usize);
        assert!(v.is_sorted_by_key(|key| key % 7));
    }
}

#[test]
fn the_external_sort() {
    let mut sorter = ips_external::Builder::new(50_000).byte_strings();
    numbers().iter().for_each(|key| sorter.push(&key.to_be_bytes()).unwrap());
    let output: Vec<_> = sorter.finish().unwrap().map(Result::unwrap).collect();
    assert!(output.is_sorted() && output.len() == LEN as usize);
}
