//! The methods that a sort reaches only on some CPUs, or on rare input.

use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{Attempt, Rng};
use ips_numbers::parts::{sort_by_columns, sort_by_leading_bits, sort_by_tally};
use ips_numbers::{Codec, Histogram, Lane, order_by_tally};

#[test]
fn any_part_of_the_counted_keys_can_be_written() {
    let keys = [4_u8, 1, 4, 4, 1, 6, 4, 4, 4, 4, 4, 4];
    let sorted = [1, 1, 4, 4, 4, 4, 4, 4, 4, 4, 4, 6];
    let mut memory = [MaybeUninit::uninit(); 256];
    let mut histogram = Histogram::<u32>::new(8, &mut Scratch::new(&mut memory)).unwrap();
    histogram.count(&keys, usize::from);
    for (start, end) in (0..=keys.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
        let mut written = [0; 12];
        histogram.write(start, &mut written[start..end], |bucket| bucket as u8);
        assert_eq!(written[start..end], sorted[start..end]);
    }
}

#[test]
fn keys_are_ordered_or_left_alone() {
    for values in [1, 2, 26, 200, 600] {
        let input: [u64; 2000] =
            core::array::from_fn(|at| (at as u64 / 3 % values).wrapping_mul(u64::MAX / 77));
        let mut keys = input;
        let mut words = input;
        let mut order = [0; 2000];
        let attempts = [
            sort_by_tally(&mut keys, Codec::identity()),
            order_by_tally(&mut words, 7, &mut order),
        ];
        if values == 600 {
            assert!(attempts == [Attempt::Declined; 2] && [keys, words] == [input; 2]);
        } else {
            assert!(order.is_sorted_by(|a, b| (input[a - 7], a) < (input[b - 7], b)));
            assert!(attempts == [Attempt::Done; 2] && keys == order.map(|index| input[index - 7]));
        }
    }
}

#[test]
fn even_and_clustered_keys_of_any_span_are_sorted() {
    let mut memory = ips_core::internal::Arena::new();
    for (len, bits) in
        [40, 300, 3000].into_iter().flat_map(|len| [3, 12, 20, 31].map(|bits| (len, bits)))
    {
        for clustered in [false, true] {
            let mut rng = Rng::for_len(len);
            let mut key = |index| {
                5 + rng.below(if clustered && index % 3 == 0 { 7 } else { 1 << bits }) as u32
            };
            let mut keys: [_; 3000] = core::array::from_fn(&mut key);
            let mut expected = keys;
            expected[..len].sort_unstable();
            let scratch = memory.scratch(1 << 16);
            sort_by_leading_bits(&mut keys[..len], 5, (1 << bits) - 1, scratch, &|keys, _| {
                keys.sort_unstable()
            })
            .unwrap();
            assert_eq!(keys, expected);
        }
    }
}

#[test]
fn the_column_sort_sorts_keys_or_leaves_them_alone() {
    let mut memory = ips_core::internal::Arena::new();
    for kernels in ips_simd::Isa::available().map(u64::kernels_of) {
        // Strays that the sample misses overfill columns, and too many of them end the attempt.
        for (stray_period, must_sort) in [(3001, true), (151, false), (75, false), (2, false)] {
            for len in [512, 777, 3000] {
                let mut rng = Rng::for_len(len);
                let key = |at| if at % stray_period == 1 { 300_000 } else { (len - at) * 999 + rng.below(999) } as u64;
                let input: Vec<_> = (0..len).map(key).collect();
                let mut keys = input.clone();
                let mut sorted = input.clone();
                sorted.sort_unstable();
                match sort_by_columns(&kernels, &mut keys, memory.scratch(1 << 17)).unwrap() {
                    Attempt::Done => assert_eq!(keys, sorted),
                    Attempt::Declined => assert!(!must_sort && keys == input),
                }
            }
        }
    }
}
