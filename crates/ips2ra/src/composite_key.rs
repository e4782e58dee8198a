//! The operations by a key whose parts borrow from the element. `argsort_by_key` takes such keys as they are.

use crate::{Composite, Sorter};
use ips_classify::internal::KeyFamily;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{PartialSort, Select, Sort, StableSort, sequential};

/// Like [`sort_unstable_by_key`](crate::sort_unstable_by_key), by a key whose parts borrow from
/// the element. Wrap them in [`composite`](crate::composite).
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::sort_unstable_by_composite_key(&mut v, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v.map(|row| row.1), [2, 3, 1]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by_key`](crate::sort_unstable_by_key).
///
/// # Memory
/// As [`sort_unstable_by_key`](crate::sort_unstable_by_key).
#[inline]
pub fn sort_unstable_by_composite_key<T, K, F>(v: &mut [T], key: F)
where
    K: KeyFamily,
    F: FnMut(&T) -> Composite<'_, K>,
{
    Sorter::new().sort_unstable_by_composite_key(v, key);
}

/// Like [`sort_by_key`](crate::sort_by_key), by a key whose parts borrow from the element. Wrap
/// them in [`composite`](crate::composite).
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::sort_by_composite_key(&mut v, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v.map(|row| row.1), [2, 3, 1]);
/// ```
///
/// # Panics
/// As [`sort_by_key`](crate::sort_by_key).
///
/// # Memory
/// As [`sort_by_key`](crate::sort_by_key).
#[inline]
pub fn sort_by_composite_key<T, K, F>(v: &mut [T], key: F)
where
    K: KeyFamily,
    F: FnMut(&T) -> Composite<'_, K>,
{
    Sorter::new().sort_by_composite_key(v, key);
}

/// Like [`select_nth_unstable_by_key`](crate::select_nth_unstable_by_key), by a key whose parts
/// borrow from the element. Wrap them in [`composite`](crate::composite).
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::select_nth_unstable_by_composite_key(&mut v, 1, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v[1].1, 3);
/// ```
///
/// # Panics
/// As [`select_nth_unstable_by_key`](crate::select_nth_unstable_by_key).
///
/// # Memory
/// As [`select_nth_unstable_by_key`](crate::select_nth_unstable_by_key).
#[inline]
#[track_caller]
pub fn select_nth_unstable_by_composite_key<T, K, F>(
    v: &mut [T],
    index: usize,
    key: F,
) -> (&mut [T], &mut T, &mut [T])
where
    K: KeyFamily,
    F: FnMut(&T) -> Composite<'_, K>,
{
    Sorter::new().select_nth_unstable_by_composite_key(v, index, key)
}

/// Like [`partial_sort_unstable_by_key`](crate::partial_sort_unstable_by_key), by a key whose
/// parts borrow from the element. Wrap them in [`composite`](crate::composite).
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::partial_sort_unstable_by_composite_key(&mut v, 2, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v.map(|row| row.1), [2, 3, 1]);
/// ```
///
/// # Panics
/// As [`partial_sort_unstable_by_key`](crate::partial_sort_unstable_by_key).
///
/// # Memory
/// As [`partial_sort_unstable_by_key`](crate::partial_sort_unstable_by_key).
#[inline]
#[track_caller]
pub fn partial_sort_unstable_by_composite_key<T, K, F>(v: &mut [T], k: usize, key: F)
where
    K: KeyFamily,
    F: FnMut(&T) -> Composite<'_, K>,
{
    Sorter::new().partial_sort_unstable_by_composite_key(v, k, key);
}

/// Like [`sort_unstable_by_composite_key`], in parallel.
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::par_sort_unstable_by_composite_key(&mut v, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v.map(|row| row.1), [2, 3, 1]);
/// ```
///
/// # Panics
/// As [`sort_unstable_by_composite_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_unstable_by_composite_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_unstable_by_composite_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: KeyFamily,
    F: Fn(&T) -> Composite<'_, K> + Sync,
{
    Sorter::new().par_sort_unstable_by_composite_key(v, key);
}

/// Like [`sort_by_composite_key`], in parallel.
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::par_sort_by_composite_key(&mut v, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v.map(|row| row.1), [2, 3, 1]);
/// ```
///
/// # Panics
/// As [`sort_by_composite_key`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_by_composite_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_by_composite_key<T, K, F>(v: &mut [T], key: F)
where
    T: Send + Sync,
    K: KeyFamily,
    F: Fn(&T) -> Composite<'_, K> + Sync,
{
    Sorter::new().par_sort_by_composite_key(v, key);
}

/// Like [`select_nth_unstable_by_composite_key`], in parallel.
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::par_select_nth_unstable_by_composite_key(&mut v, 1, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v[1].1, 3);
/// ```
///
/// # Panics
/// As [`select_nth_unstable_by_composite_key`], with the payload of the first thread that
/// panicked.
///
/// # Memory
/// As [`select_nth_unstable_by_composite_key`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_select_nth_unstable_by_composite_key<T, K, F>(
    v: &mut [T],
    index: usize,
    key: F,
) -> (&mut [T], &mut T, &mut [T])
where
    T: Send + Sync,
    K: KeyFamily,
    F: Fn(&T) -> Composite<'_, K> + Sync,
{
    Sorter::new().par_select_nth_unstable_by_composite_key(v, index, key)
}

/// Like [`partial_sort_unstable_by_composite_key`], in parallel.
///
/// ```
/// use {ips2ra::composite, std::cmp::Reverse};
///
/// let mut v = [("Bo", 1), ("Ada", 2), ("Bo", 3)].map(|(name, id)| (name.to_owned(), id));
/// ips2ra::par_partial_sort_unstable_by_composite_key(&mut v, 2, |row| composite((&row.0, Reverse(row.1))));
/// assert_eq!(v.map(|row| row.1), [2, 3, 1]);
/// ```
///
/// # Panics
/// As [`partial_sort_unstable_by_composite_key`], with the payload of the first thread that
/// panicked.
///
/// # Memory
/// As [`partial_sort_unstable_by_composite_key`], with its buffers of fixed size once per
/// thread.
#[cfg(feature = "parallel")]
#[inline]
#[track_caller]
pub fn par_partial_sort_unstable_by_composite_key<T, K, F>(v: &mut [T], k: usize, key: F)
where
    T: Send + Sync,
    K: KeyFamily,
    F: Fn(&T) -> Composite<'_, K> + Sync,
{
    Sorter::new().par_partial_sort_unstable_by_composite_key(v, k, key);
}

impl Sorter {
    /// See [`sort_unstable_by_composite_key`].
    #[inline]
    pub fn sort_unstable_by_composite_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        sequential::by_composite_key(&mut self.0, v, Sort, key);
    }

    /// See [`sort_by_composite_key`].
    #[inline]
    pub fn sort_by_composite_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        sequential::by_composite_key(&mut self.0, v, StableSort, key);
    }

    /// See [`select_nth_unstable_by_composite_key`].
    #[inline]
    #[track_caller]
    pub fn select_nth_unstable_by_composite_key<'v, T, K, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        key: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        let select = Select::new(index, v.len());
        sequential::by_composite_key(&mut self.0, v, select, key);
        select.split(v)
    }

    /// See [`partial_sort_unstable_by_composite_key`].
    #[inline]
    #[track_caller]
    pub fn partial_sort_unstable_by_composite_key<T, K, F>(&mut self, v: &mut [T], k: usize, key: F)
    where
        K: KeyFamily,
        F: FnMut(&T) -> Composite<'_, K>,
    {
        let partial_sort = PartialSort::new(k, v.len());
        sequential::by_composite_key(&mut self.0, v, partial_sort, key);
    }

    /// See [`par_sort_unstable_by_composite_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_by_composite_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        shared::by_composite_key(self.0.parallel(), v, Sort, key);
    }

    /// See [`par_sort_by_composite_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_by_composite_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        shared::by_composite_key(self.0.parallel(), v, StableSort, key);
    }

    /// See [`par_select_nth_unstable_by_composite_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_select_nth_unstable_by_composite_key<'v, T, K, F>(
        &mut self,
        v: &'v mut [T],
        index: usize,
        key: F,
    ) -> (&'v mut [T], &'v mut T, &'v mut [T])
    where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        let select = Select::new(index, v.len());
        shared::by_composite_key(self.0.parallel(), v, select, key);
        select.split(v)
    }

    /// See [`par_partial_sort_unstable_by_composite_key`].
    #[cfg(feature = "parallel")]
    #[inline]
    #[track_caller]
    pub fn par_partial_sort_unstable_by_composite_key<T, K, F>(
        &mut self,
        v: &mut [T],
        k: usize,
        key: F,
    ) where
        T: Send + Sync,
        K: KeyFamily,
        F: Fn(&T) -> Composite<'_, K> + Sync,
    {
        let partial_sort = PartialSort::new(k, v.len());
        shared::by_composite_key(self.0.parallel(), v, partial_sort, key);
    }
}
