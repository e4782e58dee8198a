//! The result of a partition.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

/// Where the buckets lie in a partitioned slice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Buckets {
    pub(crate) bounds: Vec<usize>,
}

impl Buckets {
    /// The number of buckets, empty ones included.
    pub fn num_buckets(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The start of each bucket, and then the length of the slice.
    pub fn boundaries(&self) -> &[usize] {
        &self.bounds
    }

    /// The positions of one bucket.
    ///
    /// # Panics
    /// If there is no such bucket.
    pub fn range(&self, bucket: usize) -> Range<usize> {
        let buckets = self.num_buckets();
        assert!(bucket < buckets, "there is no bucket {bucket} among {buckets}");
        self.bounds[bucket]..self.bounds[bucket + 1]
    }

    /// The positions of each bucket.
    pub fn ranges(
        &self,
    ) -> impl ExactSizeIterator<Item = Range<usize>> + DoubleEndedIterator + Clone {
        self.bounds.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The number of elements in each bucket.
    pub fn counts(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + Clone {
        self.ranges().map(|range| range.len())
    }

    /// Cuts the partitioned slice into one slice per bucket, each of which can go to a thread.
    ///
    /// ```
    /// let mut numbers = [4, 3, 2, 1];
    /// let buckets = ips_partition::partition_by(&mut numbers, 2, |number| number % 2);
    /// std::thread::scope(|scope| {
    ///     for bucket in buckets.split_mut(&mut numbers) {
    ///         scope.spawn(|| bucket.sort());
    ///     }
    /// });
    /// assert_eq!(numbers, [2, 4, 1, 3]);
    /// ```
    ///
    /// # Panics
    /// If `v` has another length than the slice that was partitioned.
    pub fn split_mut<'v, T>(
        &self,
        mut v: &'v mut [T],
    ) -> impl ExactSizeIterator<Item = &'v mut [T]> {
        let given = v.len();
        let partitioned = self.bounds[self.num_buckets()];
        assert!(
            given == partitioned,
            "the slice has {given} elements, but {partitioned} were partitioned"
        );
        self.counts().map(move |count| {
            let (bucket, rest) = mem::take(&mut v).split_at_mut(count);
            v = rest;
            bucket
        })
    }
}
