//! Sorting by a costly key.

use crate::Sorter;
use ips_core::internal::Stability;
use ips_driver::sequential;
#[cfg(feature = "parallel")]
use ips_driver::shared;

/// Sorts `v` by a costly key, which is made once per element. Equal elements may be reordered.
///
/// ```
/// let mut v = [9, 100, 20];
/// ips4o::sort_unstable_by_cached_key(&mut v, |number| number.to_string());
/// assert_eq!(v, [100, 20, 9]);
/// ```
///
/// # Panics
/// If the key function or the order of the keys panics, and possibly if that is inconsistent. The
/// slice is then unchanged.
///
/// # Memory
/// A key and 16 bytes per element, a copy of the slice if its elements have up to 32 bytes, and 2
/// MiB of buffers.
#[inline]
pub fn sort_unstable_by_cached_key<T, K, F>(v: &mut [T], key: F)
where
    K: Ord,
    F: FnMut(&T) -> K,
{
    Sorter::new().sort_unstable_by_cached_key(v, key);
}

/// Like [`sort_unstable_by_cached_key`], in parallel.
///
/// ```
/// let mut v = [9, 100, 20];
/// ips4o::par_sort_unstable_by_cached_key(&mut v, |number| number.to_string());
/// assert_eq!(v, [100, 20, 9]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by_cached_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_by_cached_key`], with the keys twice for a moment, and the buffers once per
/// thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_by_cached_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: Ord + Send + Sync,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_sort_unstable_by_cached_key(v, key);
}

impl Sorter {
    /// See [`sort_unstable_by_cached_key`].
    #[inline]
    pub fn sort_unstable_by_cached_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        K: Ord,
        F: FnMut(&T) -> K,
    {
        sequential::sort_by_cached_key(&mut self.0, v, Stability::Unstable, key);
    }

    /// See [`par_sort_unstable_by_cached_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_by_cached_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: Ord + Send + Sync,
        F: Fn(&T) -> K + Sync,
    {
        shared::sort_by_cached_key(self.0.parallel(), v, Stability::Unstable, key);
    }
}
