//! A quicksort made of a back end's partition and networks.

use crate::{Kernels, Unsigned};

/// Keys that a pivot is the median of. Every back end has a network this long.
const SAMPLE_LEN: usize = 16;

impl<K: Unsigned> Kernels<K> {
    /// Sorts `keys` in place, in O(n log n) time and without allocating.
    #[inline]
    pub fn sort(&self, keys: &mut [K]) {
        if keys.len() <= self.network_len() {
            self.sort_short(keys);
        } else {
            self.quicksort(keys, K::zero(), 2 * keys.len().ilog2());
        }
    }

    /// No key is below `floor`.
    fn quicksort(&self, mut keys: &mut [K], mut floor: K, mut levels: u32) {
        while keys.len() > self.network_len() {
            if levels == 0 {
                return keys.sort_unstable();
            }
            levels -= 1;
            let stride = (keys.len() - 1) / SAMPLE_LEN;
            // An odd stride does not resonate with periods that are powers of two.
            let stride = (stride - 1) | 1;
            let mut sample: [K; SAMPLE_LEN] =
                core::array::from_fn(|index| keys[index * stride + stride / 2]);
            self.sort_short(&mut sample);
            let pivot = sample[SAMPLE_LEN / 2];
            if pivot == sample[SAMPLE_LEN - 1]
                && pivot == sample[0]
                && keys.iter().all(|&key| key == pivot)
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
                self.quicksort(low, floor, levels);
                (keys, floor) = (high, pivot);
            }
        }
        self.sort_short(keys);
    }
}
