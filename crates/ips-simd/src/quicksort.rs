//! A quicksort made of a back end's partition and networks.

use crate::{Kernels, Unsigned};

/// Keys that a pivot is the median of. Every back end has a network this long.
const SAMPLE_LEN: usize = 16;

/// Where they lie, in 2^-64 of the length: one in each equal part. Even steps would resonate with
/// periodic keys.
const SAMPLE_PLACES: [u64; SAMPLE_LEN] = {
    let (mut places, mut index, mut jitter) = ([0; SAMPLE_LEN], 0, 1_u64);
    while index < SAMPLE_LEN {
        jitter = jitter.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        places[index] = u64::MAX / SAMPLE_LEN as u64 * index as u64 + jitter / SAMPLE_LEN as u64;
        index += 1;
    }
    places
};

impl<K: Unsigned> Kernels<K> {
    /// Sorts `keys` in place, in O(n log n) time and without allocating.
    #[inline]
    pub fn sort(&self, keys: &mut [K]) {
        if keys.len() <= self.network_len() {
            self.sort_short(keys);
        } else {
            self.sort_with(keys, &mut |_, _| None);
        }
    }

    /// Like [`sort`](Self::sort), but offers each part with its sorted sample to `shortcut` first,
    /// which either sorts it or returns `None`.
    pub fn sort_with(
        &self,
        keys: &mut [K],
        shortcut: &mut impl FnMut(&mut [K], &[K]) -> Option<()>,
    ) {
        self.quicksort(keys, K::zero(), 2 * keys.len().max(1).ilog2(), shortcut);
    }

    /// No key is below `floor`.
    fn quicksort(
        &self,
        mut keys: &mut [K],
        mut floor: K,
        mut levels: u32,
        shortcut: &mut impl FnMut(&mut [K], &[K]) -> Option<()>,
    ) {
        while keys.len() > self.network_len() {
            if levels == 0 {
                return keys.sort_unstable();
            }
            levels -= 1;
            let mut sample = SAMPLE_PLACES
                .map(|place| keys[((keys.len() as u128 * place as u128) >> 64) as usize]);
            self.sort_short(&mut sample);
            let pivot = sample[SAMPLE_LEN / 2];
            if sample[0] == sample[SAMPLE_LEN - 1] && self.all_equal(keys, pivot)
                || shortcut(keys, &sample).is_some()
            {
                return;
            }
            if pivot == floor {
                // The keys that equal the floor are in place once they are in front.
                let Some(next) = pivot.checked_add(&K::one()) else { return };
                let equal = self.partition(keys, next);
                (keys, floor) = (&mut keys[equal..], next);
            } else {
                let below = self.partition(keys, pivot);
                let (low, high) = keys.split_at_mut(below);
                self.quicksort(low, floor, levels, shortcut);
                (keys, floor) = (high, pivot);
            }
        }
        self.sort_short(keys);
    }

    fn all_equal(&self, keys: &[K], key: K) -> bool {
        let differences =
            |keys: &[K]| keys.iter().fold(K::zero(), |bits, &other| bits | (other ^ key));
        self.isa().vectorize(
            #[inline(always)]
            || keys.chunks(256).all(|keys| differences(keys).is_zero()),
        )
    }
}
