//! The words of each key type order as the type does.

mod derived;
mod misuse;

use ips_testkit::quickcheck;
use ips2ra::{KeyWidth, RadixKey};
use std::cmp::{Ordering, Reverse};
use std::ffi::{CString, OsString};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV6};
use std::num::{NonZero, Saturating, Wrapping};
use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};

/// What a radix sort is told about two keys.
struct Pair {
    width: KeyWidth,
    words: [Vec<u64>; 2],
    order: Ordering,
}

impl Pair {
    /// Checks all that the docs of `RadixKey` ask. `difference` is `first_differing_word`.
    fn check(self, expected: Ordering, difference: &dyn Fn(usize) -> Option<(usize, Ordering)>) {
        let [a, b] = &self.words;
        assert_eq!((a.cmp(b), self.order), (expected, expected), "{a:x?} and {b:x?}");
        let first = a.iter().zip(b).position(|(a, b)| a != b);
        assert!(first.is_some() || a == b, "one key is a prefix of the other");
        let last = first.unwrap_or(a.len());
        for start in [0, last / 2, last] {
            assert_eq!(difference(start), first.map(|first| (first, expected)));
        }
        if let KeyWidth::Bits(bits) = self.width {
            assert_eq!(a.len(), bits.div_ceil(64));
            assert!(
                bits % 64 == 0 || a[bits / 64] << (bits % 64) == 0,
                "a bit past the end is set"
            );
        }
    }
}

/// Checks each pair of `keys` against `compare`.
fn check_by<K: RadixKey>(keys: &[K], compare: fn(&K, &K) -> Ordering) {
    for a in keys {
        for b in keys {
            let words =
                [a, b].map(|key| (0..key.num_words()).map(|index| key.word(index)).collect());
            Pair { width: K::WIDTH, words, order: a.cmp_words(b) }
                .check(compare(a, b), &|start| a.first_differing_word(b, start));
        }
    }
}

/// Random choices, mostly from few values so that keys tie in their leading parts.
pub struct Draw(fastrand::Rng);

impl Draw {
    fn number(&mut self) -> u64 {
        let any = self.0.u64(..);
        self.pick([0, 1, 2, u64::MAX, 1 << 63, any, any >> 40])
    }

    fn pick<T, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices.into_iter().nth(self.0.usize(..N)).unwrap()
    }

    fn flag(&mut self) -> bool {
        self.0.bool()
    }

    fn list<T>(&mut self, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.pick([0, 1, 2, 3, 9, 33])).map(|_| make(self)).collect()
    }

    fn text(&mut self) -> String {
        self.list(|draw| draw.pick(["a", "a", "a", "a", "é", "\u{1}"])).concat()
    }

    fn float(&mut self) -> f64 {
        let any = f64::from_bits(self.number());
        self.pick([0.0, -0.0, f64::NAN, -f64::NAN, f64::INFINITY, -1.5, any])
    }

    fn address(&mut self) -> IpAddr {
        let high = self.number();
        let low = self.number();
        self.pick([
            Ipv4Addr::from(low as u32).into(),
            Ipv6Addr::from(u128::from(high) << 64 | u128::from(low)).into(),
        ])
    }

    fn moment(&mut self) -> chrono::NaiveDateTime {
        let days = self.number() as i32 % 90_000_000;
        let date = chrono::NaiveDate::from_num_days_from_ce_opt(days).unwrap();
        // More than a second of nanoseconds is a leap second.
        date.and_hms_nano_opt(self.pick([0, 23]), 59, 59, self.pick([0, 7, 1_500_000_000])).unwrap()
    }
}

/// Makes a test of each line `name: |draw| key`, with the order `Ord` unless another follows.
macro_rules! key_types {
    ($($name:ident: |$draw:ident| $make:expr $(, $compare:expr)?;)*) => {$(
        #[test]
        fn $name() {
            fn property(seed: u64) {
                let $draw = &mut $crate::Draw(fastrand::Rng::with_seed(seed));
                let keys: Vec<_> = (0..24).map(|_| $make).collect();
                $crate::check_by(&keys, key_types!(@order $($compare)?));
            }
            $crate::quickcheck(1, property as fn(_));
        }
    )*};
    (@order) => { Ord::cmp };
    (@order $compare:expr) => { $compare };
}
use key_types;

key_types! {
    integers: |d| (d.number() as i8, d.number() as i32, d.number() as usize, i128::from(d.number() as i64) << 60);
    letters: |d| (d.flag(), [(); 7].map(|()| d.pick(['a', char::MAX])), d.pick([Ordering::Less, Ordering::Greater]));
    floats: |d| d.float(), f64::total_cmp;
    options: |d| (d.flag().then(|| d.number()), Reverse(d.flag().then(|| d.flag())));
    byte_arrays: |d| [(); 10].map(|()| d.pick([0_u8, 0, 0, 255]));
    word_arrays: |d| [d.number(), d.number()];
    nested_strings: |d| (d.flag().then(|| Box::<str>::from(d.text())), [d.text().into_bytes(), vec![]]);
    wrappers: |d| (Wrapping(d.number() as i16), Saturating(d.number() as u8), NonZero::new(d.number() as i64));
    durations: |d| Duration::new(d.number(), d.pick([0, 1, 999_999_999]));
    times: |d| {
        let span = Duration::new(d.number() >> 32, d.pick([0, 100, 999_999_900]));
        d.pick([UNIX_EPOCH + span, UNIX_EPOCH - span])
    };
    addresses: |d| d.address();
    sockets: |d| match SocketAddr::new(d.address(), d.pick([0, 80, 65535])) {
        SocketAddr::V6(plain) => SocketAddrV6::new(*plain.ip(), plain.port(), d.pick([0, 9]), d.pick([0, 9])).into(),
        other => other,
    };
    sockets_of_one_address: |d| SocketAddrV6::new(Ipv6Addr::LOCALHOST, d.pick([0, 80]), d.pick([0, 9]), d.pick([0, 9]));
    c_strings: |d| CString::new(d.text()).unwrap();
    os_strings: |d| OsString::from(d.text());
    paths: |d| PathBuf::from(d.list(|d| d.pick(["/", "/", ".", "..", "a", "a", "-", "long name"])).concat());
    lists_of_bits: |d| d.list(|d| d.pick([false, false, false, true]));
    lists_of_units: |d| d.list(|_| ());
    lists_of_numbers: |d| d.list(|d| d.pick([0_i32, 0, 0, 0, -1]));
    lists_of_words: |d| (Reverse(d.list(|d| d.pick([0_u64, 0, 0, 1]))), d.flag());
    lists_of_wide_keys: |d| d.list(|d| (d.pick([0_u128, 0, 1]), d.pick([0_u8, 0, 1]))).into_boxed_slice();
    lists_of_strings: |d| d.list(|d| d.pick(["", "a", "a", "a long string"]));
    uuids: |d| uuid::Uuid::from_u128(u128::from(d.number()) << 64 | u128::from(d.number()));
    ordered_floats: |d| (ordered_float::OrderedFloat(d.float() as f32), ordered_float::OrderedFloat(d.float()));
    floats_that_are_numbers: |d| ordered_float::NotNan::new(d.float()).ok();
    halves: |d| half::f16::from_f64(d.float()), half::f16::total_cmp;
    brain_floats: |d| half::bf16::from_bits(d.number() as u16), half::bf16::total_cmp;
    moments: |d| d.moment();
    moments_in_zones: |d| d.moment().and_utc().with_timezone(&chrono::FixedOffset::east_opt(d.pick([-3600, 0, 7200])).unwrap());
    time_deltas: |d| chrono::TimeDelta::nanoseconds(d.number() as i64) + chrono::TimeDelta::seconds(d.pick([-1, 0, 1]));
}
