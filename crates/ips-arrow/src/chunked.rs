//! Sorting columns that lie in several arrays, as those of a large table do.
//!
//! The chunks may have different dictionaries, and any amount of text. Each function runs on at most so many `threads`. It
//! first asks for the memory that it may need, and gives [`ArrowError::MemoryError`] if that is refused.
//!
//! ```
//! use arrow_array::{ArrayRef, create_array};
//! use ips_arrow::chunked::{self, Column};
//! use std::num::NonZeroUsize;
//!
//! let chunks: Vec<ArrayRef> = vec![create_array!(Utf8, ["pear", "fig"]), create_array!(Utf8, ["kiwi"])];
//! let key = Column { chunks: chunks.clone(), options: Default::default() };
//! let order = chunked::lexsort_to_indices(&[key], None, NonZeroUsize::MAX)?;
//! assert_eq!(order.values(), &[1, 2, 0]);
//! let sorted = chunked::take(&[chunks], &order, NonZeroUsize::MAX)?;
//! assert_eq!(&*sorted[0][0], &*create_array!(Utf8, ["fig", "kiwi", "pear"]) as &dyn arrow_array::Array);
//! # Ok::<(), arrow_schema::ArrowError>(())
//! ```

use crate::gather::{bytes_of, gather};
use crate::join::len_of;
use crate::kernels::{self, Key};
use crate::numbers;
use crate::threads::Threads;
use arrow_array::{Array, ArrayRef, UInt32Array};
use arrow_data::ArrayData;
use arrow_schema::ArrowError::{self, InvalidArgumentError};
use arrow_schema::SortOptions;
use std::num::NonZeroUsize;

/// A column to sort by.
#[derive(Clone, Debug)]
pub struct Column {
    /// At least one array, all of one type.
    pub chunks: Vec<ArrayRef>,
    /// The direction, and the place of nulls.
    pub options: SortOptions,
}

/// What the sort itself takes for each row, with the result.
const ROW_BYTES: usize = 24;

/// The most that making keys of `data` takes, which for a nested type grows with all values inside it.
fn key_bytes(data: &ArrayData) -> usize {
    /// An offset, an encoded value and its padding, on the way to the row format or to a rank.
    const VALUE_BYTES: usize = 48;
    /// Text is copied by the row format, and again by each level above it.
    const COPIES: usize = 3;
    let own = |child: &ArrayData| {
        VALUE_BYTES * child.len() + COPIES * child.get_slice_memory_size().unwrap_or(0)
    };
    data.child_data().iter().map(|child| own(child) + key_bytes(child)).sum()
}

fn check_chunks(chunks: &[ArrayRef]) -> Result<(), ArrowError> {
    match chunks {
        [first, rest @ ..] if rest.iter().all(|chunk| chunk.data_type() == first.data_type()) => {
            Ok(())
        }
        _ => Err(InvalidArgumentError(
            "a column needs at least one chunk, and all of one type".into(),
        )),
    }
}

/// Like [`lexsort_to_indices`](crate::lexsort_to_indices).
pub fn lexsort_to_indices(
    columns: &[Column],
    limit: Option<usize>,
    threads: NonZeroUsize,
) -> Result<UInt32Array, ArrowError> {
    /// Joining chunks copies a value, or makes a view of it and copies that.
    const JOINED_BYTES: usize = 32;
    columns.iter().try_for_each(|column| check_chunks(&column.chunks))?;
    let keys: Vec<_> = columns
        .iter()
        .map(|column| Key { chunks: &column.chunks, options: column.options })
        .collect();
    let len = kernels::check(&keys, &kernels::numbered)?;
    let bytes_for = |Key { chunks, .. }: &Key<'_>| {
        let joined =
            if chunks.len() > 1 { (JOINED_BYTES * len).max(2 * bytes_of(chunks)) } else { 0 };
        let mut nested: Vec<_> = chunks.iter().map(|chunk| chunk.to_data()).collect();
        // Chunks that share their dictionary or their values count them once.
        nested.dedup_by(|a, b| a.child_data().iter().zip(b.child_data()).all(|(a, b)| a.ptr_eq(b)));
        joined + nested.iter().map(key_bytes).sum::<usize>()
    };
    let threads = Threads(threads)
        .fit_to_memory(ROW_BYTES * len + keys.iter().map(bytes_for).sum::<usize>())?;
    Ok(kernels::order(&keys, len, limit, threads))
}

/// The given `rows` of each of `columns`. A column of the result may have any number of chunks.
///
/// # Errors
/// Also if a row is null, or lies past the end of a column.
pub fn take(
    columns: &[Vec<ArrayRef>],
    rows: &UInt32Array,
    threads: NonZeroUsize,
) -> Result<Vec<Vec<ArrayRef>>, ArrowError> {
    columns.iter().try_for_each(|chunks| check_chunks(chunks))?;
    let needed = rows.values().iter().copied().max().map_or(0, |last| last as usize + 1);
    if rows.null_count() > 0 || columns.iter().any(|chunks| len_of(chunks) < needed) {
        return Err(InvalidArgumentError(
            "a row to take is null, or lies past the end of a column".into(),
        ));
    }
    let bytes_for = |chunks: &Vec<ArrayRef>| {
        let share = rows.len() as f64 / len_of(chunks).max(1) as f64;
        let copies = if chunks.len() > 1 { (9.0 * share).min(1.0 + share) } else { share };
        (bytes_of(chunks) as f64 * copies) as usize
    };
    let threads =
        Threads(threads).for_rows(rows.len()).fit_to_memory(columns.iter().map(bytes_for).sum())?;
    gather(columns, rows, threads, threads, kernels::sequential_ranks)
}

/// The sorted values of one `column`, in any number of chunks.
pub fn sort(column: &Column, threads: NonZeroUsize) -> Result<Vec<ArrayRef>, ArrowError> {
    let chunks = &column.chunks;
    check_chunks(chunks)?;
    let bytes = chunks[0].data_type().primitive_width().unwrap_or(0) * len_of(chunks);
    if let Some(sorted) =
        numbers::sort(chunks, column.options, Threads(threads).fit_to_memory(bytes)?)
    {
        return Ok(vec![sorted?]);
    }
    let order = lexsort_to_indices(std::slice::from_ref(column), None, threads)?;
    Ok(take(std::slice::from_ref(chunks), &order, threads)?.concat())
}
