//! Floats in the order of data tools.

use ips_testkit::{mix, tiny};
use ips2ra::{NanLast, Sorter, nan_last};

macro_rules! check {
    ($name:ident, $float:ty) => {
        #[test]
        fn $name() {
            let nan = <$float>::NAN;
            let infinity = <$float>::INFINITY;
            let odd =
                [0.0, infinity, -infinity, -0.0, nan, <$float>::from_bits(nan.to_bits() + 1), -nan];
            let bits = |v: &[$float]| v.iter().map(|x| x.to_bits()).collect::<Vec<_>>();
            let cases = [0, 9, 200, 3000]
                .into_iter()
                .flat_map(|len| (1..=odd.len()).map(move |kinds| (len, kinds)));
            for ((len, kinds), descends) in cases.flat_map(|case| [(case, false), (case, true)]) {
                let value = |word: u64| {
                    if word % 3 == 0 {
                        odd[word as usize / 3 % kinds]
                    } else {
                        word as i8 as $float
                    }
                };
                let input: Vec<_> = (0..len as u64).map(mix).map(value).collect();
                let mut expected = input.clone();
                expected.sort_by(|a, b| {
                    let order = a.partial_cmp(b).unwrap_or(a.is_nan().cmp(&b.is_nan()));
                    if descends { order.reverse() } else { order }
                });
                let sorter = Sorter::with_config(tiny(3, 64));
                let mut sorter = if descends { sorter.descending() } else { sorter };

                let [mut stable, mut unstable, mut selected] = [(); 3].map(|()| input.clone());
                sorter.par_sort(nan_last(&mut stable));
                assert_eq!(bits(&stable), bits(&expected));
                sorter.par_sort_unstable(nan_last(&mut unstable));
                assert_eq!(nan_last(&mut unstable), nan_last(&mut expected));
                assert_eq!(
                    bits(&unstable).iter().fold(0, |all, bits| all ^ bits),
                    bits(&input).iter().fold(0, |all, bits| all ^ bits)
                );
                if len > 0 {
                    assert_eq!(
                        *sorter.par_select_nth_unstable(nan_last(&mut selected), len / 9).1,
                        NanLast(expected[len / 9])
                    );
                }
            }
        }
    };
}
check!(single_precision, f32);
check!(double_precision, f64);
