//! Drawing the sample of a task, for each kind of key. It moves nothing, so it serves the stable sorts too.

use ips_classify::internal::Words;
use ips_core::internal::Rng;
use ips_plan::Profile;

type IsLess<'a> = &'a dyn Fn(usize, usize) -> bool;

/// Fills the front of `buffer` with what `read` gives for `count` positions all over `len` elements.
#[inline]
fn draw(len: usize, count: usize, buffer: &mut [u64], read: impl Fn(usize) -> u64) -> &mut [u64] {
    let sample = &mut buffer[..count];
    sample
        .iter_mut()
        .zip(Rng::positions(len, count))
        .for_each(|(key, position)| *key = read(position));
    sample
}

/// The profile of `len` keys of a fixed width. It sorts their hashes, which is far cheaper than comparing them.
pub(crate) fn of_words(len: usize, keys: &dyn Words) -> Profile {
    let [mut buffer, mut words, mut hashes] = [[0; Profile::MAX_SAMPLE_LEN]; 3];
    let positions = draw(len, Profile::sample_len(len), &mut buffer, |position| position as u64);
    let words = &mut words[..positions.len()];
    let hashes = &mut hashes[..positions.len()];
    let mut range = 0;
    for index in 0..keys.fixed_words().unwrap_or(1) {
        keys.read(index, positions, u64::MAX, words);
        let mut low = u64::MAX;
        let mut high = 0;
        let mut varying = 0;
        for (hash, &word) in hashes.iter_mut().zip(&*words) {
            *hash = u64::wrapping_mul(*hash, 0x9e37_79b9_7f4a_7c15).wrapping_add(word);
            low = low.min(word);
            high = high.max(word);
            varying |= word ^ words[0];
        }
        // The keys are like numbers as long as only one of their words varies.
        if varying != 0 {
            range = if range == 0 { (high - low) >> varying.trailing_zeros() } else { u64::MAX };
        }
    }
    ips_numbers::sort_sample(hashes);
    Profile { range, ..Profile::of_ranks(len, hashes) }
}

/// The profile of `len` elements, which `is_less` compares by position.
pub(crate) fn of_order(len: usize, is_less: IsLess<'_>) -> Profile {
    of_order_in(len, Profile::sample_len(len), &mut [0; Profile::MAX_SAMPLE_LEN], is_less)
}

fn of_order_in(len: usize, count: usize, buffer: &mut [u64], is_less: IsLess<'_>) -> Profile {
    let is_less = |a: &u64, b: &u64| is_less(*a as usize, *b as usize);
    let sample = draw(len, count, buffer, |position| position as u64);
    ips_leaf::heapsort(sample, &is_less);
    let mut rank = 0;
    let mut previous = None;
    for entry in &mut *sample {
        rank +=
            u64::from(previous.replace(*entry).is_some_and(|previous| is_less(&previous, entry)));
        *entry = rank;
    }
    Profile::of_ranks(len, sample)
}

/// An estimate of how many distinct keys `len` elements have. Many runs that hold the same values have about the root
/// of the length in values, which takes a longer sample to show.
pub(crate) fn count_distinct(len: usize, is_less: IsLess<'_>) -> usize {
    let mut buffer = [0; 8 * Profile::MAX_SAMPLE_LEN];
    let count = (len.isqrt() / 2).clamp(Profile::sample_len(len), buffer.len());
    of_order_in(len, count, &mut buffer, is_less).distinct
}
