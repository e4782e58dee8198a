//! Copying the elements of a NumPy array into their sorted order, on all threads.

use crate::call::{Threads, run};
use crate::rows::{Array, Input, Output, Plain};
use ips2ra::Config;
use pyo3::prelude::*;

/// The threads share the result in pieces of this many elements.
const PIECE_LEN: usize = 1 << 16;

fn gather<I: Plain>(
    config: &Config,
    source: &[u8],
    width: usize,
    indices: &[I],
    index_of: impl Fn(I) -> usize + Sync,
    out: &mut [u8],
) {
    /// With a known width, an element is moved by one instruction.
    fn fixed<const WIDTH: usize>(
        source: &[u8],
        indices: impl Iterator<Item = usize>,
        out: &mut [u8],
    ) {
        let (source, _) = source.as_chunks::<WIDTH>();
        out.as_chunks_mut().0.iter_mut().zip(indices).for_each(|(out, index)| *out = source[index]);
    }
    config.for_each(
        out.chunks_mut(PIECE_LEN * width).zip(indices.chunks(PIECE_LEN)),
        |(out, indices)| {
            let indices = indices.iter().map(|&index| index_of(index));
            match width {
                1 => fixed::<1>(source, indices, out),
                2 => fixed::<2>(source, indices, out),
                4 => fixed::<4>(source, indices, out),
                8 => fixed::<8>(source, indices, out),
                16 => fixed::<16>(source, indices, out),
                _ => out.chunks_mut(width).zip(indices).for_each(|(out, index)| {
                    out.copy_from_slice(&source[index * width..][..width])
                }),
            }
        },
    );
}

/// Writes the elements of `source` at `indices` to `out`. The indices have 32 bits, or as many as a pointer.
#[pyfunction]
pub fn take(
    source: &Array<'_>,
    indices: &Array<'_>,
    out: &Array<'_>,
    threads: Threads,
) -> PyResult<()> {
    let py = out.py();
    let source = Input::of(source)?;
    let indices = Input::of(indices)?;
    let mut out = Output::of(out)?;
    let width = source.width;
    let source = source.read::<u8>()?;
    let out = out.write::<u8>()?;
    if indices.width == size_of::<u32>() {
        let indices = indices.read::<u32>()?;
        run(py, indices.len(), 0, threads, |config| {
            gather(config, source, width, indices, |index| index as usize, out)
        })
    } else {
        let indices = indices.read::<usize>()?;
        run(py, indices.len(), 0, threads, |config| {
            gather(config, source, width, indices, |index| index, out)
        })
    }
}
