//! Sorts with a classifier of its own: a piecewise-linear estimate of the keys' distribution.

use ips2ra::{BucketState, Classifier, Step, Strategy};

const PIECES: usize = 32;
const SAMPLE_LEN: usize = 512;

/// The share of keys below each of some evenly spaced knots, scaled to the buckets.
struct Cdf {
    low: f64,
    pieces_per_unit: f64,
    knots: [f64; PIECES + 1],
    buckets: usize,
}

impl Cdf {
    fn fit(sorted_sample: &[u32], buckets: usize) -> Self {
        let low = f64::from(sorted_sample[0]);
        let width = (f64::from(sorted_sample[sorted_sample.len() - 1]) + 1.0 - low) / PIECES as f64;
        // Whole numbers, so that rounding cannot lift the end of a piece above the next knot.
        let knots = std::array::from_fn(|knot| {
            let below =
                sorted_sample.partition_point(|&key| f64::from(key) < low + knot as f64 * width);
            (below * buckets / sorted_sample.len()) as f64
        });
        Self { low, pieces_per_unit: 1.0 / width, knots, buckets }
    }
}

impl Classifier<u32> for Cdf {
    fn num_buckets(&self) -> usize {
        self.buckets
    }

    fn classify(&self, key: &u32) -> usize {
        let place = ((f64::from(*key) - self.low) * self.pieces_per_unit).clamp(0.0, PIECES as f64);
        let piece = (place as usize).min(PIECES - 1);
        let from = self.knots[piece];
        let to = self.knots[piece + 1];
        ((from + (place - piece as f64) * (to - from)) as usize).min(self.buckets - 1)
    }
}

struct Learned;

impl Strategy<u32> for Learned {
    const SHORT_LEN: usize = 4 * SAMPLE_LEN;

    fn is_less(&self, a: &u32, b: &u32) -> bool {
        a < b
    }

    fn step(&self, mut step: Step<'_, u32>) {
        let buckets = step.max_buckets().min(256);
        let sample = step.sample(SAMPLE_LEN);
        sample.sort_unstable();
        let cdf = Cdf::fit(sample, buckets);
        step.partition(&cdf, |_| BucketState::Unsorted);
    }
}

fn main() {
    // The product of two scrambled numbers is skewed towards zero.
    let scrambled = |index: u32, factor: u32| index.wrapping_mul(factor) >> 16;
    let mut keys: Vec<_> = (0..2_000_000)
        .map(|index| scrambled(index, 0x9e37_79b1) * scrambled(index, 0x85eb_ca6b))
        .collect();
    let mut expected = keys.clone();
    expected.sort_unstable();

    ips2ra::par_sort_unstable_with(&mut keys, &Learned);
    assert!(keys == expected);
    println!("Sorted {} keys. The median is {}.", keys.len(), keys[keys.len() / 2]);
}

#[test]
fn agrees_with_std() {
    main();
}
