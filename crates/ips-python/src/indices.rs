//! The operations that write, for each row of an array, positions in that row.

use crate::call::{Blocks, Threads, run, sorter};
use crate::candidates::{self, Candidates};
use crate::keys::{Coder, key_of};
use crate::packed::Packed;
use crate::rows::{Array, Input, Output, Plain, with_bits};
use crate::side_by_side;
use ips2ra::Config;
use pyo3::prelude::*;

/// What an argsort takes for each element at most.
pub const ARGSORT_BYTES: usize = 24;

#[pyfunction]
pub fn argsort(
    array: &Array<'_>,
    out: &Array<'_>,
    descending: bool,
    threads: Threads,
) -> PyResult<()> {
    let rows = Input::of(array)?;
    let mut out = Output::of(out)?;
    let out = out.write::<usize>()?;
    let Input { len, row_len, .. } = rows;
    let coder = Coder::new(rows.kind, rows.width, descending);
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        run(array.py(), len, len * ARGSORT_BYTES, threads, |config| {
            let blocks = Blocks::new(config, len, row_len);
            let block_len = blocks.rows * row_len;
            blocks.for_each(v.chunks(block_len).zip(out.chunks_mut(block_len)), |config, (v, out)| {
                let mut sorter = sorter(config, false);
                for (row, out) in v.chunks(row_len).zip(out.chunks_mut(row_len)) {
                    sorter.par_argsort_into_by_key(row, out, key_of(coder));
                }
            });
        })
    })
}

/// Up to this length, a network sorts a row faster than a selection can start.
const SORTED_LEN: usize = 64;

/// Whether the first `k` of a row are so few that a scan for better ones beats a selection among all.
fn is_scanned(k: usize, row_len: usize) -> bool {
    /// The scan starts with an argsort of a few hundred elements.
    const MIN_ROW_LEN: usize = 4096;
    const MIN_SHARE: usize = 128;
    row_len >= MIN_ROW_LEN && row_len / MIN_SHARE >= k
}

/// The start of each row's stable argsort, with its values.
struct Least<'a, B> {
    k: usize,
    /// Whether they must be in order.
    are_sorted: bool,
    indices: &'a mut [usize],
    values: &'a mut [B],
}

impl<B: Plain + Into<u64>> Least<'_, B> {
    fn find(mut self, config: &Config, v: &[B], row_len: usize, coder: Coder) {
        let k = self.k;
        if side_by_side::pays(k, row_len, v.len() / row_len) {
            side_by_side::find(v, row_len, k, key_of(coder), self.indices);
        } else {
            self.find_row_by_row(config, v, row_len, coder);
        }
        let results = self.indices.chunks(k).zip(self.values.chunks_mut(k));
        for (row, (indices, values)) in v.chunks(row_len).zip(results) {
            values.iter_mut().zip(indices).for_each(|(value, &index)| *value = row[index]);
        }
    }

    fn find_row_by_row(&mut self, config: &Config, v: &[B], row_len: usize, coder: Coder) {
        let k = self.k;
        let mut sorter = sorter(config, false);
        let mut entries = Vec::new();
        let mut candidates = Candidates::new();
        for (row, indices) in v.chunks(row_len).zip(self.indices.chunks_mut(k)) {
            let mut select_among = |row: &[B], indices: &mut [usize]| {
                entries.resize(row.len(), 0);
                let whole_key = |index: usize| coder.key(row[index].into());
                let mut packed = Packed::new(config, row, key_of(coder), &whole_key, &mut entries);
                if row.len() <= SORTED_LEN {
                    packed.sort_front(&mut sorter, row.len());
                } else {
                    packed.select(&mut sorter, &[k - 1]);
                    packed.sort_front(&mut sorter, if self.are_sorted { k } else { 0 });
                }
                packed.unpack(config, k);
                indices
                    .iter_mut()
                    .zip(&entries)
                    .for_each(|(index, &entry)| *index = entry as usize);
            };
            if candidates::pays(k, row_len) {
                candidates.find(row, k, key_of(coder));
                select_among(&candidates.values, indices);
                indices.iter_mut().for_each(|index| *index = candidates.indices[*index]);
            } else if is_scanned(k, row_len) {
                indices.copy_from_slice(&sorter.par_partial_argsort_by_key(row, k, key_of(coder)));
            } else {
                select_among(row, indices);
            }
        }
    }
}

/// Writes the start of each row's argsort to `indices`, whose rows are not empty, and those elements to `values`.
#[pyfunction]
pub fn least(
    array: &Array<'_>,
    indices: &Array<'_>,
    values: &Array<'_>,
    sorted: bool,
    descending: bool,
    threads: Threads,
) -> PyResult<()> {
    let rows = Input::of(array)?;
    let mut indices = Output::of(indices)?;
    let mut values = Output::of(values)?;
    let Input { len, row_len, .. } = rows;
    let k = indices.row_len;
    let indices = indices.write::<usize>()?;
    let coder = Coder::new(rows.kind, rows.width, descending);
    let bytes = if is_scanned(k, row_len) { len / 2 } else { len * size_of::<u64>() };
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        let values = values.write::<Bits>()?;
        run(array.py(), len, bytes, threads, |config| {
            let blocks = Blocks::new(config, len, row_len);
            let results = indices.chunks_mut(blocks.rows * k).zip(values.chunks_mut(blocks.rows * k));
            blocks.for_each(v.chunks(blocks.rows * row_len).zip(results), |config, (v, (indices, values))| {
                Least { k, are_sorted: sorted, indices, values }.find(config, v, row_len, coder);
            });
        })
    })
}

/// Writes indices of 64 bits that put each of the ascending `ranks` in its place.
#[pyfunction]
pub fn argselect(
    array: &Array<'_>,
    out: &Array<'_>,
    ranks: Vec<usize>,
    descending: bool,
    threads: Threads,
) -> PyResult<()> {
    let rows = Input::of(array)?;
    let mut out = Output::of(out)?;
    let out = out.write::<u64>()?;
    let Input { len, row_len, .. } = rows;
    let coder = Coder::new(rows.kind, rows.width, descending);
    with_bits!(rows, Bits => {
        let v = rows.read::<Bits>()?;
        run(array.py(), len, size_of_val(&ranks[..]), threads, |config| {
            let blocks = Blocks::new(config, len, row_len);
            let block_len = blocks.rows * row_len;
            blocks.for_each(v.chunks(block_len).zip(out.chunks_mut(block_len)), |config, (v, out)| {
                let mut sorter = sorter(config, false);
                for (row, entries) in v.chunks(row_len).zip(out.chunks_mut(row_len)) {
                    let whole_key = |index: usize| coder.key(row[index].into());
                    let mut packed = Packed::new(config, row, key_of(coder), &whole_key, entries);
                    packed.select(&mut sorter, &ranks);
                    packed.unpack(config, row_len);
                }
            });
        })
    })
}
