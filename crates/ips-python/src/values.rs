//! The operations that reorder the rows of an array in place.

use crate::call::{run, share, sorter};
use crate::rows::{Kind, Plain, Rows};
use ips2ra::{NanLast, RadixKey, Sorter, nan_last};
use numpy::PyUntypedArray;
use pyo3::prelude::*;
use std::num::NonZeroUsize;

/// Evaluates `$body` with `$v` as the numbers of `$rows`, and `$is_last` as the test for NaN and NaT.
macro_rules! with_numbers {
    ($rows:ident, |$v:ident, $is_last:ident| $body:expr) => {
        with_numbers!($rows, $v, $is_last, $body; (Kind::Unsigned, 1) u8, (Kind::Unsigned, 2) u16, (Kind::Unsigned, 4) u32, (Kind::Unsigned, _) u64,
            (Kind::Float, 4) f32, (Kind::Float, _) f64, (_, 1) i8, (_, 2) i16, (_, 4) i32, _ i64)
    };
    ($rows:ident, $v:ident, $is_last:ident, $body:expr; $($case:tt $type:ty),*) => {{
        let is_time = $rows.kind == Kind::Time;
        match ($rows.kind, $rows.width) {
            $($case => {
                let $is_last = move |x: &$type| x.partial_cmp(x).is_none() || is_time && *x == <$type>::MIN;
                let $v = $rows.write::<$type>()?;
                $body
            })*
        }
    }};
}

/// A sort leaves NaN and NaT at either end of a row.
fn move_to_end<T>(v: &mut [T], row_len: usize, is_last: impl Fn(&T) -> bool) {
    for row in v.chunks_mut(row_len).filter(|row| is_last(&row[0])) {
        row.rotate_left(row.iter().take_while(|&item| is_last(item)).count());
    }
}

fn sort_rows<T: RadixKey + Send + Sync>(mut sorter: Sorter, v: &mut [T], row_len: usize) {
    if v.len() == row_len { sorter.par_sort(v) } else { sorter.par_sort_segments(v, row_len) }
}

fn sort_floats_stably<F: Plain + PartialOrd>(sorter: Sorter, v: &mut [F], row_len: usize)
where
    NanLast<F>: RadixKey,
{
    sort_rows(sorter, nan_last(v), row_len);
    move_to_end(v, row_len, |x| x.partial_cmp(x).is_none());
}

#[pyfunction]
pub fn sort(
    array: &Bound<'_, PyUntypedArray>,
    stable: bool,
    descending: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<()> {
    let (py, mut rows) = (array.py(), Rows::of(array)?);
    let (&Rows { len, row_len, width, .. }, sorter) =
        (&rows, |threads| sorter(threads, descending));
    match (rows.kind, width) {
        (_, 0) => Ok(()),
        (Kind::Bytes, _) => {
            let bytes = rows.write::<u8>()?;
            run(py, (len, 0), threads, |threads| {
                let mut sorter = sorter(threads);
                bytes.chunks_mut(row_len * width).for_each(|row| {
                    sorter.par_sort_records(row, width, ..).expect("a row is whole records")
                });
            })
        }
        // Only floats can be equal and yet differ.
        (Kind::Float, 4) if stable => {
            let v = rows.write::<f32>()?;
            run(py, (len, width), threads, |threads| {
                sort_floats_stably(sorter(threads), v, row_len)
            })
        }
        (Kind::Float, _) if stable => {
            let v = rows.write::<f64>()?;
            run(py, (len, width), threads, |threads| {
                sort_floats_stably(sorter(threads), v, row_len)
            })
        }
        _ => with_numbers!(rows, |v, is_last| run(py, (len, 0), threads, |threads| {
            sort_rows(sorter(threads), v, row_len);
            move_to_end(v, row_len, is_last);
        })),
    }
}

/// Writes the sorted rows of `source` to `out`. The threads share the copying, which takes as long as sorting short rows.
#[pyfunction]
pub fn sort_into(
    source: &Bound<'_, PyUntypedArray>,
    out: &Bound<'_, PyUntypedArray>,
    descending: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<()> {
    /// A thread takes a huge page at a time, and sorts short rows while they are still in its cache.
    const PIECE_BYTES: usize = 2 << 20;
    const BATCH_LEN: usize = 1 << 13;
    let (py, source, mut rows) = (out.py(), Rows::of(source)?, Rows::of(out)?);
    let (&Rows { len, row_len, .. }, piece_len) = (&source, PIECE_BYTES / rows.width);
    with_numbers!(rows, |v, is_last| {
        let source = source.read()?;
        let sort = |threads, v: &mut [_]| {
            sort_rows(sorter(threads, descending), v, row_len);
            move_to_end(v, row_len, is_last);
        };
        run(py, (len, 0), threads, |threads| {
            if row_len > BATCH_LEN {
                share(
                    threads,
                    v.chunks_mut(piece_len).zip(source.chunks(piece_len)),
                    |(v, source)| v.copy_from_slice(source),
                );
                return sort(threads, v);
            }
            let [piece_len, batch_len] = [piece_len, BATCH_LEN].map(|len| len / row_len * row_len);
            share(threads, v.chunks_mut(piece_len).zip(source.chunks(piece_len)), |(v, source)| {
                for (v, source) in v.chunks_mut(batch_len).zip(source.chunks(batch_len)) {
                    v.copy_from_slice(source);
                    sort(NonZeroUsize::MIN, v);
                }
            });
        })
    })
}

/// Swaps the elements that go last to the end of `row`, and returns the others.
fn set_aside<T>(row: &mut [T], is_last: impl Fn(&T) -> bool) -> &mut [T] {
    /// So many are tested without a branch.
    const GROUP: usize = 64;
    let mut end = row.len();
    for start in (0..row.len()).step_by(GROUP).rev() {
        let group = start..end.min(start + GROUP);
        if row[group.clone()].iter().fold(false, |any, item| any | is_last(item)) {
            for position in group.rev() {
                if is_last(&row[position]) {
                    end -= 1;
                    row.swap(position, end);
                }
            }
        }
    }
    &mut row[..end]
}

/// `ranks` must ascend.
#[pyfunction]
pub fn select(
    array: &Bound<'_, PyUntypedArray>,
    ranks: Vec<usize>,
    descending: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<()> {
    let mut rows = Rows::of(array)?;
    let Rows { len, row_len, .. } = rows;
    with_numbers!(rows, |v, is_last| run(
        array.py(),
        (len, (8 * ranks.len()).div_ceil(len.max(1))),
        threads,
        |threads| {
            let mut sorter = sorter(threads, descending);
            for row in v.chunks_mut(row_len) {
                let row = set_aside(row, is_last);
                sorter.par_select_many_unstable(
                    row,
                    &ranks[..ranks.partition_point(|&rank| rank < row.len())],
                );
            }
        }
    ))
}
