//! Each way of an argsort puts ties in the order of their indices.

use crate::keys;
use ips_testkit::{mix, on_threads};

fn order_in_std<T: Ord>(v: &[T]) -> Vec<usize> {
    let mut order: Vec<_> = (0..v.len()).collect();
    order.sort_by_key(|&index| &v[index]);
    order
}

#[test]
fn repeated_keys_of_one_word_and_of_several() {
    let shapes: [fn(u64) -> u64; 4] = [
        |key| mix(key % 26),
        |key| mix(key % 127),
        |key| mix(key % 300),
        |key| if key % 10 == 0 { key } else { 1 << 63 },
    ];
    for (shape, len) in shapes.into_iter().flat_map(|shape| [(shape, 200), (shape, 70_000)]) {
        // After a first run, the indices of the unsorted part do not start at 0.
        for run in [0, len / 2] {
            let mut numbers = keys(len, shape);
            numbers[..run].sort();
            let pairs: Vec<_> = numbers.iter().map(|&key| (key >> 62, key)).collect();
            let texts: Vec<_> = numbers.iter().map(|key| format!("{key:020}")).collect();
            let expected = order_in_std(&numbers);
            for threads in [1, 2, 5] {
                let mut sorter = ips2ra::Sorter::with_config(on_threads(threads));
                assert!(sorter.par_argsort(&numbers) == expected);
                assert!(sorter.par_argsort(&pairs) == expected);
                assert!(sorter.par_argsort(&texts) == expected);
            }
        }
    }
}

#[test]
fn a_long_argsort_of_few_values_compares_about_as_often_as_std() {
    let mut v = keys(600_000, |key| key % 26);
    v[..200_000].sort();
    let mut ours = 0;
    let mut theirs = 0;
    let order = ips4o::argsort_by(&v, |a, b| {
        ours += 1;
        a.cmp(b)
    });
    let mut expected: Vec<_> = (0..v.len()).collect();
    expected.sort_by(|&a, &b| {
        theirs += 1;
        v[a].cmp(&v[b])
    });
    assert!(order == expected);
    if cfg!(target_pointer_width = "64") {
        assert!(ours < theirs + theirs / 10, "{ours} comparisons against {theirs}");
    }
}

#[test]
fn groups_cut_the_argsort_where_the_keys_change() {
    for (len, values) in [(0, 1), (1, 1), (300, 7), (200_000, 1), (200_000, 90_000)] {
        let v = Vec::from_iter((0..len).map(|seed| ips_testkit::mix(seed) % values));
        let mut order = Vec::from_iter(0..v.len());
        order.sort_by_key(|&index| v[index]);
        let expected = order.chunk_by(|&a, &b| v[a] == v[b]);
        let sorter = || ips2ra::Sorter::with_config(ips_testkit::on_threads(3));
        let key = |&value: &u64| value;
        assert!(sorter().par_groups_by_key(&v, key).iter().eq(expected.clone()));
        assert!(sorter().descending().par_groups_by_key(&v, key).iter().eq(expected.rev()));
    }
}
