//! Argsorts in the caller's buffer.

use crate::{RowIndex, Sorter};
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{ArgsortInto, SortRows, sequential};

impl Sorter {
    /// Like [`argsort`](crate::argsort), but writes the result to `indices`, whatever those held.
    ///
    /// ```
    /// let mut indices = [0_u32; 3];
    /// ips4o::Sorter::new().argsort_into(&[7, 3, 9], &mut indices);
    /// assert_eq!(indices, [1, 0, 2]);
    /// ```
    ///
    /// # Panics
    /// If the lengths differ or the last index does not fit its type, before anything is written. Otherwise as
    /// [`argsort`](crate::argsort).
    #[inline]
    pub fn argsort_into<T, I>(&mut self, v: &[T], indices: &mut [I])
    where
        T: Ord,
        I: RowIndex,
    {
        sequential::rank_by_ord(&mut self.0, v, ArgsortInto(indices));
    }

    /// Like [`argsort_into`](Self::argsort_into), by a comparator.
    #[inline]
    pub fn argsort_into_by<'v, T, I, F>(&mut self, v: &'v [T], indices: &mut [I], mut compare: F)
    where
        F: FnMut(&'v T, &'v T) -> Ordering,
        I: RowIndex,
    {
        sequential::rank_by_comparison(&mut self.0, v, ArgsortInto(indices), move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// Like [`argsort_into`](Self::argsort_into), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_into<T, I>(&mut self, v: &[T], indices: &mut [I])
    where
        T: Ord + Sync,
        I: RowIndex,
    {
        shared::rank_by_ord(self.0.parallel(), v, ArgsortInto(indices));
    }

    /// Like [`argsort_into_by`](Self::argsort_into_by), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_into_by<'v, T, I, F>(&mut self, v: &'v [T], indices: &mut [I], compare: F)
    where
        T: Sync,
        F: Fn(&'v T, &'v T) -> Ordering + Sync,
        I: RowIndex,
    {
        shared::rank_by_comparison(self.0.parallel(), v, ArgsortInto(indices), move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// Reorders `rows`, which are any positions of `v`, by their elements. Rows of equal elements keep their order, so
    /// sorting by one column after another, from the last to the first, sorts a table.
    ///
    /// ```
    /// let mut rows = [3_u32, 0, 1];
    /// ips4o::Sorter::new().argsort_rows(&[7, 3, 9, 3], &mut rows);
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
        T: Ord,
        I: RowIndex,
    {
        sequential::rank_by_ord(&mut self.0, v, SortRows(rows));
    }

    /// Like [`argsort_rows`](Self::argsort_rows), by a comparator.
    #[inline]
    pub fn argsort_rows_by<'v, T, I, F>(&mut self, v: &'v [T], rows: &mut [I], mut compare: F)
    where
        F: FnMut(&'v T, &'v T) -> Ordering,
        I: RowIndex,
    {
        sequential::rank_by_comparison(&mut self.0, v, SortRows(rows), move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// Like [`argsort_rows`](Self::argsort_rows), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_rows<T, I>(&mut self, v: &[T], rows: &mut [I])
    where
        T: Ord + Sync,
        I: RowIndex,
    {
        shared::rank_by_ord(self.0.parallel(), v, SortRows(rows));
    }

    /// Like [`argsort_rows_by`](Self::argsort_rows_by), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_argsort_rows_by<'v, T, I, F>(&mut self, v: &'v [T], rows: &mut [I], compare: F)
    where
        T: Sync,
        F: Fn(&'v T, &'v T) -> Ordering + Sync,
        I: RowIndex,
    {
        shared::rank_by_comparison(self.0.parallel(), v, SortRows(rows), move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }
}
