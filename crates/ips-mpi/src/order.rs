//! An order, and the classifier that compares elements with splitters in it.

use ips_partition::Classifier;
use std::hint::select_unpredictable;

pub struct Order<L, S> {
    pub is_less: L,
    /// Sorts a slice in that order.
    pub sort: S,
}

/// Bucket `2 * i + 1` holds the elements that equal splitter `i`, and bucket `2 * i` those between it and
/// the one before.
pub struct Ranges<'a, T, L> {
    /// There is at least one.
    pub splitters: &'a [T],
    pub is_less: &'a L,
}

impl<T, L: Fn(&T, &T) -> bool> Ranges<'_, T, L> {
    /// Searches for `N` elements side by side, to hide the latency of each.
    #[inline(always)]
    fn search<const N: usize>(&self, items: &[T; N]) -> [usize; N] {
        let last = self.splitters.len() - 1;
        let mut ranks = [0; N];
        let mut candidates = self.splitters.len() + 1;
        while candidates > 1 {
            let half = candidates / 2;
            for (rank, item) in ranks.iter_mut().zip(items) {
                let is_above = (self.is_less)(&self.splitters[*rank + half - 1], item);
                *rank = select_unpredictable(is_above, *rank + half, *rank);
            }
            candidates -= half;
        }
        for (rank, item) in ranks.iter_mut().zip(items) {
            let is_equal =
                !(self.is_less)(item, &self.splitters[last.min(*rank)]) & (*rank <= last);
            *rank = 2 * *rank + usize::from(is_equal);
        }
        ranks
    }
}

impl<T, L: Fn(&T, &T) -> bool> Classifier<T> for Ranges<'_, T, L> {
    fn num_buckets(&self) -> usize {
        2 * self.splitters.len() + 1
    }

    fn classify(&self, item: &T) -> usize {
        self.search(std::array::from_ref(item))[0]
    }

    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        if let [splitter] = self.splitters {
            for (item, bucket) in items.iter().zip(buckets) {
                *bucket = usize::from((self.is_less)(splitter, item))
                    + usize::from(!(self.is_less)(item, splitter));
            }
            return;
        }
        let (groups, items) = items.as_chunks::<6>();
        let (outputs, buckets) = buckets.as_chunks_mut();
        groups.iter().zip(outputs).for_each(|(group, output)| *output = self.search(group));
        items.iter().zip(buckets).for_each(|(item, bucket)| *bucket = self.classify(item));
    }
}
