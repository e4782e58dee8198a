//! Sorting.

use crate::{RadixKey, Sorter};
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Sort, sequential};

/// Sorts `v` in place. Equal elements may be reordered.
///
/// Floats are ordered as by `total_cmp`, and keep their bits.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips2ra::sort_unstable(&mut v);
/// assert_eq!(v, [-1.0, 0.5, 2.5]);
/// ```
///
/// # Panics
/// If a [`RadixKey`] of your own panics, and possibly if it is inconsistent. The slice then still
/// holds each element once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable<T>(v: &mut [T])
where
    T: RadixKey,
{
    Sorter::new().sort_unstable(v);
}

/// Sorts `v` in place by the key that `key` makes. Equal elements may be reordered.
///
/// The key function is called several times per element.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (2, 'c')];
/// ips2ra::sort_unstable_by_key(&mut v, |row| row.0);
/// assert_eq!(v, [(1, 'b'), (2, 'c'), (3, 'a')]);
/// ```
///
/// # Panics
/// If the key function panics, and possibly if it is inconsistent. The slice then still holds each
/// element once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable_by_key<T, K, F>(v: &mut [T], key: F)
where
    K: RadixKey,
    F: FnMut(&T) -> K,
{
    Sorter::new().sort_unstable_by_key(v, key);
}

/// Sorts `v` in place by a key that `key` borrows from the element, such as a string. Equal
/// elements may be reordered.
///
/// The key function is called several times per element.
///
/// ```
/// let mut v = [(0, "yam"), (1, "fig"), (2, "pea")];
/// ips2ra::sort_unstable_by_borrowed_key(&mut v, |row| &row.1);
/// assert_eq!(v, [(1, "fig"), (2, "pea"), (0, "yam")]);
/// ```
///
/// # Panics
/// If the key function panics, and possibly if it is inconsistent. The slice then still holds each
/// element once.
///
/// # Memory
/// At most 2 MiB for elements up to 1 KiB, and 8 elements more for larger ones. Up to 256 elements,
/// it allocates nothing.
#[inline]
pub fn sort_unstable_by_borrowed_key<T, K, F>(v: &mut [T], key: F)
where
    K: RadixKey + ?Sized,
    F: FnMut(&T) -> &K,
{
    Sorter::new().sort_unstable_by_borrowed_key(v, key);
}

/// Like [`sort_unstable`], in parallel.
///
/// ```
/// let mut v = [2.5, -1.0, 0.5];
/// ips2ra::par_sort_unstable(&mut v);
/// assert_eq!(v, [-1.0, 0.5, 2.5]);
/// ```
///
/// # Panics
/// As [`sort_unstable`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable<T>(v: &mut [T])
where
    T: RadixKey + Send + Sync,
{
    Sorter::new().par_sort_unstable(v);
}

/// Like [`sort_unstable_by_key`], in parallel.
///
/// ```
/// let mut v = [(3, 'a'), (1, 'b'), (2, 'c')];
/// ips2ra::par_sort_unstable_by_key(&mut v, |row| row.0);
/// assert_eq!(v, [(1, 'b'), (2, 'c'), (3, 'a')]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_by_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_by_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: RadixKey,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().par_sort_unstable_by_key(v, key);
}

/// Like [`sort_unstable_by_borrowed_key`], in parallel.
///
/// ```
/// let mut v = [(0, "yam"), (1, "fig"), (2, "pea")];
/// ips2ra::par_sort_unstable_by_borrowed_key(&mut v, |row| &row.1);
/// assert_eq!(v, [(1, "fig"), (2, "pea"), (0, "yam")]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by_borrowed_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_by_borrowed_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_by_borrowed_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: RadixKey + ?Sized,
    F: Fn(&T) -> &K + Sync,
{
    Sorter::new().par_sort_unstable_by_borrowed_key(v, key);
}

impl Sorter {
    /// See [`sort_unstable`].
    #[inline]
    pub fn sort_unstable<T>(&mut self, v: &mut [T])
    where
        T: RadixKey,
    {
        sequential::by_radix(&mut self.0, v, Sort);
    }

    /// See [`sort_unstable_by_key`].
    #[inline]
    pub fn sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        K: RadixKey,
        F: FnMut(&T) -> K,
    {
        sequential::by_key(&mut self.0, v, Sort, key);
    }

    /// See [`sort_unstable_by_borrowed_key`].
    #[inline]
    pub fn sort_unstable_by_borrowed_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        K: RadixKey + ?Sized,
        F: FnMut(&T) -> &K,
    {
        sequential::by_borrowed_key(&mut self.0, v, Sort, key);
    }

    /// See [`par_sort_unstable`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable<T>(&mut self, v: &mut [T])
    where
        T: RadixKey + Send + Sync,
    {
        shared::by_radix(self.0.parallel(), v, Sort);
    }

    /// See [`par_sort_unstable_by_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        shared::by_key(self.0.parallel(), v, Sort, key);
    }

    /// See [`par_sort_unstable_by_borrowed_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_by_borrowed_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: RadixKey + ?Sized,
        F: Fn(&T) -> &K + Sync,
    {
        shared::by_borrowed_key(self.0.parallel(), v, Sort, key);
    }
}
