//! A quick look at how often the elements of a slice repeat.

use crate::merge_sort::merge_sort;
use crate::words::Words;
use core::mem::MaybeUninit;
use ips_core::internal::{Rng, neighbours};
use ips_simd::Isa;

/// A sample takes one in this many elements. With fewer, it would often miss that there are only a few dozen values.
const SAMPLE_SHARE: usize = 24;

/// What a sample shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Census {
    /// The length of the sample.
    pub len: usize,
    /// How many of its elements equal an earlier one.
    pub repeats: usize,
    /// How many equal its most frequent one.
    pub most_frequent: usize,
    /// Whether the keys are known to vary in one word only, over fewer values than the slice is long.
    pub is_dense: bool,
}

/// Writes the positions of a sample to `buffer`. A short slice can afford only a few.
fn draw(len: usize, buffer: &mut [u64; Census::MAX_LEN]) -> &mut [u64] {
    let count = (len / SAMPLE_SHARE).clamp(Census::MAX_LEN / 4, Census::MAX_LEN);
    let positions = Rng::positions(len, count);
    let sample = &mut buffer[..positions.len()];
    sample.iter_mut().zip(positions).for_each(|(entry, position)| *entry = position as u64);
    sample
}

impl Census {
    /// The longest sample. It shows repeats among up to about a hundred distinct values.
    pub const MAX_LEN: usize = 32;

    /// Samples `len` elements, which `is_less` compares by position.
    pub fn of_order(len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Self {
        let is_less = |a: u64, b: u64| is_less(a as usize, b as usize);
        let (buffer, buffers) = (&mut [0; _], &mut [[MaybeUninit::uninit(); Census::MAX_LEN]; 2]);
        let sample = draw(len, buffer);
        Self::of_sorted(merge_sort(sample.len(), |index| sample[index], buffers, &is_less), is_less)
    }

    /// Samples `len` keys of a fixed width. It sorts their hashes, which is far cheaper than comparing.
    pub fn of_words(len: usize, keys: &dyn Words) -> Self {
        let [mut buffer, mut words, mut hashes] = [[0; Census::MAX_LEN]; 3];
        let (positions, mut values) = (draw(len, &mut buffer), 0_u64);
        let (words, hashes) = (&mut words[..positions.len()], &mut hashes[..positions.len()]);
        for index in 0..keys.fixed_words().unwrap_or(1) {
            keys.read(index, positions, u64::MAX, words);
            let (mut low, mut high, mut varying) = (u64::MAX, 0, 0);
            for (hash, &word) in hashes.iter_mut().zip(&*words) {
                *hash = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(word);
                (low, high, varying) = (low.min(word), high.max(word), varying | (word ^ words[0]));
            }
            if varying != 0 {
                values =
                    if values == 0 { (high - low) >> varying.trailing_zeros() } else { u64::MAX };
            }
        }
        Isa::best().kernels_64().sort(hashes);
        Self { is_dense: values < len as u64, ..Self::of_sorted(hashes, |a, b| a < b) }
    }

    fn of_sorted(sample: &[u64], is_less: impl Fn(u64, u64) -> bool) -> Self {
        let (mut repeats, mut most_frequent, mut run) = (0, 1, 1);
        for &[a, b] in neighbours(sample) {
            let repeat = usize::from(!is_less(a, b));
            run = run * repeat + 1;
            (repeats, most_frequent) = (repeats + repeat, most_frequent.max(run));
        }
        Self { len: sample.len(), repeats, most_frequent, is_dense: false }
    }
}

#[test]
fn a_census_counts_what_its_sample_holds() {
    let census = |key: fn(usize) -> usize| Census::of_order(3200, &|a, b| key(a) < key(b));
    let [distinct, quarters] = [census(|position| position), census(|position| position / 800)];
    assert_eq!((distinct.len, distinct.repeats, distinct.most_frequent), (32, 0, 1));
    assert_eq!((quarters.repeats, quarters.most_frequent), (28, 8));
}
