//! The reusable entry point.

use crate::passes::partition_input;
use crate::workspace::Workspace;
use crate::{Buckets, Classifier, Config, FromFn};
use ips_core::internal::{Input, Local, LocalFn};

/// Partitions with its own [`Config`], and keeps its buffers between calls.
///
/// Each method does what the free function of its name does.
///
/// ```
/// use ips_partition::{Config, Partitioner};
///
/// let mut partitioner = Partitioner::with_config(Config::new().max_buckets(256)?);
/// for mut batch in [[3, 0, 1], [2, 5, 4]] {
///     let buckets = partitioner.partition_by(&mut batch, 2, |key| key % 2);
///     assert_eq!(batch[buckets.range(1)][0] % 2, 1);
/// }
/// # Ok::<(), ips_partition::ConfigError>(())
/// ```
#[derive(Debug, Default)]
pub struct Partitioner(Workspace);

impl Partitioner {
    /// A partitioner with the default settings. It allocates when it first needs to.
    pub const fn new() -> Self {
        Self(Workspace::with_defaults())
    }

    /// A partitioner with the given settings.
    pub const fn with_config(config: Config) -> Self {
        Self(Workspace::new(config))
    }

    /// See [`partition`](crate::partition).
    pub fn partition<T, C: Classifier<T> + ?Sized>(
        &mut self,
        v: &mut [T],
        classifier: &C,
    ) -> Buckets {
        // SAFETY: a sequential call stays on this thread.
        let (v, classifier) = unsafe { (Local::slice_mut(v), Local::new(classifier)) };
        partition_input(self.0.sequential(), &Input::new(v, &classifier))
    }

    /// See [`partition_by`](crate::partition_by).
    pub fn partition_by<T, F: FnMut(&T) -> usize>(
        &mut self,
        v: &mut [T],
        k: usize,
        bucket_of: F,
    ) -> Buckets {
        // SAFETY: a sequential call stays on this thread, and the closure was made before its
        // wrapper.
        let (v, bucket_of) = unsafe { (Local::slice_mut(v), LocalFn::new(bucket_of)) };
        let classifier = FromFn::new(k, |item| bucket_of.call(item));
        partition_input(self.0.sequential(), &Input::new(v, &classifier))
    }

    /// See [`par_partition`](crate::par_partition).
    #[cfg(feature = "parallel")]
    pub fn par_partition<T, C>(&mut self, v: &mut [T], classifier: &C) -> Buckets
    where
        T: Send + Sync,
        C: Classifier<T> + Sync + ?Sized,
    {
        partition_input(self.0.parallel(), &Input::new(v, &classifier))
    }

    /// See [`par_partition_by`](crate::par_partition_by).
    #[cfg(feature = "parallel")]
    pub fn par_partition_by<T, F>(&mut self, v: &mut [T], k: usize, bucket_of: F) -> Buckets
    where
        T: Send + Sync,
        F: Fn(&T) -> usize + Sync,
    {
        self.par_partition(v, &FromFn::new(k, bucket_of))
    }
}
