//! The operations that reorder the rows of an array in place.

use crate::call::{Blocks, Threads, run, select_ranks, sorter};
use crate::rows::{Array, Input, Kind, Output, Plain};
use crate::vectors::find;
use ips2ra::{Config, NanLast, RadixKey, Sorter, nan_last};
use pyo3::prelude::*;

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
pub fn sort(array: &Array<'_>, stable: bool, descending: bool, threads: Threads) -> PyResult<()> {
    let py = array.py();
    let mut rows = Output::of(array)?;
    let Output { len, row_len, width, .. } = rows;
    let sorter = |config: &Config| sorter(config, descending);
    match (rows.kind, width) {
        (_, 0) => Ok(()),
        (Kind::Bytes, _) => {
            let bytes = rows.write::<u8>()?;
            run(py, len, 0, threads, |config| {
                let blocks = Blocks::new(config, len, row_len);
                blocks.for_each(
                    bytes.chunks_mut(blocks.rows * row_len * width),
                    |config, block| {
                        let mut sorter = sorter(config);
                        for row in block.chunks_mut(row_len * width) {
                            sorter
                                .par_sort_records(row, width, ..)
                                .expect("a row is whole records");
                        }
                    },
                );
            })
        }
        // Only floats can be equal and yet differ.
        (Kind::Float, 4) if stable => {
            let v = rows.write::<f32>()?;
            run(py, len, len * width, threads, |config| {
                sort_floats_stably(sorter(config), v, row_len)
            })
        }
        (Kind::Float, _) if stable => {
            let v = rows.write::<f64>()?;
            run(py, len, len * width, threads, |config| {
                sort_floats_stably(sorter(config), v, row_len)
            })
        }
        _ => with_numbers!(rows, |v, is_last| run(py, len, 0, threads, |config| {
            sort_rows(sorter(config), v, row_len);
            move_to_end(v, row_len, is_last);
        })),
    }
}

/// Copies `source` to `v`, and does `work` on whole rows of that. The threads share the copying, which takes as long as
/// sorting short rows, and work on those while they are still in their cache.
fn copy_and<T: Plain>(
    config: &Config,
    source: &[T],
    v: &mut [T],
    row_len: usize,
    work: impl Fn(&Config, &mut [T]) + Sync,
) {
    /// Two threads that write to one huge page would wait for each other while it is cleared.
    const HUGE_PAGE_BYTES: usize = 2 << 20;
    let blocks = Blocks::new(config, v.len(), row_len);
    let block_len = blocks.rows * row_len;
    let page_len = HUGE_PAGE_BYTES / size_of::<T>();
    let piece_len = block_len * (page_len.min(v.len() / 8) / block_len).max(1);
    blocks.for_each(
        v.chunks_mut(piece_len).zip(source.chunks(piece_len)),
        |config, (v, source)| {
            for (v, source) in v.chunks_mut(block_len).zip(source.chunks(block_len)) {
                config.for_each(
                    v.chunks_mut(page_len).zip(source.chunks(page_len)),
                    |(v, source)| v.copy_from_slice(source),
                );
                work(config, v);
            }
        },
    );
}

/// Writes the sorted rows of `source` to `out`.
#[pyfunction]
pub fn sort_into(
    source: &Array<'_>,
    out: &Array<'_>,
    descending: bool,
    threads: Threads,
) -> PyResult<()> {
    let source = Input::of(source)?;
    let mut rows = Output::of(out)?;
    let Input { len, row_len, .. } = source;
    with_numbers!(rows, |v, is_last| {
        let source = source.read()?;
        run(out.py(), len, 0, threads, |config| {
            copy_and(config, source, v, row_len, |config, v| {
                sort_rows(sorter(config, descending), v, row_len);
                move_to_end(v, row_len, is_last);
            });
        })
    })
}

/// Swaps the elements that go last to the end of `row`, and returns the others.
fn set_aside<T>(row: &mut [T], is_last: impl Fn(&T) -> bool + Copy) -> &mut [T] {
    let mut searched = 0;
    let mut end = row.len();
    while let Some(offset) = find(&row[searched..end], is_last) {
        searched += offset;
        end -= 1;
        row.swap(searched, end);
    }
    &mut row[..end]
}

/// Writes the rows of `source` to `out`, with each of `ranks` in its place. Those must ascend.
#[pyfunction]
pub fn select(
    source: &Array<'_>,
    out: &Array<'_>,
    ranks: Vec<usize>,
    descending: bool,
    threads: Threads,
) -> PyResult<()> {
    let source = Input::of(source)?;
    let mut rows = Output::of(out)?;
    let Input { len, row_len, .. } = source;
    with_numbers!(rows, |v, is_last| {
        let source = source.read()?;
        run(out.py(), len, size_of_val(&ranks[..]), threads, |config| {
            copy_and(config, source, v, row_len, |config, block| {
                let mut sorter = sorter(config, descending);
                for row in block.chunks_mut(row_len) {
                    let row = set_aside(row, is_last);
                    let ranks = &ranks[..ranks.partition_point(|&rank| rank < row.len())];
                    select_ranks(&mut sorter, row, ranks);
                }
            });
        })
    })
}
