//! Kinds of input that have broken other sorts, each for every sort and several thread counts.

use ips_partition::{Config, RadixKey};
use ips_testkit::{Distribution, Pair, Record, Seed, mix, on_threads, tiny};
use std::cell::{Cell, RefCell};
use std::cmp::{Ordering, Reverse};
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Run<'a, T> = &'a (dyn Fn(&mut [T]) + Sync);
type Sort<'a, T> = (&'static str, Run<'a, T>);
type AtRank<'a, R> = &'a dyn Fn(&mut [i64], usize) -> R;

/// Checks all sorts against `std`'s. `compare` is the order of `T` as a radix key, and is `Equal`
/// only for identical elements. One thread stands for the sequential sorts: it is the same code.
fn check<T>(config: &Config, input: &[T], compare: fn(&T, &T) -> Ordering)
where
    T: RadixKey + Clone + Send + Sync,
{
    let mut expected = input.to_vec();
    expected.sort_by(compare);
    let sorts: [Sort<'_, T>; 5] = [
        ("ips4o", &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare)),
        ("strict", &|v| {
            ips4o::Sorter::with_config(config.clone())
                .strictly_in_place()
                .par_sort_unstable_by(v, compare)
        }),
        ("ips2ra", &|v| ips2ra::Sorter::with_config(config.clone()).par_sort_unstable(v)),
        ("by key", &|v| {
            ips2ra::Sorter::with_config(config.clone())
                .par_sort_unstable_by_borrowed_key(v, |item| item)
        }),
        ("ps4o", &|v| ps4o::Sorter::with_config(config.clone()).par_sort_by(v, compare)),
    ];
    for (name, sort) in sorts {
        let mut v = input.to_vec();
        sort(&mut v);
        let right = v.iter().zip(&expected).all(|(a, b)| compare(a, b).is_eq());
        assert!(right, "{name} on {} of {}, {config:?}", v.len(), std::any::type_name::<T>());
    }
}

fn check_everywhere<T: RadixKey + Clone + Send + Sync>(
    input: &[T],
    compare: fn(&T, &T) -> Ordering,
) {
    for config in [on_threads(1), on_threads(3), tiny(1, 64), tiny(7, 64)] {
        check(&config, input, compare);
    }
}

fn random(len: usize) -> impl Iterator<Item = u64> {
    let seed = mix(Seed::from_env().0);
    (0..len as u64).map(move |index| mix(index ^ seed))
}

fn keys<T>(len: usize, key: impl FnMut(u64) -> T) -> Vec<T> {
    random(len).map(key).collect()
}

#[test]
fn one_hot_bucket() {
    let mut v = vec![7_u64; 10_000_000];
    v[5_000_000] = 3;
    check(&on_threads(30), &v, u64::cmp);
    assert_eq!(
        ips_partition::Partitioner::with_config(on_threads(30))
            .par_partition_by(&mut v, 8, |&key| key as usize)
            .range(3),
        0..1
    );
    assert_eq!(v[0], 3);
}

#[test]
fn block_and_stripe_edges() {
    const BLOCK_LEN: usize = 256;
    for threads in [1, 2, 3, 7, 16, 64] {
        for blocks in [1, 2, 3, 5, 4 * threads] {
            for len in blocks * BLOCK_LEN - 1..=blocks * BLOCK_LEN + 1 {
                let (config, mut v) = (tiny(threads, 8 * BLOCK_LEN), keys(len, |key| key));
                check(&config, &v, u64::cmp);
                let digest = ips_testkit::digest(&v);
                for k in [1, 2, 3] {
                    ips_partition::Partitioner::with_config(config.clone()).par_partition_by(
                        &mut v,
                        k,
                        |&key| key as usize % k,
                    );
                    assert!(
                        v.is_sorted_by_key(|&key| key as usize % k)
                            && ips_testkit::digest(&v) == digest
                    );
                }
            }
        }
    }
}

#[test]
fn no_shortcut_skips_a_border() {
    const LEN: usize = 1 << 20;
    for threads in [1, 2, 4] {
        let mut v = keys(LEN, |key| key);
        v.chunks_mut(LEN / threads.max(2)).for_each(<[u64]>::sort_unstable);
        check(&on_threads(threads), &v, u64::cmp);
    }
    // A single swap at every position, so also at the border of every stripe and of the scan.
    for threads in [1, 2, 3] {
        for swapped in 1..400 {
            for mut v in [(0..400).collect::<Vec<u64>>(), (0..400).rev().collect()] {
                v.swap(swapped - 1, swapped);
                check(&tiny(threads, 64), &v, u64::cmp);
            }
        }
    }
}

#[test]
fn no_shortcut_ignores_the_key() {
    let input: Vec<_> = (0..100_000_u64).rev().zip(random(100_000)).collect();
    let sorts: [Sort<'_, (u64, u64)>; 6] = [
        ("ips4o", &|v| ips4o::sort_unstable_by_key(v, |pair| pair.1)),
        ("par ips4o", &|v| ips4o::par_sort_unstable_by_key(v, |pair| pair.1)),
        ("ips2ra", &|v| ips2ra::sort_unstable_by_key(v, |pair| pair.1)),
        ("par ips2ra", &|v| ips2ra::par_sort_unstable_by_key(v, |pair| pair.1)),
        ("ps4o", &|v| ps4o::sort_by_key(v, |pair| pair.1)),
        ("par ps4o", &|v| ps4o::par_sort_by_key(v, |pair| pair.1)),
    ];
    let mut expected = input.clone();
    expected.sort_by_key(|pair| pair.1);
    for (name, sort) in sorts {
        let mut v = input.clone();
        sort(&mut v);
        assert!(v == expected, "{name}");
    }
}

#[test]
fn empty_buckets_and_skipped_digits() {
    for mask in [1 << 56, 0xffff, 0xff00_0000_00ff, 0x8000_0000_0000_0001, 0x5555_0000_aaaa_0000] {
        check_everywhere(
            &keys(100_000, |key| key & mask | !mask & 0x0123_4567_89ab_cdef),
            u64::cmp,
        );
        check_everywhere(&keys(20_000, |key| u128::from(key & mask) << 32), u128::cmp);
    }
}

#[test]
fn every_short_length_and_key_width() {
    for len in 0..=600 {
        let config = on_threads(1);
        check(&config, &keys(len, |key| key as u8), u8::cmp);
        check(&config, &keys(len, |key| key as i16), i16::cmp);
        check(&config, &keys(len, |key| f32::from_bits(key as u32)), f32::total_cmp);
        check(&config, &keys(len, |key| key), u64::cmp);
        check(&config, &keys(len, |key| u128::from(key % 9) << 64 | u128::from(key)), u128::cmp);
    }
}

#[test]
fn padding_does_not_leak() {
    check_everywhere(&[f64::INFINITY; 5], f64::total_cmp);
    for len in [5, 100, 5000, 100_000] {
        check_everywhere(&keys(len, |key| if key % 4 == 0 { key } else { u64::MAX }), u64::cmp);
        let mut v: Vec<_> =
            keys(len, |key| Pair::new(if key % 4 == 0 { key } else { u64::MAX }, key));
        let digest = ips_testkit::digest(&v);
        ips2ra::sort_unstable_by_key(&mut v, |pair| pair.key);
        assert!(v.is_sorted_by_key(|pair| pair.key) && ips_testkit::digest(&v) == digest);
    }
}

#[test]
fn signs() {
    check_everywhere(&[0_i8, -1], i8::cmp);
    check_everywhere(&keys(70_000, |key| key as i8), i8::cmp);
    check_everywhere(&keys(300_000, |key| key as i16), i16::cmp);
    let odd =
        [0x7ff8_0000_0000_0001, 0x7ff0_0000_0000_0002, u64::MAX >> 1, 0, 0x7ff0_0000_0000_0000, 1];
    for len in [10, 100_000] {
        let bits =
            keys(len, |key| odd.get(key as usize % 12).map_or(key, |odd| odd | key & 1 << 63));
        check_everywhere(
            &bits.iter().map(|&bits| f64::from_bits(bits)).collect::<Vec<_>>(),
            f64::total_cmp,
        );
        check_everywhere(
            &bits
                .iter()
                .map(|&bits| Reverse(f32::from_bits((bits >> 32) as u32)))
                .collect::<Vec<_>>(),
            |a, b| b.0.total_cmp(&a.0),
        );
        check_everywhere(
            &keys(len, |key| [i64::MIN, i64::MAX, key as i64 % 50][key as usize % 3]),
            i64::cmp,
        );
        check_everywhere(&keys(len, |key| key as i64 % 50), i64::cmp);
    }
}

#[test]
fn not_a_total_order() {
    let input = keys(50_000, |key| if key % 10 == 0 { f64::NAN } else { key as f64 });
    let orders: [fn(&f64, &f64) -> Ordering; 2] =
        [|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal), |_, _| Ordering::Less];
    for (compare, config) in orders.into_iter().flat_map(|compare| {
        [on_threads(1), on_threads(3), tiny(7, 64)].map(|config| (compare, config))
    }) {
        let sorts: [Run<'_, f64>; 3] = [
            &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by(v, compare),
            &|v| ps4o::Sorter::with_config(config.clone()).par_sort_by(v, compare),
            &|v| {
                _ = ips4o::Sorter::with_config(config.clone())
                    .par_select_nth_unstable_by(v, 9000, compare)
            },
        ];
        for sort in sorts {
            let mut v = input.clone();
            let _ = catch_unwind(AssertUnwindSafe(|| sort(&mut v)));
            assert_eq!(ips_testkit::digest(&v), ips_testkit::digest(&input));
        }
    }
}

#[test]
fn a_comparator_may_take_a_box_out_of_a_cell() {
    type Item = (u64, Cell<Option<Box<u64>>>);
    let compare = |a: &Item, b: &Item| {
        drop((a.1.take(), b.1.take()));
        a.0.cmp(&b.0)
    };
    let sorts: [Run<'_, Item>; 2] =
        [&|v| ips4o::sort_unstable_by(v, compare), &|v| ps4o::sort_by(v, compare)];
    for sort in sorts {
        let mut v = keys(50_000, |key| (key, Cell::new(Some(Box::new(key)))));
        sort(&mut v);
        assert!(v.is_sorted_by_key(|item| item.0) && v.iter().all(|item| item.1.take().is_none()));
    }
}

fn on_small_stack(body: impl FnOnce() + Send) {
    // The sanitizers put red zones around every local.
    let bytes = if std::env::var_os("IPS_SANITIZER").is_some() { 1 << 20 } else { 128 << 10 };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(bytes)
            .spawn_scoped(scope, body)
            .unwrap()
            .join()
            .unwrap()
    });
}

/// Sorts elements that are filled with their key, and never has one on the stack.
fn check_filled<T: Send + Sync>(len: usize) {
    let mut v = Box::<[T]>::new_zeroed_slice(len);
    let bytes = |item: &std::mem::MaybeUninit<T>| {
        // SAFETY: every byte of the slice is initialised, and `T` has no padding.
        unsafe { std::slice::from_raw_parts(item.as_ptr().cast::<u8>(), size_of::<T>()) }
    };
    let key = |item: &_| bytes(item).first().copied();
    for config in [on_threads(1), tiny(3, 64)] {
        let sorts: [Run<'_, _>; 5] = [
            &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by_key(v, key),
            &|v| ips4o::Sorter::with_config(config.clone()).par_sort_unstable_by_cached_key(v, key),
            &|v| ips2ra::Sorter::with_config(config.clone()).par_sort_unstable_by_key(v, key),
            &|v| ps4o::Sorter::with_config(config.clone()).par_sort_by_key(v, key),
            &|v| {
                _ = ips_partition::Partitioner::with_config(config.clone()).par_partition_by(
                    v,
                    256,
                    |item| key(item).map_or(0, usize::from),
                )
            },
        ];
        for sort in sorts {
            for (item, fill) in v.iter_mut().zip(random(len)) {
                // SAFETY: it writes one element's bytes.
                unsafe { item.as_mut_ptr().write_bytes(fill as u8, 1) };
            }
            let mut expected: Vec<_> = v.iter().map(key).collect();
            expected.sort();
            on_small_stack(|| sort(&mut v));
            assert!(v.iter().map(key).eq(expected), "{len} of {} bytes", size_of::<T>());
            assert!(v.iter().all(|item| bytes(item).last().copied() == key(item)));
        }
    }
}

#[test]
fn odd_elements() {
    #[repr(align(128))]
    struct Line(#[allow(dead_code)] [u8; 128]);
    #[repr(align(4096))]
    struct Page(#[allow(dead_code)] [u8; 4096]);
    for len in [2, 200, 3000] {
        check_filled::<()>(len);
        check_filled::<[u8; 3]>(200 * len);
        check_filled::<[u8; 2049]>(len);
        check_filled::<Line>(8 * len);
        check_filled::<Page>(len);
    }
    check_filled::<[u8; 1_000_000]>(101);
    check_filled::<[u8; 200_000]>(300);
}

/// McIlroy's adversary fixes a value only when it must, and so that pivots turn out small.
fn adversary_comparisons(
    len: usize,
    run: impl FnOnce(&mut [usize], &(dyn Fn(&usize, &usize) -> Ordering + Sync)),
) -> f64 {
    const UNDECIDED: usize = usize::MAX;
    // Left to itself the adversary makes up a sorted input, so a quarter of the values are random.
    let decided =
        |random: u64| if random.is_multiple_of(4) { random as usize % len } else { UNDECIDED };
    let state = std::sync::Mutex::new((keys(len, decided), 0, len, 0_u64));
    let compare = |&a: &usize, &b: &usize| {
        let (values, candidate, next, count) = &mut *state.lock().unwrap();
        *count += 1;
        if values[a] == UNDECIDED && values[b] == UNDECIDED {
            values[if a == *candidate { a } else { b }] = *next;
            *next += 1;
        }
        *candidate =
            [a, b].into_iter().find(|&index| values[index] == UNDECIDED).unwrap_or(*candidate);
        values[a].cmp(&values[b])
    };
    let mut v: Vec<_> = (0..len).collect();

    run(&mut v, &compare);
    state.into_inner().unwrap().3 as f64 / (len as f64 * (len as f64).log2())
}

#[test]
fn crafted_input_takes_n_log_n_comparisons() {
    const LEN: usize = 100_000;
    for config in [on_threads(1), on_threads(3)] {
        let sorter = || ips4o::Sorter::with_config(config.clone());
        let factors = [
            adversary_comparisons(LEN, |v, compare| sorter().par_sort_unstable_by(v, compare)),
            adversary_comparisons(LEN, |v, compare| {
                sorter().strictly_in_place().par_sort_unstable_by(v, compare)
            }),
            adversary_comparisons(LEN, |v, compare| {
                _ = sorter().par_select_nth_unstable_by(v, LEN / 2, compare)
            }),
            adversary_comparisons(LEN, |v, compare| {
                sorter().par_partial_sort_unstable_by(v, LEN / 2, compare)
            }),
            adversary_comparisons(LEN, |v, compare| {
                ps4o::Sorter::with_config(config.clone()).par_sort_by(v, compare)
            }),
        ];
        // Over 1.5, the adversary did get at the sort. Quadratic would be about 1500.
        assert!(factors[0] > 1.5 && factors.iter().all(|&factor| factor < 14.0), "{factors:?}");
    }
}

/// The comparisons of `ips4o` and the key calls of `ips2ra`, per element.
fn work_per_element(config: &Config, input: &[u64]) -> [f64; 2] {
    let calls = AtomicUsize::new(0);
    let count = || _ = calls.fetch_add(1, Relaxed);
    let sorts: [Run<'_, u64>; 2] = [
        &|v| {
            ips4o::Sorter::with_config(config.clone())
                .par_sort_unstable_by(v, |a, b| (count(), a.cmp(b)).1)
        },
        &|v| {
            ips2ra::Sorter::with_config(config.clone())
                .par_sort_unstable_by_key(v, |&key| (count(), key).1)
        },
    ];
    sorts.map(|sort| {
        let mut v = input.to_vec();
        sort(&mut v);
        assert!(v.is_sorted() && ips_testkit::digest(&v) == ips_testkit::digest(input));
        calls.swap(0, Relaxed) as f64 / v.len() as f64
    })
}

#[test]
fn monotone_input_takes_one_pass() {
    for config in [on_threads(1), on_threads(3), on_threads(16)] {
        let falling_with_ties = (0..1 << 20).rev().map(|key| key / 10_000).collect();
        for input in Distribution::EASY
            .iter()
            .map(|easy| easy.generate(1 << 20, 1))
            .chain([falling_with_ties])
        {
            let [comparisons, key_calls] = work_per_element(&config, &input);
            assert!(comparisons < 1.001 && key_calls < 2.002, "{comparisons}, {key_calls}");
        }
    }
}

#[test]
fn nearly_sorted_input_takes_linear_work() {
    let near_linear = |input: &[u64]| {
        for config in [on_threads(1), on_threads(2)] {
            let [comparisons, key_calls] = work_per_element(&config, input);
            assert!(comparisons < 4.0 && key_calls < 8.0, "{comparisons}, {key_calls}");
        }
    };
    let mut growing = Distribution::Sorted.generate(10_000, 1);
    for key in random(50) {
        growing.push(key);
        near_linear(&growing);
        growing.rotate_right(1);
        near_linear(&growing);
        growing.sort();
    }
    for distribution in
        [Distribution::AlmostSorted, Distribution::UnsortedTail, Distribution::FewRuns]
    {
        let mut input = distribution.generate(1 << 20, 1);
        near_linear(&input);
        if distribution != Distribution::UnsortedTail {
            input.reverse();
            near_linear(&input);
        }
    }
    near_linear(
        &[Distribution::Sorted.generate(400_000, 1), Distribution::Sorted.generate(400_000, 2)]
            .concat(),
    );
}

#[test]
fn small_stacks() {
    let input = keys(10_000_000, |key| key >> (key % 40));
    on_small_stack(|| check(&on_threads(32), &input, u64::cmp));
    on_small_stack(|| check(&on_threads(1), &input[..1_000_000], u64::cmp));
}

#[test]
#[ignore = "takes 4 GiB and a minute"]
fn more_than_32_bits_of_elements() {
    let mut v = vec![0_u8; (1 << 32) + 1];
    let sorts: [fn(&mut [u8]); 4] = [
        |v| ips4o::par_sort_unstable_by(v, u8::cmp),
        |v| ips2ra::sort_unstable_by_key(v, |&byte| byte),
        ips2ra::par_sort_unstable,
        |v| _ = ips_partition::partition_by(v, 256, |&byte| byte.into()),
    ];
    let histogram = |v: &[u8]| {
        v.iter()
            .fold(vec![0_u64; 256], |mut counts, &byte| (counts[usize::from(byte)] += 1, counts).1)
    };
    for sort in sorts {
        v.iter_mut().zip(random(usize::MAX)).for_each(|(byte, key)| *byte = key as u8);
        let expected = histogram(&v);
        sort(&mut v);
        assert!(v.is_sorted() && histogram(&v) == expected);
    }
}

#[test]
fn prefix_ties() {
    let string = |key: u64| {
        (0..key % 21)
            .map(|index| {
                [0, 0, 1, 255][if index < 6 { 0 } else { (key >> (8 + 2 * index)) as usize % 4 }]
            })
            .collect::<Vec<u8>>()
    };
    check_everywhere(&keys(70_000, string), Vec::cmp);
    check_everywhere(
        &keys(5000, |key| (Reverse(string(key)), key as u8 % 3, string(!key))),
        Ord::cmp,
    );

    // Each is a prefix of the next, and all share 100 kB.
    let text = "x".repeat(110_000);
    let staircase = keys(10_000, |key| &text[..100_000 + key as usize % 10_000]);
    on_small_stack(|| {
        let mut v = staircase.clone();
        ips2ra::sort_unstable(&mut v);
        assert!(v.is_sorted_by_key(|string| string.len()));
        check(&tiny(3, 64), &staircase[..500], Ord::cmp);
    });
}

fn message_of<R: Debug>(body: impl FnOnce() -> R) -> String {
    *catch_unwind(AssertUnwindSafe(body)).unwrap_err().downcast().unwrap()
}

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
        let (by_order, by_radix) = (
            RefCell::new(ips4o::Sorter::with_config(config.clone())),
            RefCell::new(ips2ra::Sorter::with_config(config)),
        );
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
    let (mut keys, mut values) = ([3_u8, 2, 1], ['a', 'b']);
    assert_eq!(
        message_of(|| ips2ra::sort_keys_values(&mut keys, &mut values)),
        "there are 3 keys, but 2 values"
    );
    assert_eq!((keys, values), ([3, 2, 1], ['a', 'b']));
}
