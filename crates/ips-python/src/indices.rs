//! The operations that write, for each row of an array, positions in that row.

use crate::call::{run, sorter};
use crate::keys::Coder;
use crate::rows::{Plain, Rows, with_bits};
use numpy::PyUntypedArray;
use pyo3::prelude::*;
use std::num::NonZeroUsize;

/// What an argsort takes for each element at most.
const ARGSORT_BYTES: usize = 24;

/// All calls share the type of this closure, and so one copy of the sort.
fn key<B: Plain + Into<u64>>(coder: Coder) -> impl Fn(&B) -> u64 + Copy + Sync {
    move |&bits| coder.key(bits.into())
}

#[pyfunction]
pub fn argsort(
    array: &Bound<'_, PyUntypedArray>,
    out: &Bound<'_, PyUntypedArray>,
    descending: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<()> {
    let (rows, mut out) = (Rows::of(array)?, Rows::of(out)?);
    let (&Rows { len, row_len, .. }, coder, out) =
        (&rows, Coder::new(rows.kind, rows.width, descending), out.write::<usize>()?);
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        run(array.py(), (len, ARGSORT_BYTES), threads, |threads| {
            let mut sorter = sorter(threads, false);
            if len == row_len {
                return sorter.par_argsort_into_by_key(v, out, key(coder));
            }
            let order = sorter.par_argsort_segments_by_key(v, row_len, key(coder));
            for ((out, order), start) in out.chunks_mut(row_len).zip(order.chunks(row_len)).zip((0..).step_by(row_len)) {
                out.iter_mut().zip(order).for_each(|(out, index)| *out = index - start);
            }
        })
    })
}

/// Writes the start of each row's argsort, as long as a row of `out`.
#[pyfunction]
pub fn least(
    array: &Bound<'_, PyUntypedArray>,
    out: &Bound<'_, PyUntypedArray>,
    descending: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<()> {
    let (rows, mut out) = (Rows::of(array)?, Rows::of(out)?);
    let (&Rows { len, row_len, .. }, coder, k) =
        (&rows, Coder::new(rows.kind, rows.width, descending), out.row_len);
    let (out, bytes) = (
        out.write::<usize>()?,
        ((ARGSORT_BYTES + 8) * k.saturating_mul(32).min(row_len)).div_ceil(len.max(1)),
    );
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        run(array.py(), (len, bytes), threads, |threads| {
            let mut sorter = sorter(threads, false);
            for (row, out) in v.chunks(row_len).zip(out.chunks_mut(k)) {
                out.copy_from_slice(&sorter.par_partial_argsort_by_key(row, k, key(coder)));
            }
        })
    })
}

#[pyfunction]
pub fn argselect(
    array: &Bound<'_, PyUntypedArray>,
    out: &Bound<'_, PyUntypedArray>,
    ranks: Vec<usize>,
    descending: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<()> {
    type Entry = (u64, usize);
    let (rows, mut out) = (Rows::of(array)?, Rows::of(out)?);
    let (&Rows { len, row_len, .. }, coder, out) =
        (&rows, Coder::new(rows.kind, rows.width, descending), out.write::<usize>()?);
    let select = |sorter: &mut ips2ra::Sorter, entries: &mut [Entry]| {
        sorter.par_select_many_unstable_by_key(entries, &ranks, |entry| entry.0)
    };
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        run(array.py(), (len, ARGSORT_BYTES), threads, |threads| {
            let (mut sorter, mut entries) = (sorter(threads, false), Vec::with_capacity(row_len));
            for (row, out) in v.chunks(row_len).zip(out.chunks_mut(row_len)) {
                entries.extend(row.iter().map(key(coder)).zip(0..row_len));
                select(&mut sorter, &mut entries);
                out.iter_mut().zip(entries.drain(..)).for_each(|(out, entry)| *out = entry.1);
            }
        })
    })
}
