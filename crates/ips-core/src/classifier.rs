//! The mapping from elements to buckets.

/// Elements per call of [`Classifier::classify_batch`]: enough to hide the indirect call, few
/// enough for elements and indices to stay in the L1 cache. It is a multiple of 6, 8 and
/// 16, the group sizes of the built-in classifiers.
pub const BATCH_LEN: usize = 96;

/// How elements go down a decision tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Descent {
    /// A few go side by side, and only then move. Their cache misses overlap, and a deep tree costs little.
    Elements,
    /// A part of the slice that fits in cache is partitioned at each node. A level then costs no more than in a
    /// quicksort, and the buckets reach their buffers in long copies.
    Partitions,
}

/// Assigns each element to one of a fixed number of buckets.
///
/// An element may be classified more than once, and must get the same bucket each time. An
/// implementation that panics, changes its answer or returns an index out of range cannot cause
/// undefined behaviour or lose an element: the call ends with a panic or an unspecified order.
///
/// ```
/// # use ips_core::Classifier;
/// struct Parity;
///
/// impl Classifier<u32> for Parity {
///     fn num_buckets(&self) -> usize {
///         2
///     }
///     fn classify(&self, item: &u32) -> usize {
///         (item % 2) as usize
///     }
/// }
/// assert_eq!(Parity.classify(&7), 1);
/// ```
pub trait Classifier<T> {
    /// The number of buckets.
    fn num_buckets(&self) -> usize;

    /// The bucket of `item`, below [`num_buckets`](Self::num_buckets).
    fn classify(&self, item: &T) -> usize;

    /// Writes the bucket of `items[i]` to `buckets[i]`. Both slices have the same length.
    ///
    /// Override it where working on several elements at once is faster.
    #[inline]
    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        for (item, bucket) in items.iter().zip(buckets) {
            *bucket = self.classify(item);
        }
    }

    /// Internal. How the elements go down, if this is a tree of the samplesort.
    #[doc(hidden)]
    #[inline]
    fn tree_descent(&self) -> Option<Descent> {
        None
    }

    /// Internal. For [`Descent::Partitions`], it moves the items whose bucket is below the given one to the front,
    /// and returns how many there are.
    #[doc(hidden)]
    #[inline]
    fn partition_below_bucket(&self, _items: &mut [T], _bucket: usize) -> usize {
        0
    }
}

impl<T, C: Classifier<T> + ?Sized> Classifier<T> for &C {
    fn num_buckets(&self) -> usize {
        C::num_buckets(self)
    }

    #[inline]
    fn classify(&self, item: &T) -> usize {
        C::classify(self, item)
    }

    #[inline]
    fn classify_batch(&self, items: &[T], buckets: &mut [usize]) {
        C::classify_batch(self, items, buckets);
    }
}

/// Reports a classifier's answer that names no bucket.
#[cold]
#[inline(never)]
pub fn index_out_of_range(index: usize, buckets: usize) -> ! {
    panic!("the classifier returned bucket index {index}, but k is {buckets}")
}
