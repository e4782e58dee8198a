//! How much work is worth a thread.

use ips_core::internal::NO_ALLOC_LEN;

/// How many elements are worth a thread, in quarters of `min_stripe_len`. The cheaper the work on an element, the
/// larger the grain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Grain(pub(crate) usize);

impl Grain {
    /// A sort whose comparisons or keys look costly.
    pub const COSTLY: Self = Self(1);
    /// A comparison sort, or a pass of user code whose cost is unknown.
    pub const COMPARISONS: Self = Self(4);
    /// A radix sort of records by keys of one word.
    pub const KEYS: Self = Self(16);
    /// A radix sort of numbers, or a single partition.
    pub const PARTITION: Self = Self(64);
    /// A pass that only reads or converts.
    pub const SCAN: Self = Self(128);

    /// The grain of a scan or a reversal that runs at the speed of memory, over elements of `size` bytes.
    ///
    /// The caller has often just touched the slice, so it may lie in the caller's L3 cache. A worker behind another
    /// L3 cache would fetch its stripe more slowly than the caller does all of the work. So a stripe must be far
    /// larger than the L2 cache, whose size is `cache_bytes`.
    pub fn of_memory_pass(cache_bytes: usize, size: usize) -> Self {
        /// With the default `min_stripe_len`, this makes a stripe 16 times the L2 cache.
        const CACHE_BYTES_PER_GRAIN: usize = 128;
        Self(cache_bytes / CACHE_BYTES_PER_GRAIN / size.max(1)).max(Self::SCAN)
    }

    /// The work on `len` elements, as the length of a comparison sort that takes as long. That is the unit of
    /// `min_stripe_len`. A slice that is sorted on the stack weighs nothing, so it never gets a second thread.
    #[inline]
    pub fn weigh(self, len: usize) -> usize {
        if len <= NO_ALLOC_LEN { 0 } else { (len / self.0).saturating_mul(Self::COMPARISONS.0) }
    }
}
