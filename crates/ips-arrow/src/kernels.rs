//! The operations, on any number of threads.

use crate::column::Column;
use crate::rounds::{self, Goal};
use crate::rows::Rows;
use crate::threads::Threads;
use crate::{limit, types};
use arrow_array::{Array, ArrayRef, RecordBatch, UInt32Array, make_array};
use arrow_buffer::{ArrowNativeType, BooleanBufferBuilder, NullBuffer};
use arrow_ord::sort::SortColumn;
use arrow_schema::ArrowError::{self, ComputeError, InvalidArgumentError};
use arrow_schema::{DataType, SortOptions};
use arrow_select::{concat::concat, interleave::interleave_record_batch, take};

type Key<'a> = (&'a dyn Array, Option<SortOptions>);

fn column((array, options): Key<'_>) -> Column {
    Column::new(array, options.unwrap_or_default(), |array, options| {
        ranks((array, Some(options)), Threads::ONE)
    })
}

/// The number of rows, if `keys` can be sorted. `name` tells the user which column is meant.
fn check(keys: &[Key<'_>], name: &dyn Fn(usize) -> String) -> Result<usize, ArrowError> {
    let len = keys
        .first()
        .ok_or_else(|| InvalidArgumentError("a sort needs at least one column".into()))?
        .0
        .len();
    for (number, (array, _)) in keys.iter().enumerate() {
        let fault = if array.len() != len {
            format!("has {} rows, but {} has {len}", array.len(), name(0))
        } else if u32::try_from(len).is_err() {
            format!("has {len} rows, which is more than 32-bit indices can name")
        } else if !types::is_ordered(*array) {
            format!("has the type {}, for which there is no order", array.data_type())
        } else {
            continue;
        };
        return Err(ComputeError(format!("cannot sort: {} {fault}", name(number))));
    }
    Ok(len)
}

fn numbered(number: usize) -> String {
    format!("column {number}")
}

fn order(keys: &[Key<'_>], len: usize, limit: Option<usize>, threads: Threads) -> UInt32Array {
    let (columns, wanted): (Vec<_>, _) =
        (keys.iter().copied().map(column).collect(), limit.unwrap_or(len).min(len));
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
    let len = key.0.len();
    let (order, ties) = rounds::sort(&[column(key)], &Rows::Span(0..len), Goal::Ties, threads);
    let mut ranks = vec![0; len];
    order.iter().zip(0..).for_each(|(&row, position)| ranks[row as usize] = position + 1);
    for tie in ties {
        order[tie.start as usize..tie.end as usize]
            .iter()
            .for_each(|&row| ranks[row as usize] = tie.end);
    }
    ranks
}

/// Numbers are sorted themselves, which saves the indices.
fn sort_numbers<T: ArrowNativeType + ips2ra::RadixKey>(
    array: &dyn Array,
    options: SortOptions,
    threads: Threads,
) -> Result<ArrayRef, ArrowError> {
    let (values, len, nulls) = (types::values::<T>(array), array.len(), array.null_count());
    let leading = if options.nulls_first { nulls } else { 0 };
    let mut sorted = Vec::with_capacity(len);
    sorted.resize(leading, T::default());
    match array.nulls() {
        Some(nulls) => nulls
            .valid_slices()
            .for_each(|(start, end)| sorted.extend_from_slice(&values[start..end])),
        None => sorted.extend_from_slice(&values),
    }
    let sorter = threads.sorter();
    if options.descending { sorter.descending() } else { sorter }
        .par_sort_unstable(&mut sorted[leading..]);
    sorted.resize(len, T::default());
    let validity = (nulls > 0).then(|| {
        let mut bits = BooleanBufferBuilder::new(len);
        [(leading, false), (len - nulls, true), (nulls - leading, false)]
            .into_iter()
            .for_each(|(count, bit)| bits.append_n(count, bit));
        NullBuffer::new(bits.finish())
    });
    Ok(make_array(
        array
            .to_data()
            .into_builder()
            .offset(0)
            .buffers(vec![sorted.into()])
            .nulls(validity)
            .build()?,
    ))
}

pub(crate) fn sort_to_indices(
    array: &dyn Array,
    options: Option<SortOptions>,
    limit: Option<usize>,
    threads: Threads,
) -> Result<UInt32Array, ArrowError> {
    let keys = [(array, options)];
    Ok(order(&keys, check(&keys, &numbered)?, limit, threads))
}

pub(crate) fn sort_limit(
    values: &dyn Array,
    options: Option<SortOptions>,
    limit: Option<usize>,
    threads: Threads,
) -> Result<ArrayRef, ArrowError> {
    take::take(values, &sort_to_indices(values, options, limit, threads)?, None)
}

pub(crate) fn sort(
    values: &dyn Array,
    options: Option<SortOptions>,
    threads: Threads,
) -> Result<ArrayRef, ArrowError> {
    let sort = match types::stored_type(values.data_type()) {
        DataType::Int32 => sort_numbers::<i32>,
        DataType::Int64 => sort_numbers::<i64>,
        DataType::UInt32 => sort_numbers::<u32>,
        DataType::UInt64 => sort_numbers::<u64>,
        DataType::Float32 => sort_numbers::<f32>,
        DataType::Float64 => sort_numbers::<f64>,
        _ => return sort_limit(values, options, None, threads),
    };
    sort(values, options.unwrap_or_default(), threads)
}

pub(crate) fn lexsort_to_indices(
    columns: &[SortColumn],
    limit: Option<usize>,
    threads: Threads,
) -> Result<UInt32Array, ArrowError> {
    let keys: Vec<Key<'_>> =
        columns.iter().map(|column| (&*column.values, column.options)).collect();
    Ok(order(&keys, check(&keys, &numbered)?, limit, threads))
}

pub(crate) fn lexsort(
    columns: &[SortColumn],
    limit: Option<usize>,
    threads: Threads,
) -> Result<Vec<ArrayRef>, ArrowError> {
    let indices = lexsort_to_indices(columns, limit, threads)?;
    take_all(columns.iter().map(|column| &column.values), &indices, threads)
}

fn take_all<'a>(
    arrays: impl Iterator<Item = &'a ArrayRef> + Send,
    indices: &UInt32Array,
    threads: Threads,
) -> Result<Vec<ArrayRef>, ArrowError> {
    threads
        .for_rows(indices.len())
        .map(arrays, |(): &mut (), array| take::take(array, indices, None))
        .into_iter()
        .collect()
}

pub(crate) fn rank(
    array: &dyn Array,
    options: Option<SortOptions>,
    threads: Threads,
) -> Result<Vec<u32>, ArrowError> {
    check(&[(array, options)], &numbered)?;
    Ok(ranks((array, options), threads))
}

pub(crate) fn sort_batches(
    batches: &[RecordBatch],
    by: &[(&str, SortOptions)],
    limit: Option<usize>,
    threads: Threads,
) -> Result<RecordBatch, ArrowError> {
    let schema = batches
        .first()
        .ok_or_else(|| InvalidArgumentError("a sort needs at least one batch".into()))?
        .schema();
    if let Some(number) =
        batches.iter().position(|batch| batch.schema().fields() != schema.fields())
    {
        return Err(InvalidArgumentError(format!(
            "cannot sort: batch {number} has other columns than batch 0"
        )));
    }
    let joined = |&(name, _): &(&str, _)| {
        let number = schema.index_of(name)?;
        concat(&batches.iter().map(|batch| &**batch.column(number)).collect::<Vec<_>>())
    };
    let arrays = by.iter().map(joined).collect::<Result<Vec<_>, _>>()?;
    let keys: Vec<Key<'_>> =
        arrays.iter().zip(by).map(|(array, key)| (&**array, Some(key.1))).collect();
    let indices =
        order(&keys, check(&keys, &|number| format!("column `{}`", by[number].0))?, limit, threads);
    drop(arrays);
    if let [batch] = batches {
        return RecordBatch::try_new(schema, take_all(batch.columns().iter(), &indices, threads)?);
    }
    let starts: Vec<_> = batches
        .iter()
        .scan(0, |end, batch| Some(std::mem::replace(end, *end + batch.num_rows())))
        .collect();
    let locate = |&row: &u32| {
        let batch = starts.partition_point(|&start| start <= row as usize) - 1;
        (batch, row as usize - starts[batch])
    };
    interleave_record_batch(
        &batches.iter().collect::<Vec<_>>(),
        &indices.values().iter().map(locate).collect::<Vec<_>>(),
    )
}
