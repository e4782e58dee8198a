//! The tuning parameters, and the memory budget that follows from them.

use crate::cache::private_cache_bytes;
use crate::geometry::Geometry;
use core::fmt;
use core::ops::RangeInclusive;

/// Slices up to this length are sorted on the stack of the calling thread.
pub const NO_ALLOC_LEN: usize = 256;
/// Vectors sort so fast that an allocation pays only for more numbers than this, unless they are bytes.
pub const SHORT_NUMBERS_LEN: usize = 4 * NO_ALLOC_LEN;
/// The largest element for which the buffers of a thread stay within 2 MiB.
pub const MAX_BOUNDED_BYTES: usize = 1024;
/// The most threads in one call.
pub const MAX_THREADS: usize = 4096;
/// The most buckets in one call.
pub const MAX_BUCKETS: usize = 1 << 20;
/// The most buckets in one pass: their buffer blocks still hold a few cache lines each.
pub const MAX_PASS_BUCKETS: usize = 4096;
/// Two splitters with their equality buckets.
pub const MIN_PASS_BUCKETS: usize = 4;
/// The most that a thread uses for buffer blocks or for an in-cache sort.
pub const WORK_BYTES: usize = 1 << 20;
/// Room beside the work area for counters, pointer pairs and the bounds of enclosing steps.
const BOOKKEEPING_BYTES: usize = 448 << 10;
/// With a smaller work area, more is lost to extra passes than to cache misses.
const MIN_DEFAULT_CACHE_BYTES: usize = 256 << 10;

/// The parameters behind `Config`, which documents and checks them.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The largest block.
    pub block_bytes: usize,
    /// The most buckets in one pass.
    pub max_buckets: usize,
    /// The size of a task that is done in cache. `None` follows the CPU.
    pub cache_bytes: Option<usize>,
    /// The fewest elements that are worth a thread.
    pub min_stripe_len: usize,
}

impl Tuning {
    /// The shipped settings.
    pub const DEFAULT: Self = Self {
        block_bytes: 2048,
        max_buckets: MAX_PASS_BUCKETS,
        cache_bytes: None,
        min_stripe_len: 8192,
    };

    /// The size of a task that is done in cache.
    pub fn cache_bytes(&self) -> usize {
        self.cache_bytes
            .unwrap_or_else(|| private_cache_bytes().clamp(MIN_DEFAULT_CACHE_BYTES, WORK_BYTES))
    }

    /// The most buckets of a pass over `len` elements of `size` bytes. Each needs a buffer block, and
    /// a very long slice has long blocks.
    pub fn pass_buckets(&self, len: usize, size: usize) -> usize {
        (WORK_BYTES / least_block_bytes(len, size).max(1)).clamp(MIN_PASS_BUCKETS, self.max_buckets)
    }

    /// The bytes that one thread needs for a call on `len` elements of `size` bytes.
    pub fn arena_bytes(&self, len: usize, size: usize) -> usize {
        /// A sort key, its copy, and a share of the counters.
        const PER_ELEMENT: usize = 32;
        const FIXED: usize = 16 << 10;
        // Two swap blocks, the overflow block, alignment, and the fewest buffer blocks.
        let large_blocks = least_block_bytes(len, size).saturating_mul(8);
        let by_len = len.saturating_mul(size + PER_ELEMENT).saturating_add(FIXED);
        by_len.min(WORK_BYTES + BOOKKEEPING_BYTES).saturating_add(large_blocks)
    }
}

fn least_block_bytes(len: usize, size: usize) -> usize {
    Geometry::least_block_len(len).saturating_mul(size)
}

/// A setting outside its range. The message names the setting, the value and the range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfigError {
    name: &'static str,
    value: usize,
    range: RangeInclusive<usize>,
}

impl ConfigError {
    /// The name of the setting.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

/// Passes `value` on if it lies in `range`.
pub fn check_range(
    name: &'static str,
    value: usize,
    range: RangeInclusive<usize>,
) -> Result<usize, ConfigError> {
    if range.contains(&value) { Ok(value) } else { Err(ConfigError { name, value, range }) }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, value, range } = self;
        write!(f, "`{name}` is {value}, but must be from {} to {}", range.start(), range.end())
    }
}

impl core::error::Error for ConfigError {}

#[cfg(target_pointer_width = "64")]
#[test]
fn the_blocks_of_a_pass_fit_the_arena_at_any_length() {
    for (log_bytes, size) in (30..=56).flat_map(|log| [1, 8, 100, 1024].map(|size| (log, size))) {
        let len = (1 << log_bytes) / size;
        let tuning = Tuning::DEFAULT;
        let buckets = tuning.pass_buckets(len, size);
        let arena = tuning.arena_bytes(len, size);
        let blocks = (buckets + 3) * Geometry::new(len, 1).block_len() * size;
        assert!(blocks + BOOKKEEPING_BYTES <= arena, "2^{log_bytes} bytes in elements of {size}");
        assert!(log_bytes > 45 || arena < 2 << 20);
    }
}
