//! Classification by a closure.

use core::fmt;
use ips_core::Classifier;

/// Classifies with a closure.
///
/// ```
/// # use {ips_classify::FromFn, ips_core::Classifier};
/// let by_length = FromFn::new(4, |word: &&str| word.len().min(3));
/// assert_eq!(by_length.classify(&"to"), 2);
/// ```
#[derive(Clone, Copy)]
pub struct FromFn<F> {
    num_buckets: usize,
    bucket_of: F,
}

impl<F> FromFn<F> {
    /// A classifier with `num_buckets` buckets, whose indices come from `bucket_of`.
    pub fn new<T>(num_buckets: usize, bucket_of: F) -> Self
    where
        F: Fn(&T) -> usize,
    {
        Self { num_buckets, bucket_of }
    }
}

impl<T, F: Fn(&T) -> usize> Classifier<T> for FromFn<F> {
    fn num_buckets(&self) -> usize {
        self.num_buckets
    }

    #[inline]
    fn classify(&self, item: &T) -> usize {
        (self.bucket_of)(item)
    }
}

impl<F> fmt::Debug for FromFn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FromFn").field("num_buckets", &self.num_buckets).finish_non_exhaustive()
    }
}
