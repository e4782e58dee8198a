//! Stable sorting.

use crate::{RadixKey, Sorter};
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{StableSort, sequential};

/// Sorts `v`, and keeps equal elements in their order.
///
/// Floats are ordered as by `total_cmp`, and keep their bits. Primitive numbers are sorted in
/// place.
///
/// ```
/// let mut v = ["yam", "fig", "pea"];
/// ips2ra::sort(&mut v);
/// assert_eq!(v, ["fig", "pea", "yam"]);
/// ```
///
/// # Panics
/// If memory runs out. If a [`RadixKey`] of your own panics, and possibly if it is
/// inconsistent. The slice then still holds each element once.
///
/// # Memory
/// At most one copy of the slice, and 2 MiB of buffers. Up to 256 elements, it allocates
/// nothing.
#[inline]
pub fn sort<T>(v: &mut [T])
where
    T: RadixKey,
{
    Sorter::new().sort(v);
}

/// Sorts `v` by the key that `key` makes, and keeps equal elements in their order.
///
/// The key function is called several times per element.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (3, 'c'), (1, 'd')];
/// ips2ra::sort_by_key(&mut v, |row| row.0);
/// assert_eq!(v, [(1, 'b'), (1, 'd'), (3, 'a'), (3, 'c')]);
/// ```
///
/// # Panics
/// If memory runs out. If the key function panics, and possibly if it is inconsistent. The
/// slice then still holds each element once.
///
/// # Memory
/// At most one copy of the slice, and 2 MiB of buffers. Up to 256 elements, it allocates
/// nothing.
#[inline]
pub fn sort_by_key<T, K, F>(v: &mut [T], key: F)
where
    K: RadixKey,
    F: FnMut(&T) -> K,
{
    Sorter::new().sort_by_key(v, key);
}

/// Like [`sort`], in parallel.
///
/// ```
/// let mut v = ["yam", "fig", "pea"];
/// ips2ra::par_sort(&mut v);
/// assert_eq!(v, ["fig", "pea", "yam"]);
/// ```
///
/// # Panics
/// As [`sort`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort<T>(v: &mut [T])
where
    T: RadixKey + Send + Sync,
{
    Sorter::new().par_sort(v);
}

/// Like [`sort_by_key`], in parallel.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (3, 'c'), (1, 'd')];
/// ips2ra::par_sort_by_key(&mut v, |row| row.0);
/// assert_eq!(v, [(1, 'b'), (1, 'd'), (3, 'a'), (3, 'c')]);
/// ```
///
/// # Panics
/// As [`sort_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_by_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_by_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: RadixKey,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_sort_by_key(v, key);
}

impl Sorter {
    /// See [`sort`].
    #[inline]
    pub fn sort<T>(&mut self, v: &mut [T])
    where
        T: RadixKey,
    {
        sequential::by_radix(&mut self.0, v, StableSort);
    }

    /// See [`sort_by_key`].
    #[inline]
    pub fn sort_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        sequential::by_key(&mut self.0, v, StableSort, key);
    }

    /// See [`par_sort`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort<T>(&mut self, v: &mut [T])
    where
        T: RadixKey + Send + Sync,
    {
        shared::by_radix(self.0.parallel(), v, StableSort);
    }

    /// See [`par_sort_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        shared::by_key(self.0.parallel(), v, StableSort, key);
    }
}
