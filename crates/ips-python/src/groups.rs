//! What follows from the groups of equal elements: the distinct values, and ranks.

use crate::call::{Blocks, Threads, run, sorter};
use crate::indices::ARGSORT_BYTES;
use crate::keys::{Coder, key_of};
use crate::rows::{Array, Input, Output, with_bits};
use ips2ra::{Config, Groups};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The argsort with its result, the boundaries, and three more results for each group.
const GROUPS_BYTES: usize = ARGSORT_BYTES + 4 * size_of::<usize>();

/// The threads share the order in pieces of this length.
const PIECE_LEN: usize = 1 << 14;

/// Gives each element in `out` the `value` of its group's number, that group's ranks, and its own rank.
fn scatter(
    config: &Config,
    groups: &Groups,
    out: &[AtomicU64],
    value: impl Fn(usize, Range<usize>, usize) -> u64 + Sync,
) {
    let boundaries = groups.boundaries();
    config.for_each(groups.order().chunks(PIECE_LEN).enumerate(), |(piece, indices)| {
        let first = piece * PIECE_LEN;
        let mut group = boundaries.partition_point(|&start| start <= first) - 1;
        for (&index, rank) in indices.iter().zip(first..) {
            group += usize::from(rank == boundaries[group + 1]);
            out[index].store(value(group, boundaries[group]..boundaries[group + 1], rank), Relaxed);
        }
    });
}

/// The `value` of each of `groups`, given its ranks.
fn of_each<X: Copy + Default + Send>(
    config: &Config,
    groups: &Groups,
    value: impl Fn(Range<usize>) -> X + Sync,
) -> Vec<X> {
    let mut values = vec![X::default(); groups.len()];
    config.for_each(values.chunks_mut(PIECE_LEN).enumerate(), |(piece, values)| {
        let ends = groups.boundaries()[piece * PIECE_LEN..].windows(2);
        values.iter_mut().zip(ends).for_each(|(place, ends)| *place = value(ends[0]..ends[1]));
    });
    values
}

type Numbers<'py> = Bound<'py, PyArray1<isize>>;

/// The bits of each distinct element, its first index if that is wanted, and its count. It writes the number of each
/// element's group to `inverse`.
#[pyfunction]
pub fn unique<'py>(
    array: &Array<'py>,
    wants_firsts: bool,
    inverse: Option<Array<'py>>,
    threads: Threads,
) -> PyResult<(Bound<'py, PyAny>, Option<Numbers<'py>>, Numbers<'py>)> {
    let py = array.py();
    let rows = Input::of(array)?;
    let mut inverse = inverse.as_ref().map(Output::of).transpose()?;
    let inverse = inverse.as_mut().map(Output::write_shared).transpose()?;
    let coder = Coder::new(rows.kind, rows.width, false);
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        let (values, firsts, counts) = run(py, v.len(), v.len() * GROUPS_BYTES, threads, |config| {
            let groups = sorter(config, false).par_groups_by_key(v, key_of(coder));
            if let Some(inverse) = inverse {
                scatter(config, &groups, inverse, |group, _, _| group as u64);
            }
            let first = |ranks: Range<usize>| groups.order()[ranks.start];
            (
                of_each(config, &groups, |ranks| v[first(ranks)]),
                wants_firsts.then(|| of_each(config, &groups, |ranks| first(ranks) as isize)),
                of_each(config, &groups, |ranks| ranks.len() as isize),
            )
        })?;
        let firsts = firsts.map(|firsts| firsts.into_pyarray(py));
        Ok((values.into_pyarray(py).into_any(), firsts, counts.into_pyarray(py)))
    })
}

/// The rank that equal elements get.
#[derive(Clone, Copy)]
enum Method {
    Average,
    Min,
    Max,
    Dense,
    Ordinal,
}

impl Method {
    fn named(name: &str) -> PyResult<Self> {
        Ok(match name {
            "average" => Self::Average,
            "min" => Self::Min,
            "max" => Self::Max,
            "dense" => Self::Dense,
            "ordinal" => Self::Ordinal,
            _ => return Err(PyValueError::new_err(format!("unknown method \"{name}\""))),
        })
    }

    fn write(self, config: &Config, groups: &Groups, out: &[AtomicU64]) {
        scatter(config, groups, out, |group, ranks, rank| {
            let doubled = match self {
                Self::Average => ranks.start + 1 + ranks.end,
                Self::Min => 2 * (ranks.start + 1),
                Self::Max => 2 * ranks.end,
                Self::Dense => 2 * (group + 1),
                Self::Ordinal => 2 * (rank + 1),
            };
            (doubled as f64 / 2.0).to_bits()
        });
    }
}

/// Writes the rank of each element in its row to the doubles in `out`, counted from 1.
#[pyfunction]
pub fn rank(array: &Array<'_>, out: &Array<'_>, method: &str, threads: Threads) -> PyResult<()> {
    let method = Method::named(method)?;
    let rows = Input::of(array)?;
    let mut out = Output::of(out)?;
    let out = out.write_shared()?;
    let Input { len, row_len, .. } = rows;
    let coder = Coder::new(rows.kind, rows.width, false);
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        run(array.py(), len, len * GROUPS_BYTES, threads, |config| {
            let blocks = Blocks::new(config, len, row_len);
            let block_len = blocks.rows * row_len;
            blocks.for_each(v.chunks(block_len).zip(out.chunks(block_len)), |config, (v, out)| {
                let mut sorter = sorter(config, false);
                for (row, out) in v.chunks(row_len).zip(out.chunks(row_len)) {
                    method.write(config, &sorter.par_groups_by_key(row, key_of(coder)), out);
                }
            });
        })
    })
}
