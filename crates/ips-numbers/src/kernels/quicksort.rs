//! A quicksort made of a back end's partition and networks.

use super::Kernels;
use crate::unsigned::Unsigned;
use ips_core::internal::{Attempt, Rng};

/// Keys that a pivot is the median of. Every back end has a network this long.
const SAMPLE_LEN: usize = 16;

/// Sorts a part, given its sorted sample, or declines.
type Shortcut<'a, K> = &'a mut dyn FnMut(&mut [K], &[K; SAMPLE_LEN]) -> Attempt;

impl<K: Unsigned> Kernels<K> {
    /// Sorts `keys` in place, without allocating. It takes O(log n) passes, and at worst one more for each bit.
    #[inline]
    pub fn sort(&self, keys: &mut [K]) {
        if keys.len() <= self.network_len() {
            self.sort_short(keys);
        } else {
            self.sort_with(keys, K::zero(), &mut |_, _| Attempt::Declined);
        }
    }

    /// Like [`sort`](Self::sort), but offers each part with its sorted sample to `shortcut` first,
    /// which may sort it in a faster way. Keys that differ only in the low bits `ignored` may end in
    /// any order, which finishes frequent keys early.
    pub fn sort_with(&self, keys: &mut [K], ignored: K, shortcut: Shortcut<'_, K>) {
        self.quicksort(keys, ignored, K::zero(), 2 * keys.len().max(1).ilog2(), shortcut);
    }

    /// Moves the key of rank `index` there, with none greater before it and none less after it.
    pub fn select(&self, mut keys: &mut [K], mut index: usize) {
        // A shorter network than the longest is faster here, as each partition halves all the work.
        let mut floor = K::zero();
        let mut levels = 2 * keys.len().max(1).ilog2();
        while keys.len() > self.network_len() / 4 && keys.len() > SAMPLE_LEN && levels > 0 {
            let mut sample: [K; SAMPLE_LEN] =
                Rng::small_sample(keys.len(), |position| keys[position]);
            self.sort_short(&mut sample);
            // The pivot aims a little past the rank, so that the rank ends on the short side.
            let rank = index / keys.len().div_ceil(SAMPLE_LEN);
            let pivot = sample[(SAMPLE_LEN / 2).clamp(rank.saturating_sub(2), rank + 2)];
            let limit = if pivot == floor { pivot.checked_add(&K::one()) } else { Some(pivot) };
            let Some(limit) = limit else { return };
            let below = self.partition(keys, limit);
            if index >= below {
                keys = &mut keys[below..];
                index -= below;
                floor = limit;
            } else if pivot == floor {
                return;
            } else {
                keys = &mut keys[..below];
            }
            levels -= 1;
        }
        self.sort(keys);
    }

    /// No key is below `floor`.
    #[inline(never)]
    fn quicksort(
        &self,
        mut keys: &mut [K],
        ignored: K,
        mut floor: K,
        mut levels: u32,
        shortcut: Shortcut<'_, K>,
    ) {
        while keys.len() > self.network_len() {
            let mut sample: [K; SAMPLE_LEN] =
                Rng::small_sample(keys.len(), |position| keys[position]);
            self.sort_short(&mut sample);
            let mut pivot = sample[SAMPLE_LEN / 2] & !ignored;
            if (sample[0] ^ sample[SAMPLE_LEN - 1]) <= ignored
                && self.all_equal(keys, pivot, ignored)
                || shortcut(keys, &sample) == Attempt::Done
            {
                return;
            }
            match levels.checked_sub(1) {
                Some(fewer) => levels = fewer,
                // The samples keep failing. From here on each level halves the range of the keys.
                None => (floor, pivot) = least_and_middle(keys, ignored),
            }
            if pivot == floor {
                // The keys that equal the floor are in place once they are in front.
                let Some(next) = (pivot | ignored).checked_add(&K::one()) else { return };
                let equal = self.partition(keys, next);
                keys = &mut keys[equal..];
                floor = next;
            } else {
                let below = self.partition(keys, pivot);
                let (low, high) = keys.split_at_mut(below);
                self.quicksort(low, ignored, floor, levels, shortcut);
                keys = high;
                floor = pivot;
            }
        }
        self.sort_short(keys);
    }

    fn all_equal(&self, keys: &[K], key: K, ignored: K) -> bool {
        let differences =
            |keys: &[K]| keys.iter().fold(K::zero(), |bits, &other| bits | (other ^ key));
        self.isa().vectorize(
            #[inline(always)]
            || keys.chunks(256).all(|keys| differences(keys) <= ignored),
        )
    }
}

/// The least of `keys` and the middle of their range, without the bits `ignored`.
#[cold]
fn least_and_middle<K: Unsigned>(keys: &[K], ignored: K) -> (K, K) {
    let range = (K::max_value(), K::zero());
    let (low, high) = keys.iter().fold(range, |(low, high), &key| (low.min(key), high.max(key)));
    (low & !ignored, (low + ((high - low) >> 1)) & !ignored)
}

#[test]
fn keys_are_sorted_without_a_good_pivot() {
    for (kernels, ignored) in ips_simd::Isa::available()
        .flat_map(|isa| [0, 0xff].map(|ignored| (<u64 as super::Lane>::kernels_of(isa), ignored)))
    {
        let mut rng = Rng::for_len(0);
        let mut keys = [(); 3000].map(|()| (u64::MAX - rng.below(999) as u64) >> rng.below(64));
        let mut expected = keys;
        expected.sort_unstable();
        kernels.quicksort(&mut keys, ignored, 0, 0, &mut |_, _| Attempt::Declined);
        assert!(keys.is_sorted_by_key(|key| key | ignored));
        keys.sort_unstable();
        assert_eq!(keys, expected);
    }
}
