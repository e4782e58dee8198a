//! The operations, on any number of threads.

use crate::column::Column;
use crate::gather::gather_whole;
use crate::join::len_of;
use crate::rounds::{self, Goal};
use crate::rows::Rows;
use crate::threads::Threads;
use crate::{limit, numbers, types};
use arrow_array::{Array, ArrayRef, RecordBatch, UInt32Array};
use arrow_ord::sort::SortColumn;
use arrow_schema::ArrowError::{self, ComputeError, InvalidArgumentError};
use arrow_schema::SortOptions;
use std::slice;

/// A column to sort by. It has at least one chunk.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    pub(crate) chunks: &'a [ArrayRef],
    pub(crate) options: SortOptions,
}

impl<'a> Key<'a> {
    fn whole(array: &'a ArrayRef, options: Option<SortOptions>) -> Self {
        Self { chunks: slice::from_ref(array), options: options.unwrap_or_default() }
    }

    fn column(&self) -> Column<'a> {
        Column::new(self.chunks, self.options, sequential_ranks)
    }
}

fn shared(array: &dyn Array) -> ArrayRef {
    array.slice(0, array.len())
}

/// The number of rows, if `keys` can be sorted. `name` tells the user which column is meant.
pub(crate) fn check(keys: &[Key<'_>], name: &dyn Fn(usize) -> String) -> Result<usize, ArrowError> {
    let first = keys
        .first()
        .ok_or_else(|| InvalidArgumentError("a sort needs at least one column".into()))?;
    let len = len_of(first.chunks);
    for (number, Key { chunks, .. }) in keys.iter().enumerate() {
        let fault = if len_of(chunks) != len {
            format!("has {} rows, but {} has {len}", len_of(chunks), name(0))
        } else if u32::try_from(len).is_err() {
            format!("has {len} rows, which is more than 32-bit indices can name")
        } else if !types::is_ordered(&chunks[0]) {
            format!("has the type {}, for which there is no order", chunks[0].data_type())
        } else {
            continue;
        };
        return Err(ComputeError(format!("cannot sort: {} {fault}", name(number))));
    }
    Ok(len)
}

pub(crate) fn numbered(number: usize) -> String {
    format!("column {number}")
}

pub(crate) fn order(
    keys: &[Key<'_>],
    len: usize,
    limit: Option<usize>,
    threads: Threads,
) -> UInt32Array {
    let columns: Vec<_> = keys.iter().map(Key::column).collect();
    let wanted = limit.unwrap_or(len).min(len);
    let sort = |rows: Rows<'_>| rounds::sort(&columns, &rows, Goal::Front(wanted), threads).0;
    let mut order = match wanted {
        0 => Vec::new(),
        _ if limit::are_many(len, wanted) => {
            sort(Rows::List(&limit::candidates(&columns, len, wanted, threads)))
        }
        _ => sort(Rows::Span(0..len)),
    };
    order.truncate(wanted);
    order.shrink_to_fit();
    order.into()
}

fn ranks(key: Key<'_>, threads: Threads) -> Vec<u32> {
    let len = len_of(key.chunks);
    let (order, ties) = rounds::sort(&[key.column()], &Rows::Span(0..len), Goal::Ties, threads);
    let mut ranks = vec![0; len];
    order.iter().zip(0..).for_each(|(&row, position)| ranks[row as usize] = position + 1);
    for tie in ties {
        order[tie.start as usize..tie.end as usize]
            .iter()
            .for_each(|&row| ranks[row as usize] = tie.end);
    }
    ranks
}

/// Values are ranked while a column is prepared, which other threads may be waiting for.
pub(crate) fn sequential_ranks(chunks: &[ArrayRef], options: SortOptions) -> Vec<u32> {
    ranks(Key { chunks, options }, Threads::ONE)
}

pub(crate) fn sort_to_indices(
    array: &dyn Array,
    options: Option<SortOptions>,
    limit: Option<usize>,
    threads: Threads,
) -> Result<UInt32Array, ArrowError> {
    lexsort_to_indices(&[SortColumn { values: shared(array), options }], limit, threads)
}

pub(crate) fn sort_limit(
    values: &dyn Array,
    options: Option<SortOptions>,
    limit: Option<usize>,
    threads: Threads,
) -> Result<ArrayRef, ArrowError> {
    Ok(lexsort(&[SortColumn { values: shared(values), options }], limit, threads)?.remove(0))
}

pub(crate) fn sort(
    values: &dyn Array,
    options: Option<SortOptions>,
    threads: Threads,
) -> Result<ArrayRef, ArrowError> {
    numbers::sort(&[shared(values)], options.unwrap_or_default(), threads)
        .unwrap_or_else(|| sort_limit(values, options, None, threads))
}

pub(crate) fn lexsort_to_indices(
    columns: &[SortColumn],
    limit: Option<usize>,
    threads: Threads,
) -> Result<UInt32Array, ArrowError> {
    let keys: Vec<_> =
        columns.iter().map(|column| Key::whole(&column.values, column.options)).collect();
    Ok(order(&keys, check(&keys, &numbered)?, limit, threads))
}

pub(crate) fn lexsort(
    columns: &[SortColumn],
    limit: Option<usize>,
    threads: Threads,
) -> Result<Vec<ArrayRef>, ArrowError> {
    let indices = lexsort_to_indices(columns, limit, threads)?;
    let columns: Vec<_> = columns.iter().map(|column| vec![column.values.clone()]).collect();
    gather_whole(&columns, &indices, threads, sequential_ranks)
}

pub(crate) fn rank(
    array: &dyn Array,
    options: Option<SortOptions>,
    threads: Threads,
) -> Result<Vec<u32>, ArrowError> {
    let array = shared(array);
    let key = Key::whole(&array, options);
    check(&[key], &numbered)?;
    Ok(ranks(key, threads))
}

pub(crate) fn sort_batches(
    batches: &[RecordBatch],
    by: &[(&str, SortOptions)],
    limit: Option<usize>,
    threads: Threads,
) -> Result<RecordBatch, ArrowError> {
    let first = batches
        .first()
        .ok_or_else(|| InvalidArgumentError("a sort needs at least one batch".into()))?;
    let schema = first.schema();
    if let Some(number) =
        batches.iter().position(|batch| batch.schema().fields() != schema.fields())
    {
        return Err(InvalidArgumentError(format!(
            "cannot sort: batch {number} has other columns than batch 0"
        )));
    }
    let chunks_of =
        |number| Vec::from_iter(batches.iter().map(|batch| batch.column(number).clone()));
    let columns: Vec<_> = (0..first.num_columns()).map(chunks_of).collect();
    let key = |&(name, options): &(&str, _)| {
        Ok(Key { chunks: &columns[schema.index_of(name)?], options })
    };
    let keys = by.iter().map(key).collect::<Result<Vec<_>, ArrowError>>()?;
    let len = check(&keys, &|number| format!("column `{}`", by[number].0))?;
    let indices = order(&keys, len, limit, threads);
    RecordBatch::try_new(schema, gather_whole(&columns, &indices, threads, sequential_ranks)?)
}
