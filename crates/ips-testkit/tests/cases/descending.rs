//! A descending `Sorter` is right for every operation.

use crate::keys;
use ips_testkit::{on_threads, tiny};
use ips4o::{Config, TreeStrategy};
use std::cmp::Reverse;

/// A key with many ties, and the first position.
type Row = (i32, usize);

fn key(row: &Row) -> i32 {
    row.0
}

fn compare(a: &Row, b: &Row) -> std::cmp::Ordering {
    a.0.cmp(&b.0)
}

fn check(config: &Config, numbers: &[i32]) {
    let input: Vec<Row> = numbers.iter().copied().zip(0..).collect();
    let mut expected = input.clone();
    let rank = input.len() / 3;
    expected.sort_by_key(|row| Reverse(row.0));
    let (keys, order): (Vec<_>, Vec<_>) = expected.iter().copied().unzip();
    let radix = || ips2ra::Sorter::with_config(config.clone()).descending();
    let samplesort = || ips4o::Sorter::with_config(config.clone()).descending();
    let stable = || ps4o::Sorter::with_config(config.clone()).descending();
    let after = |run: &dyn Fn(&mut [Row])| {
        let mut v = input.clone();
        run(&mut v);
        v
    };
    let keys_after = |run: &dyn Fn(&mut [Row])| after(run).iter().map(key).collect::<Vec<_>>();

    assert!(after(&|v| radix().par_sort_by_key(v, key)) == expected);
    assert!(after(&|v| stable().par_sort_by(v, compare)) == expected);
    assert!(after(&|v| stable().par_sort_by_cached_key(v, key)) == expected);
    assert!(after(&|v| stable().par_sort_by_cached_key(v, |row| (row.0,))) == expected);
    assert!(
        radix().par_argsort(numbers) == order
            && samplesort().par_argsort_by(&input, compare) == order
    );
    assert!(keys_after(&|v| samplesort().par_sort_unstable_by(v, compare)) == keys);
    assert!(
        keys_after(&|v| samplesort().par_sort_unstable_with(v, &TreeStrategy::new(compare)))
            == keys
    );
    assert!(
        keys_after(&|v| samplesort().par_partial_sort_unstable_by(v, rank, compare))[..rank]
            == keys[..rank]
    );

    let mut sorted = numbers.to_vec();
    let mut values = Vec::from_iter(0..numbers.len());
    radix().par_sort_keys_values(&mut sorted, &mut values);
    assert!(sorted == keys && values.iter().map(|&position| numbers[position]).eq(sorted));
    let [mut sorted, mut selected] = [numbers.to_vec(), numbers.to_vec()];
    radix().par_sort_unstable(&mut sorted);
    assert!(sorted == keys);
    if rank < keys.len() {
        radix().par_select_nth_unstable(&mut selected, rank);
        for v in [
            selected,
            keys_after(&|v| _ = samplesort().par_select_nth_unstable_by(v, rank, compare)),
        ] {
            assert!(
                v[rank] == keys[rank]
                    && v[..rank].iter().all(|key| *key >= v[rank])
                    && v[rank..].iter().all(|key| *key <= v[rank])
            );
        }
    }
}

#[test]
fn on_random_and_sorted_input() {
    for (config, len) in [0, 1, 2, 15, 200, 3000]
        .into_iter()
        .flat_map(|len| [(on_threads(1), len), (tiny(3, 64), len)])
    {
        let mut numbers = keys(len, |random| random as i32 % (len as i32 / 4 + 2));
        check(&config, &numbers);
        numbers.sort();
        check(&config, &numbers);
        numbers.reverse();
        check(&config, &numbers);
    }
}
