//! Records whose width is known only at run time.

use crate::random;
use ips_testkit::{on_threads, tiny};
use ips2ra::Config;
use std::ops::Range;

/// Gives the byte at an offset of a record, from a random number for the record and one for the byte.
type Shape = fn(usize, u64, u64) -> u8;

const SHAPES: [Shape; 5] = [
    |_, _, byte| byte as u8,
    |_, _, byte| byte as u8 & 1,
    |offset, record, _| if offset % 9 == 8 { (record >> (offset % 50)) as u8 % 3 } else { 7 },
    // Most records tie for hundreds of bytes.
    |offset, record, byte| {
        if offset == record as usize % 2000 || offset > 400 { byte as u8 } else { 128 }
    },
    |_, record, byte| if record % 50 == 0 { byte as u8 } else { 9 },
];

fn check(config: Config, descends: bool, input: &[u8], width: usize, key: Range<usize>) {
    let mut radix = ips2ra::Sorter::with_config(config.clone());
    let mut compared = ips4o::Sorter::with_config(config);
    if descends {
        radix = radix.descending();
        compared = compared.descending();
    }
    let is_less = |a: &[u8], b: &[u8]| a[key.clone()] < b[key.clone()];
    let by_key = &mut |bytes: &mut [u8]| radix.par_sort_records(bytes, width, key.clone()).unwrap();
    check_sort(by_key, descends, input, width, key.clone());
    let by_order =
        &mut |bytes: &mut [u8]| compared.par_sort_records_by(bytes, width, &is_less).unwrap();
    check_sort(by_order, descends, input, width, key.clone());
}

fn check_sort(
    sort: &mut dyn FnMut(&mut [u8]),
    descends: bool,
    input: &[u8],
    width: usize,
    key: Range<usize>,
) {
    let mut bytes = input.to_vec();
    // The second round finds them sorted, and the third reversed.
    for round in 0..3 {
        if round == 2 {
            bytes = bytes.rchunks(width).flatten().copied().collect();
        }
        sort(&mut bytes);
        let keys = bytes.chunks(width).map(|record| &record[key.clone()]);
        assert!(
            if descends { keys.rev().is_sorted() } else { keys.is_sorted() },
            "{width} {key:?}"
        );
    }
    let [mut before, mut after] =
        [input, &bytes].map(|bytes| bytes.chunks(width).collect::<Vec<_>>());
    before.sort_unstable();
    after.sort_unstable();
    assert!(before == after, "a record of {width} bytes has changed");
}

#[test]
fn any_width_and_key_range() {
    let layouts = [
        (1, 0..1, 70_000),
        (7, 2..5, 70_000),
        (12, 0..12, 70_000),
        (100, 0..10, 40_000),
        (9, 4..4, 300),
        (450, 3..449, 5000),
        (70_000, 69_990..70_000, 270),
    ];
    for ((width, key, len), shape) in
        layouts.into_iter().flat_map(|layout| SHAPES.map(|shape| (layout.clone(), shape)))
    {
        let record = |record: u64| {
            (0..width)
                .map(move |offset| shape(offset, record, ips_testkit::mix(record ^ offset as u64)))
        };
        let input: Vec<_> = random(len).flat_map(record).collect();
        check(on_threads(1), false, &input, width, key.clone());
        check(tiny(3, 64), true, &input, width, key.clone());
        for len in [0, 1, 5, 256] {
            check(Config::new(), false, &input[..len * width], width, key.clone());
        }
    }
}

#[test]
fn what_does_not_fit_is_named_and_nothing_moves() {
    let mut bytes = *b"fedcba";
    #[allow(clippy::reversed_empty_ranges)]
    for (width, key, cause) in [
        (0, 0..0, "the record width is 0, but must be at least 1"),
        (4, 0..1, "the length of 6 bytes is not a multiple of the record width 4"),
        (3, 1..4, "the key range 1..4 does not lie within a record of 3 bytes"),
        (3, 2..1, "the key range 2..1 does not lie within a record of 3 bytes"),
    ] {
        assert_eq!(ips2ra::sort_records(&mut bytes, width, key).unwrap_err().to_string(), cause);
    }
    assert!(ips2ra::sort_records(&mut bytes, 3, ..=usize::MAX).is_err());
    assert_eq!(&bytes, b"fedcba");
    assert_eq!((ips2ra::sort_records(&mut bytes, 2, ..), &bytes), (Ok(()), b"badcfe"));
}
