//! Argsorts in the caller's buffer.

use crate::{RadixKey, RowIndex, Sorter};
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{ArgsortInto, SortRows, sequential};

impl Sorter {
    /// Like [`argsort`](crate::argsort), but writes the result to `indices`, whatever those held.
    ///
    /// ```
    /// let mut indices = [0_u32; 3];
    /// ips2ra::Sorter::new().argsort_into(&[7, 3, 9], &mut indices);
    /// assert_eq!(indices, [1, 0, 2]);
    /// ```
    ///
    /// # Panics
    /// If the lengths differ or the last index does not fit its type, before anything is written. Otherwise as
    /// [`argsort`](crate::argsort).
    #[inline]
    pub fn argsort_into<T, I>(&mut self, v: &[T], indices: &mut [I])
    where
        T: RadixKey,
        I: RowIndex,
    {
        sequential::rank_by_key(&mut self.0, v, ArgsortInto(indices), |item| item);
    }

    /// Like [`argsort_into`](Self::argsort_into), by the key that `key` makes.
    #[inline]
    pub fn argsort_into_by_key<'v, T, I, K, F>(&mut self, v: &'v [T], indices: &mut [I], key: F)
    where
        K: RadixKey,
        F: FnMut(&'v T) -> K,
        I: RowIndex,
    {
        sequential::rank_by_key(&mut self.0, v, ArgsortInto(indices), key);
    }

    /// Like [`argsort_into`](Self::argsort_into), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_into<T, I>(&mut self, v: &[T], indices: &mut [I])
    where
        T: RadixKey + Sync,
        I: RowIndex,
    {
        shared::rank_by_key(self.0.parallel(), v, ArgsortInto(indices), |item| item);
    }

    /// Like [`argsort_into_by_key`](Self::argsort_into_by_key), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_into_by_key<'v, T, I, K, F>(&mut self, v: &'v [T], indices: &mut [I], key: F)
    where
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
        I: RowIndex,
    {
        shared::rank_by_key(self.0.parallel(), v, ArgsortInto(indices), key);
    }

    /// Reorders `rows`, which are any positions of `v`, by their elements. Rows of equal elements keep their order, so
    /// sorting by one column after another, from the last to the first, sorts a table.
    ///
    /// ```
    /// let mut rows = [3_u32, 0, 1];
    /// ips2ra::Sorter::new().argsort_rows(&[7, 3, 9, 3], &mut rows);
    /// assert_eq!(rows, [3, 1, 0]);
    /// ```
    ///
    /// # Panics
    /// If a row is not below the length, or as [`argsort`](crate::argsort). The rows are then as they were.
    ///
    /// # Memory
    /// That of [`argsort`](crate::argsort) on as many elements as there are rows.
    #[inline]
    pub fn argsort_rows<T, I>(&mut self, v: &[T], rows: &mut [I])
    where
        T: RadixKey,
        I: RowIndex,
    {
        sequential::rank_by_key(&mut self.0, v, SortRows(rows), |item| item);
    }

    /// Like [`argsort_rows`](Self::argsort_rows), by the key that `key` makes.
    #[inline]
    pub fn argsort_rows_by_key<'v, T, I, K, F>(&mut self, v: &'v [T], rows: &mut [I], key: F)
    where
        K: RadixKey,
        F: FnMut(&'v T) -> K,
        I: RowIndex,
    {
        sequential::rank_by_key(&mut self.0, v, SortRows(rows), key);
    }

    /// Like [`argsort_rows`](Self::argsort_rows), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_rows<T, I>(&mut self, v: &[T], rows: &mut [I])
    where
        T: RadixKey + Sync,
        I: RowIndex,
    {
        shared::rank_by_key(self.0.parallel(), v, SortRows(rows), |item| item);
    }

    /// Like [`argsort_rows_by_key`](Self::argsort_rows_by_key), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_rows_by_key<'v, T, I, K, F>(&mut self, v: &'v [T], rows: &mut [I], key: F)
    where
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
        I: RowIndex,
    {
        shared::rank_by_key(self.0.parallel(), v, SortRows(rows), key);
    }
}
