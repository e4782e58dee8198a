//! Awkward keys.

use crate::{check, check_everywhere, check_radix, keys};
use ips_testkit::{Pair, Record, on_small_stack, on_threads};
use std::cmp::Reverse;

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
    check_radix(&[0_i8, -1], i8::cmp);
    check_radix(&keys(70_000, |key| key as i8), i8::cmp);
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
        check_radix(
            &bits
                .iter()
                .map(|&bits| Reverse(f32::from_bits((bits >> 32) as u32)))
                .collect::<Vec<_>>(),
            |a, b| b.0.total_cmp(&a.0),
        );
        check_radix(
            &keys(len, |key| [i64::MIN, i64::MAX, key as i64 % 50][key as usize % 3]),
            i64::cmp,
        );
        check_radix(&keys(len, |key| key as i64 % 50), i64::cmp);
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
    check_radix(&keys(5000, |key| (Reverse(string(key)), key as u8 % 3, string(!key))), Ord::cmp);

    // Each is a prefix of the next, and all share 100 kB.
    let text = "x".repeat(110_000);
    let staircase = keys(10_000, |key| &text[..100_000 + key as usize % 10_000]);
    on_small_stack(|| {
        let mut v = staircase.clone();
        ips2ra::sort_unstable(&mut v);
        assert!(v.is_sorted_by_key(|string| string.len()));
        check_radix(&staircase[..500], Ord::cmp);
    });
}

#[test]
fn few_values_with_rare_outliers_on_both_sides() {
    for (low, values) in [(0, 2), (1000, 9), (1000, 1500), (u64::MAX - 40, 41)] {
        let key = |key: u64| if key.is_multiple_of(9973) { key } else { low + key % values };
        check_radix(&keys(150_000, |random| (key(random),)), Ord::cmp);
        check_radix(&keys(20_000, |random| (key(random), random as u8 % 3)), Ord::cmp);
        check_radix(
            &keys(20_000, |random| (key(random) as i16, random.is_multiple_of(2))),
            Ord::cmp,
        );
    }
}

#[test]
fn small_tuples_of_numbers_keep_their_bits_at_any_address() {
    use std::cmp::Reverse;
    fn check<T: ips2ra::RadixKey + Copy + Send + Sync>(make: fn(u64) -> T) {
        let words = |v: &[T]| v.iter().map(|element| element.word(0)).collect::<Vec<_>>();
        for (len, is_shifted) in [(3, false), (300, false), (300, true), (40_000, false)] {
            // A slice that starts at another field is not aligned as a number.
            #[repr(C, align(8))]
            struct Shifted<T>(u8, [T; 300]);
            let mut keys = crate::random(len).map(|key| make(key >> (key % 64)));
            let (mut shifted, mut plain);
            let v: &mut [T] = if is_shifted {
                shifted = Shifted(0, std::array::from_fn(|_| keys.next().unwrap()));
                &mut shifted.1
            } else {
                plain = keys.collect::<Vec<_>>();
                &mut plain
            };
            let mut expected = words(v);
            expected.sort_unstable();
            ips2ra::Sorter::with_config(ips_testkit::on_threads(3)).par_sort_unstable(v);
            assert_eq!(words(v), expected, "{}", std::any::type_name::<T>());
            ips2ra::Sorter::new().descending().par_sort_unstable(v);
            expected.reverse();
            assert_eq!(words(v), expected, "{}", std::any::type_name::<T>());
        }
    }
    check(|key| (Reverse(f32::from_bits(key as u32)), (key >> 32) as i16));
    check(|key| Reverse([key as i8, (key >> 8) as i8]));
}
