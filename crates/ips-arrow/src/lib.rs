#![doc = include_str!("../README.md")]
//!
//! Floats are in their total order, as in arrow. Every function gives an [`ArrowError`] that names the column, if the
//! columns differ in length, have 2^32 rows or more, or have a type without an order.
#![forbid(unsafe_code)]

pub mod chunked;
mod column;
mod distinct;
mod gather;
mod join;
mod kernels;
mod limit;
mod numbers;
mod pack;
mod rounds;
mod rows;
#[cfg(test)]
mod tests;
mod threads;
mod types;
mod words;

pub use arrow_ord::sort::SortColumn;
pub use arrow_schema::SortOptions;

use arrow_array::{Array, ArrayRef, RecordBatch, UInt32Array};
use arrow_schema::ArrowError;
use std::num::NonZeroUsize;
use threads::Threads;

/// Writes each function, and its parallel form.
macro_rules! entry_points {
    ($($(#[$doc:meta])* $name:ident | $parallel:ident ($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name($($argument: $type),*) -> Result<$result, ArrowError> {
            kernels::$name($($argument,)* Threads::ONE)
        }

        #[doc = concat!("Like [`", stringify!($name), "`], on all cores, and with the same result.")]
        pub fn $parallel($($argument: $type),*) -> Result<$result, ArrowError> {
            kernels::$name($($argument,)* Threads::ALL)
        }
    )*};
}

entry_points! {
    /// The indices of `array` in sorted order, or the first `limit` of them. Those of equal values ascend.
    sort_to_indices | par_sort_to_indices(array: &dyn Array, options: Option<SortOptions>, limit: Option<usize>) -> UInt32Array;
    /// The indices of the rows in the order of the first column, then of the second, and so on, or the first `limit` of
    /// them. Those of equal rows ascend. For flat columns it takes at most 24 bytes per row, with the result.
    lexsort_to_indices | par_lexsort_to_indices(columns: &[SortColumn], limit: Option<usize>) -> UInt32Array;
    /// A sorted copy of `values`.
    sort | par_sort(values: &dyn Array, options: Option<SortOptions>) -> ArrayRef;
    /// The first `limit` of the sorted `values`.
    sort_limit | par_sort_limit(values: &dyn Array, options: Option<SortOptions>, limit: Option<usize>) -> ArrayRef;
    /// Copies of `columns` in the order of [`lexsort_to_indices`].
    lexsort | par_lexsort(columns: &[SortColumn], limit: Option<usize>) -> Vec<ArrayRef>;
    /// The position of each value in the sorted order, counted from 1. Equal values all get that of the last of them.
    rank | par_rank(array: &dyn Array, options: Option<SortOptions>) -> Vec<u32>;
    /// The rows of one or more `batches` with the same columns, as one batch that is sorted `by` the named ones.
    ///
    /// ```
    /// use arrow_array::record_batch;
    ///
    /// let flights = record_batch!(("origin", Utf8, ["JFK", "EWR", "JFK"]), ("delay", Int32, [5, 9, 30]))?;
    /// let up = ips_arrow::SortOptions::default();
    /// let sorted = ips_arrow::sort_batches(&[flights], &[("origin", up), ("delay", up.desc())], Some(2))?;
    /// assert_eq!(sorted, record_batch!(("origin", Utf8, ["EWR", "JFK"]), ("delay", Int32, [9, 30]))?);
    /// # Ok::<(), arrow_schema::ArrowError>(())
    /// ```
    sort_batches | par_sort_batches(batches: &[RecordBatch], by: &[(&str, SortOptions)], limit: Option<usize>) -> RecordBatch;
}

/// Like [`par_lexsort_to_indices`], on at most so many `threads`.
pub fn par_lexsort_to_indices_on(
    columns: &[SortColumn],
    limit: Option<usize>,
    threads: NonZeroUsize,
) -> Result<UInt32Array, ArrowError> {
    kernels::lexsort_to_indices(columns, limit, Threads(threads))
}
