//! The sorts by several columns, which `ips-arrow` does.

use crate::call::run;
use crate::keys::Coder;
use crate::rows::{Kind, Rows, with_bits};
use arrow_array::cast::AsArray;
use arrow_array::types::{ArrowPrimitiveType, Float16Type, Float32Type, Float64Type, UInt64Type};
use arrow_array::{Array, ArrayRef, FixedSizeBinaryArray, UInt64Array, new_empty_array};
use arrow_schema::{ArrowError, DataType};
use ips_arrow::{SortColumn, SortOptions, par_lexsort_to_indices_on};
use numpy::{IntoPyArray, PyArray1, PyUntypedArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3_arrow::input::AnyArray;
use std::num::NonZeroUsize;
use std::sync::Arc;

/// What `ips-arrow` takes for each row, and the result.
const ROW_BYTES: usize = 24 + 8;

type Indices<'py> = PyResult<Bound<'py, PyArray1<isize>>>;

fn indices(
    columns: &[SortColumn],
    limit: Option<usize>,
    threads: NonZeroUsize,
) -> Result<Vec<isize>, ArrowError> {
    Ok(par_lexsort_to_indices_on(columns, limit, threads)?
        .values()
        .iter()
        .map(|&row| row as isize)
        .collect())
}

fn to_numpy(py: Python<'_>, indices: Result<Vec<isize>, ArrowError>) -> Indices<'_> {
    Ok(indices.map_err(|error| PyValueError::new_err(error.to_string()))?.into_pyarray(py))
}

fn column(values: ArrayRef, descending: bool) -> SortColumn {
    SortColumn { values, options: Some(SortOptions::new(descending, false)) }
}

/// The order of the elements by the first of `keys`, then by the second, and so on. Each has its direction.
#[pyfunction]
pub fn lexsort<'py>(
    py: Python<'py>,
    keys: Vec<(Bound<'py, PyUntypedArray>, bool)>,
    threads: Option<NonZeroUsize>,
) -> Indices<'py> {
    let (mut len, mut bytes, mut columns) =
        (0, ROW_BYTES, Vec::<Box<dyn FnOnce() -> SortColumn + Send + '_>>::new());
    for (array, descending) in &keys {
        let (rows, descending) = (Rows::of(array)?, *descending);
        let Rows { kind, width, .. } = rows;
        (len, bytes) = (rows.len, bytes + width.max(size_of::<u64>()));
        columns.push(if kind == Kind::Bytes {
            let text = rows.read::<u8>()?;
            Box::new(move || column(Arc::new(FixedSizeBinaryArray::new(width as i32, text.to_vec().into(), None)), descending))
        } else {
            with_bits!(rows, Bits => {
                let (v, coder) = (rows.read::<Bits>()?, Coder::new(kind, width, descending));
                #[allow(clippy::useless_conversion)]
                Box::new(move || column(Arc::new(UInt64Array::from_iter_values(v.iter().map(|&bits| coder.key(bits.into())))), false))
            })
        });
    }
    let sort =
        |threads| indices(&Vec::from_iter(columns.into_iter().map(|make| make())), None, threads);
    to_numpy(py, run(py, (len, bytes), threads, sort)?)
}

/// Floats whose total order is not NumPy's are replaced by their keys.
fn of_floats<T: ArrowPrimitiveType<Native: Into<f64>>>(
    values: ArrayRef,
    descending: bool,
) -> SortColumn {
    let (floats, coder) =
        (values.as_primitive::<T>(), Coder::new(Kind::Float, size_of::<f64>(), descending));
    if floats
        .values()
        .iter()
        .map(|&float| float.into())
        .any(|float: f64| float.is_nan() || float.to_bits() == (-0.0_f64).to_bits())
    {
        return column(
            Arc::new(floats.unary::<_, UInt64Type>(|float| coder.key(float.into().to_bits()))),
            false,
        );
    }
    column(values, descending)
}

fn joined(chunks: &[ArrayRef], descending: bool) -> Result<SortColumn, ArrowError> {
    let values =
        arrow_select::concat::concat(&Vec::from_iter(chunks.iter().map(|chunk| &**chunk)))?;
    Ok(match values.data_type() {
        DataType::Float16 => of_floats::<Float16Type>(values, descending),
        DataType::Float32 => of_floats::<Float32Type>(values, descending),
        DataType::Float64 => of_floats::<Float64Type>(values, descending),
        _ => column(values, descending),
    })
}

/// The order of a column, or of a table by the columns with these `names` or by all. `descending` has one value, or one for each.
#[pyfunction]
pub fn arrow_argsort<'py>(
    py: Python<'py>,
    data: AnyArray,
    names: Option<Vec<String>>,
    descending: Vec<bool>,
    limit: Option<usize>,
    threads: Option<NonZeroUsize>,
) -> Indices<'py> {
    let (mut chunks, field) = data.into_chunked_array()?.into_inner();
    if chunks.is_empty() {
        chunks.push(new_empty_array(field.data_type()));
    }
    let child = |number: usize| {
        Vec::from_iter(chunks.iter().map(|chunk| chunk.as_struct().column(number).clone()))
    };
    let is_table = chunks.iter().all(|chunk| chunk.null_count() == 0);
    let columns = match (field.data_type(), names) {
        (DataType::Struct(fields), None) if is_table => (0..fields.len()).map(child).collect(),
        (DataType::Struct(fields), Some(names)) if is_table => {
            let named = |name: &String| {
                fields
                    .find(name)
                    .map(|found| child(found.0))
                    .ok_or_else(|| PyValueError::new_err(format!("unknown field name: {name}")))
            };
            names.iter().map(named).collect::<PyResult<_>>()?
        }
        (_, None) => vec![chunks.clone()],
        (_, Some(_)) => {
            return Err(PyValueError::new_err(
                "Cannot specify order when the array has no fields.",
            ));
        }
    };
    if ![1, columns.len()].contains(&descending.len()) {
        return Err(PyValueError::new_err(format!(
            "descending has {} values for {} columns",
            descending.len(),
            columns.len()
        )));
    }
    // Several chunks are copied into one, and nested columns into the row format.
    let len = chunks.iter().map(|chunk| chunk.len()).sum::<usize>();
    let copied =
        columns.iter().flatten().filter(|chunk| chunks.len() > 1 || chunk.data_type().is_nested());
    let copied =
        copied.map(|chunk| 2 * chunk.to_data().get_slice_memory_size().unwrap_or(0)).sum::<usize>();
    let sort = |threads| {
        let columns = columns
            .iter()
            .zip(descending.iter().cycle())
            .map(|(chunks, &descending)| joined(chunks, descending));
        indices(&columns.collect::<Result<Vec<_>, _>>()?, limit, threads)
    };
    to_numpy(
        py,
        run(
            py,
            (len, ROW_BYTES + size_of::<u64>() * columns.len() + copied / len.max(1)),
            threads,
            sort,
        )?,
    )
}
