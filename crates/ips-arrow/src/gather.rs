//! Copying rows into their sorted order, on all threads.

use crate::join::{self, Dictionaries, Rank};
use crate::threads::Threads;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, UInt32Array};
use arrow_schema::{ArrowError, DataType};
use arrow_select::interleave::interleave;
use arrow_select::take::take;
use std::sync::Arc;

/// A column, ready for rows to be taken from it.
enum Source<'a> {
    Whole(ArrayRef),
    /// Its dictionaries have become one with wide keys, which are narrowed to this type again.
    Unified(ArrayRef, &'a DataType),
    /// It is too large for one array, or few of its rows are wanted. Each chunk ends at one of these rows.
    Chunks(&'a [ArrayRef], Vec<usize>),
}

/// Whether the strings and lists in `chunks` surely fit the 32-bit offsets of one array.
fn fit_one_array(chunks: &[ArrayRef]) -> bool {
    let has_offsets = !chunks[0].data_type().is_primitive();
    !has_offsets || bytes_of(chunks) <= i32::MAX as usize
}

pub(crate) fn bytes_of(chunks: &[ArrayRef]) -> usize {
    let bytes = |chunk: &ArrayRef| {
        chunk.to_data().get_slice_memory_size().unwrap_or(chunk.get_buffer_memory_size())
    };
    chunks.iter().map(bytes).sum()
}

impl<'a> Source<'a> {
    fn new(chunks: &'a [ArrayRef], wanted: usize, rank: Rank) -> Result<Self, ArrowError> {
        /// With a smaller share of the rows, finding the chunk of each costs less than joining the chunks.
        const JOINED_SHARE: usize = 8;
        if let [whole] = chunks {
            return Ok(Self::Whole(whole.clone()));
        }
        if let DataType::Dictionary(key_type, _) = chunks[0].data_type() {
            let keys: Vec<_> = chunks
                .iter()
                .map(|chunk| chunk.as_any_dictionary().keys().slice(0, chunk.len()))
                .collect();
            let unified = Dictionaries::of(chunks).unify(join::logical_nulls(&keys), rank)?;
            return Ok(Self::Unified(Arc::new(unified), key_type));
        }
        if wanted >= join::len_of(chunks) / JOINED_SHARE && fit_one_array(chunks) {
            return join::concat(chunks).map(Self::Whole);
        }
        let ends = chunks.iter().scan(0, |end, chunk| {
            *end += chunk.len();
            Some(*end)
        });
        Ok(Self::Chunks(chunks, ends.collect()))
    }

    /// The `rows`, in as few arrays as can hold them.
    fn take(&self, rows: &UInt32Array) -> Result<Vec<ArrayRef>, ArrowError> {
        let taken = match self {
            Self::Whole(array) => take(array, rows, None),
            Self::Unified(array, key_type) => {
                join::narrow(take(array, rows, None)?.as_dictionary(), key_type)
            }
            Self::Chunks(chunks, ends) => {
                let locate = |&row: &u32| {
                    let chunk = ends.partition_point(|&end| end <= row as usize);
                    (chunk, row as usize + chunks[chunk].len() - ends[chunk])
                };
                let arrays: Vec<_> = chunks.iter().map(|chunk| &**chunk).collect();
                interleave(&arrays, &Vec::from_iter(rows.values().iter().map(locate)))
            }
        };
        match taken {
            Err(ArrowError::OffsetOverflowError(_) | ArrowError::DictionaryKeyOverflowError)
                if rows.len() > 1 =>
            {
                let half = rows.len() / 2;
                Ok([
                    self.take(&rows.slice(0, half))?,
                    self.take(&rows.slice(half, rows.len() - half))?,
                ]
                .concat())
            }
            taken => taken.map(|array| vec![array]),
        }
    }
}

/// The `rows` of each of `columns`, in chunks. Each thread takes a stripe of the rows, if there are that many `stripes`.
pub(crate) fn gather(
    columns: &[Vec<ArrayRef>],
    rows: &UInt32Array,
    stripes: Threads,
    threads: Threads,
    rank: Rank,
) -> Result<Vec<Vec<ArrayRef>>, ArrowError> {
    let sources = threads.map(columns, |chunks| Source::new(chunks, rows.len(), rank));
    let sources = sources.into_iter().collect::<Result<Vec<_>, _>>()?;
    let stripe_len = stripes.stripe_len(rows.len());
    // Even without rows, each column has a chunk.
    let starts = (0..rows.len().max(1)).step_by(stripe_len);
    let stripes: Vec<_> =
        starts.map(|start| rows.slice(start, stripe_len.min(rows.len() - start))).collect();
    let tasks =
        sources.iter().flat_map(|source| stripes.iter().map(move |stripe| (source, stripe)));
    let taken = threads.map(tasks, |(source, stripe)| source.take(stripe));
    let taken = taken.into_iter().collect::<Result<Vec<_>, _>>()?;
    Ok(taken.chunks(stripes.len()).map(<[_]>::concat).collect())
}

/// The `rows` of each of `columns`, as one array.
pub(crate) fn gather_whole(
    columns: &[Vec<ArrayRef>],
    rows: &UInt32Array,
    threads: Threads,
    rank: Rank,
) -> Result<Vec<ArrayRef>, ArrowError> {
    let threads = threads.for_rows(rows.len());
    // Stripes must be joined afterwards, which pays only if the columns cannot keep the threads busy.
    let are_flat = columns.iter().all(|chunks| {
        !chunks[0].data_type().is_nested() && chunks[0].as_any_dictionary_opt().is_none()
    });
    let stripes = if are_flat && columns.len() < threads.count() { threads } else { Threads::ONE };
    let join = |chunks: Vec<ArrayRef>| match &chunks[..] {
        [whole] => Ok(whole.clone()),
        _ if are_flat && fit_one_array(&chunks) => join::concat(&chunks),
        _ => Err(ArrowError::ComputeError(format!(
            "the sorted values of type {} do not fit one array; `chunked::take` gives several",
            chunks[0].data_type()
        ))),
    };
    threads.map(gather(columns, rows, stripes, threads, rank)?, join).into_iter().collect()
}
