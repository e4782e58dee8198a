//! The limits of ranks and lengths.

use crate::{counted, keys};
use ips_testkit::{message_of, on_threads, tiny};
use std::cell::RefCell;

type AtRank<'a, R> = &'a dyn Fn(&mut [i64], usize) -> R;

#[test]
fn limits_of_selection() {
    for (len, distinct, config) in [
        (1, 1, on_threads(1)),
        (900, 5, tiny(3, 64)),
        (300_000, 7, on_threads(2)),
        (300_000, u64::MAX, on_threads(1)),
    ] {
        let input = keys(len, |key| (key % distinct) as i64 - 3);
        let mut sorted = input.clone();
        sorted.sort();
        let by_order = RefCell::new(ips4o::Sorter::with_config(config.clone()));
        let by_radix = RefCell::new(ips2ra::Sorter::with_config(config));
        let top: [AtRank<'_, ()>; 3] = [
            &|v, k| by_order.borrow_mut().par_partial_sort_unstable_by(v, k, i64::cmp),
            &|v, k| by_radix.borrow_mut().par_partial_sort_unstable(v, k),
            &|v, k| by_radix.borrow_mut().par_partial_sort_unstable_by_key(v, k, |&key| key),
        ];
        let select: [AtRank<'_, i64>; 2] = [
            &|v, index| *by_order.borrow_mut().par_select_nth_unstable_by(v, index, i64::cmp).1,
            &|v, index| *by_radix.borrow_mut().par_select_nth_unstable(v, index).1,
        ];
        for k in [0, 1, len / 2, len - 1, len, len + 1] {
            for top in top {
                let mut v = input.clone();
                if k > len {
                    assert_eq!(
                        message_of(|| top(&mut v, k)),
                        format!("cannot sort the first {k} elements of a slice of length {len}")
                    );
                    assert!(v == input);
                } else {
                    top(&mut v, k);
                    v[k..].sort();
                    assert!(v == sorted);
                }
            }
            for select in select {
                let mut v = input.clone();
                if k >= len {
                    assert_eq!(
                        message_of(|| select(&mut v, k)),
                        format!("cannot select index {k} of a slice of length {len}")
                    );
                } else {
                    assert_eq!(select(&mut v, k), sorted[k]);
                    v[..k].sort();
                    v[k + 1..].sort();
                    assert!(v == sorted);
                }
            }
        }
    }
}

#[test]
fn keys_and_values_of_unequal_length_do_not_move() {
    let mut keys = [3_u8, 2, 1];
    let mut values = ['a', 'b'];
    assert_eq!(
        message_of(|| ips2ra::sort_keys_values(&mut keys, &mut values)),
        "there are 3 keys, but 2 values"
    );
    assert_eq!((keys, values), ([3, 2, 1], ['a', 'b']));
}

#[test]
fn the_least_few_of_mostly_equal_elements_take_one_pass() {
    for len in [400, 5000, 100_000] {
        let mut v = crate::keys(len, |key| if key % 10 == 0 { key } else { 0 });
        let calls = counted::top(&mut v, 10);
        assert!(v[..10] == [0; 10] && calls < len * 3 / 2, "{calls} comparisons for {len}");
    }
}

/// The mean comparisons per element that selecting `index` takes, in slices whose first `run` elements ascend.
fn work_of_selection(len: usize, run: usize, index: usize) -> f64 {
    let mut all = keys(50 * len, |key| key);
    let mut calls = 0;
    for v in all.chunks_mut(len) {
        v[..run].sort();
        let mut sorted = v.to_vec();
        sorted.sort();
        calls += counted::select(v, index);
        v[..index].sort();
        v[index + 1..].sort();
        assert!(v == sorted, "index {index} of {len} with a run of {run}");
    }
    calls as f64 / all.len() as f64
}

#[test]
fn a_rank_near_an_end_of_a_short_slice_takes_less_than_two_passes() {
    for (run, index, most) in
        [(0, 0, 1.0), (0, 399, 1.0), (0, 9, 2.0), (0, 390, 2.0), (200, 9, 1.2)]
    {
        let work = work_of_selection(400, run, index);
        assert!(work < most, "{work} for index {index} with a run of {run}");
    }
}

#[test]
fn every_rank_is_found_behind_a_first_run_of_any_length() {
    for (run, index) in (0..=40).flat_map(|run| (0..40).map(move |index| (run, index))) {
        assert!(work_of_selection(40, run, index) < 5.0);
    }
    // All that follows the run is less than it, so the scan gives up.
    let mut v: Vec<u64> = (1000..1300).chain((0..700).rev()).collect();
    counted::top(&mut v, 10);
    assert!(v[..10].iter().copied().eq(0..10));
}

#[test]
fn a_panic_or_a_lie_in_a_top_k_loses_no_element() {
    // The short slices are scanned, and the long one has a lopsided partition.
    for (len, run, k) in [(300, 0, 1), (300, 150, 10), (20_000, 0, 10)] {
        let mut input = keys(len, Box::new);
        input[..run].sort();
        crate::user_code::check_faults(&input, &|v, compare| {
            ips4o::partial_sort_unstable_by(v, k, compare)
        });
    }
}

#[test]
fn a_top_k_of_sorted_strings_compares_few_equal_ones() {
    let mut v: Vec<_> = (0..3000).map(|position| format!("{:04}", position / 8)).collect();
    let mut ties = 0;
    ips4o::partial_sort_unstable_by(&mut v, 10, |a, b| {
        ties += usize::from(a == b);
        a.cmp(b)
    });
    assert!(ties < 100, "{ties} comparisons read two whole strings");
}

#[test]
fn values_follow_their_keys_in_short_slices_of_any_order() {
    // A sorted front passes the probe of the insertion, which the rest then ends or not.
    for (len, sorted) in (0..70).flat_map(|len| (0..=len).map(move |sorted| (len, sorted))) {
        let mut keys = keys(len, |key| key % 50);
        keys[..sorted].sort();
        let (mut expected, mut values): (_, Vec<_>) =
            (keys.clone(), keys.iter().map(|&key| Box::new(key)).collect());
        expected.sort();
        ips2ra::sort_keys_values(&mut keys, &mut values);
        assert!(keys == expected && values.into_iter().map(|value| *value).eq(expected));
    }
}

/// The comparisons per element of our selection and of the standard library's.
fn work_beside_std(input: &[u64], index: usize) -> [f64; 2] {
    let mut calls = [0; 2];
    let [mut ours, mut theirs] = [(); 2].map(|()| input.to_vec());
    calls[0] = counted::select(&mut ours, index);
    assert_eq!(
        ours[index],
        *theirs
            .select_nth_unstable_by(index, |a, b| {
                calls[1] += 1;
                a.cmp(b)
            })
            .1
    );
    calls.map(|calls| calls as f64 / input.len() as f64)
}

#[test]
fn pivots_do_not_fall_into_step_with_periodic_input() {
    type Rank = fn(u64) -> u64;
    for periods in [2, 3, 4, 10] {
        for (lens, rank) in [(460..1100, (|len| len / 2) as Rank), (150..250, |_| 4)] {
            let ramps = |len: u64| (0..len).map(|at| at % (len / periods)).collect::<Vec<_>>();
            let work = lens.map(|len| work_beside_std(&ramps(len), rank(len) as usize));
            let [ours, theirs] =
                work.fold([0.0; 2], |sums, work| [sums[0] + work[0], sums[1] + work[1]]);
            assert!(ours < 1.2 * theirs, "{ours} against {theirs} for {periods} periods");
        }
    }
}
