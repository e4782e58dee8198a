//! The sorts of columns and tables, which `ips-arrow` does.

use crate::call::{Threads, detached, run};
use crate::columns::{NanPlace, has_negative_zero, rewritten};
use crate::keys::Coder;
use crate::rows::{Array as NumPyArray, Input, Kind, with_bits};
use crate::strings;
use arrow_array::{
    Array, ArrayRef, FixedSizeBinaryArray, UInt32Array, UInt64Array, new_empty_array,
};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::{ArrowError, FieldRef};
use ips_arrow::SortOptions;
use ips_arrow::chunked::{self, Column};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3_arrow::PyChunkedArray;
use pyo3_arrow::input::AnyArray;
use std::num::NonZeroUsize;
use std::sync::Arc;

/// The Python class `Key`.
#[derive(FromPyObject)]
pub struct Key<'py> {
    /// A NumPy array, or a column that is in memory and has the Arrow PyCapsule interface.
    values: Bound<'py, PyAny>,
    /// Booleans that say which elements of a NumPy array are null.
    missing: Option<NumPyArray<'py>>,
    descending: bool,
    nulls_first: bool,
    nan_first: bool,
}

fn exception(error: ArrowError) -> PyErr {
    match error {
        ArrowError::MemoryError(cause) => PyMemoryError::new_err(cause),
        error => PyValueError::new_err(error.to_string()),
    }
}

fn all_or(threads: Threads) -> NonZeroUsize {
    threads.unwrap_or(NonZeroUsize::MAX)
}

struct Imported {
    chunks: Vec<ArrayRef>,
    field: FieldRef,
}

impl Imported {
    fn of(column: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (mut chunks, field) = column.extract::<AnyArray>()?.into_chunked_array()?.into_inner();
        if chunks.is_empty() {
            chunks.push(new_empty_array(field.data_type()));
        }
        Ok(Self { chunks, field })
    }

    fn len(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    /// Other `chunks` of the same column.
    fn export(&self, chunks: Vec<ArrayRef>) -> PyResult<PyChunkedArray> {
        PyChunkedArray::try_new(chunks, self.field.clone())
    }
}

impl Key<'_> {
    fn options(&self) -> SortOptions {
        SortOptions::new(self.descending, self.nulls_first)
    }

    fn of_arrow(&self, column: &Imported, threads: Threads) -> PyResult<Column> {
        let Imported { chunks, field } = column;
        let place =
            if self.nan_first == self.descending { NanPlace::Greatest } else { NanPlace::Least };
        let data = chunks.iter().map(|chunk| chunk.to_data());
        let bytes = data.map(|data| data.get_slice_memory_size().unwrap_or(0)).sum();
        let changed = run(self.values.py(), column.len(), bytes, threads, |_| {
            rewritten(field, chunks, place)
        })?;
        Ok(Column {
            chunks: changed.map_err(exception)?.unwrap_or_else(|| chunks.clone()),
            options: self.options(),
        })
    }

    /// Numbers become their keys, in which NaN and NaT are last.
    fn of_numpy(&self, array: &NumPyArray<'_>, threads: Threads) -> PyResult<Column> {
        const PIECE_LEN: usize = 1 << 16;
        if let Some(strings) = strings::copy(array)? {
            return Ok(Column { chunks: vec![Arc::new(strings)], options: self.options() });
        }
        let rows = Input::of(array)?;
        let Input { kind, width, len, .. } = rows;
        let missing = self.missing.as_ref().map(Input::of).transpose()?;
        let missing = missing.as_ref().map(Input::read::<u8>).transpose()?;
        let nulls = || {
            missing.map(|missing| {
                NullBuffer::new(BooleanBuffer::collect_bool(len, |row| missing[row] == 0))
            })
        };
        let bytes = len * (width.max(size_of::<u64>()) + 1);
        if kind == Kind::Bytes {
            let text = rows.read::<u8>()?;
            let copy =
                |_: &_| FixedSizeBinaryArray::new(width as i32, text.to_vec().into(), nulls());
            return Ok(Column {
                chunks: vec![Arc::new(run(array.py(), len, bytes, threads, copy)?)],
                options: self.options(),
            });
        }
        let coder = Coder::new(kind, width, self.descending);
        let keys = with_bits!(rows, Bits => {
            let v = rows.read::<Bits>()?;
            run(array.py(), len, bytes, threads, |config| {
                let mut keys = vec![0; len];
                config.for_each(keys.chunks_mut(PIECE_LEN).zip(v.chunks(PIECE_LEN)), |(keys, v)| {
                    keys.iter_mut().zip(v).for_each(|(key, &bits)| *key = coder.key(bits.into()));
                });
                UInt64Array::new(keys.into(), nulls())
            })?
        });
        Ok(Column { chunks: vec![Arc::new(keys)], options: self.options().asc() })
    }

    fn column(&self, threads: Threads) -> PyResult<Column> {
        match self.values.cast() {
            Ok(array) => self.of_numpy(array, threads),
            Err(_) => self.of_arrow(&Imported::of(&self.values)?, threads),
        }
    }
}

/// The order of the rows by the first of `keys`, then by the second, and so on, or its first `limit`.
#[pyfunction]
pub fn order<'py>(
    py: Python<'py>,
    keys: Vec<Key<'py>>,
    limit: Option<usize>,
    threads: Threads,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let columns = keys.iter().map(|key| key.column(threads)).collect::<PyResult<Vec<_>>>()?;
    let order =
        detached(py, usize::MAX, || chunked::lexsort_to_indices(&columns, limit, all_or(threads)))?;
    let (_, order, _) = order.map_err(exception)?.into_parts();
    Ok(Vec::from(order).into_pyarray(py))
}

/// The sorted values of an Arrow column of numbers or times, unless they need the indices: -0.0 keeps its place among
/// the zeros.
#[pyfunction]
pub fn sort_column(
    py: Python<'_>,
    key: Key<'_>,
    threads: Threads,
) -> PyResult<Option<PyChunkedArray>> {
    let imported = Imported::of(&key.values)?;
    if has_negative_zero(&imported.chunks) {
        return Ok(None);
    }
    let column = key.of_arrow(&imported, threads)?;
    let sorted = detached(py, imported.len(), || chunked::sort(&column, all_or(threads)))?;
    imported.export(sorted.map_err(exception)?).map(Some)
}

/// The `rows` of each of the Arrow `columns`.
#[pyfunction]
pub fn take_columns(
    columns: Vec<Bound<'_, PyAny>>,
    rows: &NumPyArray<'_>,
    threads: Threads,
) -> PyResult<Vec<PyChunkedArray>> {
    let py = rows.py();
    let columns = columns.iter().map(Imported::of).collect::<PyResult<Vec<_>>>()?;
    let chunks: Vec<_> = columns.iter().map(|column| column.chunks.clone()).collect();
    let rows = Input::of(rows)?;
    let rows = rows.read::<u32>()?;
    let taken = run(py, rows.len(), size_of_val(rows), threads, |_| {
        chunked::take(&chunks, &UInt32Array::from(rows.to_vec()), all_or(threads))
    })?;
    columns
        .iter()
        .zip(taken.map_err(exception)?)
        .map(|(column, chunks)| column.export(chunks))
        .collect()
}
