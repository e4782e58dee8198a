//! The operations that are built around a sort, against the standard library's stable sort.

use ips_partition::Config;
use ips_testkit::{Distribution, message_of, mix, on_threads, tiny};
use std::cmp::{Ordering, Reverse};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A key, and its first position.
type Row = (u64, usize);

// As pointers, they let all tests share one copy of each sort.
const KEY: fn(&Row) -> u64 = |row| row.0;
const COMPARE: fn(&Row, &Row) -> Ordering = |a, b| a.0.cmp(&b.0);

fn inputs() -> impl Iterator<Item = Vec<Row>> {
    let kinds = || Distribution::SCATTERED[..5].iter().chain(Distribution::PRESORTED);
    [0, 1, 19, 300, 9000].into_iter().flat_map(move |len| {
        kinds().map(move |kind| {
            kind.generate::<u64>(len.max(1), 7).into_iter().take(len).zip(0..).collect()
        })
    })
}

/// Runs `check` with each input, setting and direction. It also gets the stable order of its rows.
fn for_all(check: impl Fn(&Config, bool, &[Row], &dyn Fn(&[Row]) -> Vec<Row>)) {
    for (config, descends) in
        [(on_threads(1), false), (tiny(3, 64), true), (tiny(8, 64), false), (on_threads(1), true)]
    {
        let sorted = |rows: &[Row]| {
            let mut rows = rows.to_vec();
            rows.sort_by_key(|row| if descends { !row.0 } else { row.0 });
            rows
        };
        inputs().for_each(|input| check(&config, descends, &input, &sorted));
    }
}

macro_rules! sorter {
    ($crate_name:ident, $config:expr, $descends:expr) => {{
        let sorter = $crate_name::Sorter::with_config($config.clone());
        if $descends { sorter.descending() } else { sorter }
    }};
}

fn keys(rows: &[Row]) -> Vec<u64> {
    rows.iter().map(KEY).collect()
}

fn positions(rows: &[Row]) -> Vec<usize> {
    rows.iter().map(|row| row.1).collect()
}

fn assert_permutation(rows: &[Row], input: &[Row]) {
    let mut rows = rows.to_vec();
    rows.sort_by_key(|row| row.1);
    assert!(rows == input);
}

#[test]
fn segments_are_sorted_stably_and_the_rest_is_left() {
    for_all(|config, descends, input, sorted| {
        let len = input.len();
        let mut uneven: Vec<_> =
            (0..len as u64 / 20).map(|at| len / 9 + mix(at) as usize % (len / 4)).collect();
        uneven.extend([len - len / 7; 2]);
        uneven.sort();
        let row_len = if len % 100 == 0 { 100 } else { len };
        let rows: Vec<_> = (0..=len).step_by(row_len).collect();
        for (segments, offsets) in
            [((&uneven).into(), &uneven[..]), (row_len.into(), &rows), ((&[]).into(), &[])]
        {
            let (segments, mut expected): (ips2ra::Segments<'_>, _) = (segments, input.to_vec());
            offsets.windows(2).for_each(|ends| {
                expected[ends[0]..ends[1]].copy_from_slice(&sorted(&input[ends[0]..ends[1]]))
            });
            let mut radix = sorter!(ips2ra, config, descends);
            let mut v = input.to_vec();
            let mut numbers = keys(input);
            assert_eq!(
                radix.par_argsort_segments_by_key(input, segments, KEY),
                positions(&expected)
            );
            radix.par_sort_segments(&mut numbers, segments);
            sorter!(ps4o, config, descends).par_sort_segments_by(&mut v, segments, COMPARE);
            assert!(v == expected && numbers == keys(&expected));
        }
    });
}

#[test]
fn many_ranks_are_put_in_their_places() {
    for_all(|config, descends, input, sorted| {
        let len = input.len();
        let expected = keys(&sorted(input));
        for count in [0, 1, 2, 9, 99, 2000].map(|count| count * len.min(1) as u64) {
            let ranks: Vec<_> = (0..count)
                .map(|at| [mix(at) as usize % len, len - 1, 0][(at % 7).saturating_sub(4) as usize])
                .collect();
            let mut v = input.to_vec();
            let mut numbers = keys(input);
            sorter!(ips4o, config, descends).par_select_many_unstable_by(&mut v, &ranks, COMPARE);
            sorter!(ips2ra, config, descends).par_select_many_unstable(&mut numbers, &ranks);
            assert_permutation(&v, input);
            let mut borders: Vec<_> =
                ranks.iter().flat_map(|&rank| [rank, rank + 1]).chain([0, len]).collect();
            borders.sort();
            for mut found in [keys(&v), numbers] {
                borders.windows(2).for_each(|ends| {
                    found[ends[0]..ends[1]].sort_by_key(|&key| if descends { !key } else { key })
                });
                assert!(found == expected, "{count} ranks of {len}");
            }
        }
    });
}

#[test]
fn every_argsort_gives_the_stable_order() {
    for_all(|config, descends, input, sorted| {
        let len = input.len();
        let expected = positions(&sorted(input));
        let mut radix = sorter!(ips2ra, config, descends);
        let mut compare = sorter!(ips4o, config, descends);
        for k in [0, 1, 10, 200, len / 2, len].map(|k| k.min(len)) {
            assert_eq!(radix.par_partial_argsort_by_key(input, k, KEY), expected[..k]);
            assert_eq!(compare.par_partial_argsort_by(input, k, COMPARE), expected[..k]);
        }
        let mut by_key = vec![u32::MAX; len];
        let mut by_comparator = vec![u32::MAX; len];
        radix.par_argsort_into_by_key(input, &mut by_key, KEY);
        compare.par_argsort_into_by(input, &mut by_comparator, COMPARE);
        assert!(
            by_key == by_comparator && by_key.into_iter().map(|index| index as usize).eq(expected)
        );

        let chosen: Vec<_> = (0..len as u64).map(|at| input[mix(at) as usize % len]).collect();
        let mut rows = positions(&chosen);
        radix.par_argsort_rows_by_key(input, &mut rows, KEY);
        assert_eq!(rows, positions(&sorted(&chosen)));
    });
}

#[test]
fn a_failing_comparator_ends_the_sort_with_its_first_error() {
    for (config, input) in [on_threads(1), tiny(1, 64), tiny(4, 64)]
        .iter()
        .flat_map(|config| inputs().map(move |input| (config, input)))
    {
        for good_calls in [0, 5, input.len(), 3 * input.len(), usize::MAX] {
            for is_stable in [false, true] {
                let mut v = input.clone();
                let calls = AtomicUsize::new(0);
                let compare: &(dyn Fn(&Row, &Row) -> Result<Ordering, usize> + Sync) =
                    &|a, b| match calls.fetch_add(1, Relaxed) {
                        call if call < good_calls => Ok(COMPARE(a, b)),
                        call => Err(call - good_calls),
                    };
                let result = match is_stable {
                    false => {
                        sorter!(ips4o, config, false).par_try_sort_unstable_by(&mut v, compare)
                    }
                    true => sorter!(ps4o, config, false).par_try_sort_by(&mut v, compare),
                };
                assert_permutation(&v, &input);
                assert_eq!(result.is_err(), calls.into_inner() > good_calls);
                assert!(
                    result.is_err()
                        || v.is_sorted_by_key(|row| (row.0, is_stable.then_some(row.1)))
                );
            }
        }
    }
    let (mut v, mut calls): (Vec<_>, _) = ((0..5000).map(mix).collect(), 0);
    let result = ips4o::try_sort_unstable_by(&mut v, |a, b| {
        calls += 1;
        if calls < 9000 { Ok(a.cmp(b)) } else { Err(calls) }
    });
    assert_eq!((result, calls), (Err(9000), 9000));
}

#[test]
fn no_two_threads_look_at_an_unshared_element() {
    type Locked = (Mutex<Row>, std::marker::PhantomData<std::cell::Cell<()>>);
    const LOCK_BOTH: fn(&Locked, &Locked) -> Ordering =
        |a, b| COMPARE(&a.0.try_lock().unwrap(), &b.0.try_lock().unwrap());
    for_all(|config, descends, input, sorted| {
        let run = |sort: &dyn Fn(&mut [Locked])| -> Vec<Row> {
            let mut v: Vec<Locked> =
                input.iter().map(|&row| (row.into(), Default::default())).collect();
            sort(&mut v);
            v.into_iter().map(|locked| locked.0.into_inner().unwrap()).collect()
        };
        let unstable = run(&|v| {
            sorter!(ips4o, config, descends).unshared().par_sort_unstable_by(v, LOCK_BOTH)
        });
        assert_permutation(&unstable, input);
        assert!(keys(&unstable) == keys(&sorted(input)));
        assert!(
            run(&|v| sorter!(ps4o, config, descends).unshared().par_sort_by(v, LOCK_BOTH))
                == sorted(input)
        );
    });
}

#[test]
fn a_reproducible_sort_ignores_the_number_of_threads() {
    let long = Distribution::SCATTERED[1..5]
        .iter()
        .map(|kind| kind.generate::<u64>(300_000, 3).into_iter().zip(0..).collect());
    for (input, descends) in inputs().chain(long).zip([false, true].into_iter().cycle()) {
        let results = [1, 2, 7].map(|threads| {
            let config = if input.len() < 10_000 { tiny(threads, 64) } else { on_threads(threads) };
            let mut a = input.clone();
            let mut b = input.clone();
            sorter!(ips4o, config, descends).reproducible().par_sort_unstable_by(&mut a, COMPARE);
            sorter!(ips2ra, config, descends).reproducible().par_sort_unstable_by_key(&mut b, KEY);
            [a, b]
        });
        assert!(results[0] == results[1] && results[0] == results[2], "{} rows", input.len());
        for v in &results[0] {
            assert_permutation(v, &input);
            assert!(if descends {
                v.is_sorted_by_key(|row| Reverse(row.0))
            } else {
                v.is_sorted_by_key(KEY)
            });
        }
    }
}

#[test]
fn bad_arguments_are_named_before_anything_moves() {
    type Call = fn(&mut [u64]);
    let cases: [(&str, Call); 9] = [
        ("fall from 3 to 2 at index 2", |v| ips2ra::sort_segments(v, &[0, 3, 2])),
        ("offset 5 lies past the end", |v| ips2ra::sort_segments(v, &[0, 2, 5])),
        ("rows of length 3", |v| ips2ra::sort_segments(v, 3)),
        ("rows of length 0", |v| ips2ra::sort_segments(v, 0)),
        ("rank 4 of a slice of length 4", |v| ips2ra::select_many_unstable(v, &[0, 4])),
        ("first 5 elements", |v| {
            _ = ips2ra::Sorter::new().par_partial_argsort_by_key(&[(v[0], 0); 4], 5, KEY)
        }),
        ("room for 3 indices", |_| {
            ips2ra::Sorter::new().par_argsort_into_by_key(&[(0, 0)], &mut [0_u32; 3], KEY)
        }),
        ("row 1 lies past the end", |_| {
            ips2ra::Sorter::new().par_argsort_rows_by_key(&[(0, 0)], &mut [0_usize, 1], KEY)
        }),
        ("offset 9 lies past the end", |_| _ = ips2ra::par_argsort_segments_by_key(&[], &[9], KEY)),
    ];
    for (cause, call) in cases {
        let mut v = [4, 3, 2, 1];
        let message = message_of(|| call(&mut v));
        assert!(message.contains(cause) && v == [4, 3, 2, 1], "{message}");
    }
}

#[test]
fn keys_with_gaps_between_their_fields_keep_their_order() {
    for fields in [0xf00_0030_0000_00e0_u64, 0x8000_0000_0000_0001, 0xff00_ff00_00ff_00ff] {
        let mut v: Vec<Row> =
            (0..3000).map(|id| (mix(id) & fields | !fields & mix(1), id as usize)).collect();
        ips2ra::Sorter::new().reproducible().par_sort_unstable_by_key(&mut v, KEY);
        assert!(v.is_sorted_by_key(KEY), "{fields:x}");
    }
}
