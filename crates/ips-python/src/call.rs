//! Running a sort so that nothing ends the interpreter.

use ips2ra::{Config, RadixKey, Sorter};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Fewer elements are sorted in less time than it takes to hand the interpreter to another thread.
const DETACHED_LEN: usize = 1000;

/// Fewer elements get one thread, and need so little memory that asking for it first would slow them down.
const LONG_LEN: usize = 1 << 15;

/// The most threads that the user allows. Without a number, it is all.
pub type Threads = Option<NonZeroUsize>;

/// Runs `work` while other Python threads run, and turns a panic into an exception.
pub fn detached<R: Send>(
    py: Python<'_>,
    len: usize,
    work: impl FnOnce() -> R + Send,
) -> PyResult<R> {
    let guarded = || {
        catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
            let cause = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied());
            PyRuntimeError::new_err(format!(
                "the sort failed, perhaps because another thread wrote to the array: {}",
                cause.unwrap_or("")
            ))
        })
    };
    if len < DETACHED_LEN { guarded() } else { py.detach(guarded) }
}

/// Runs `work` on `len` elements, for which it takes up to `bytes` of memory. It is told which threads it may use.
pub fn run<R: Send>(
    py: Python<'_>,
    len: usize,
    bytes: usize,
    threads: Threads,
    work: impl FnOnce(&Config) -> R + Send,
) -> PyResult<R> {
    let config = if len < LONG_LEN {
        alone()
    } else {
        let config = Config::new().max_threads(threads.unwrap_or(NonZeroUsize::MAX));
        config.fit_to_memory(bytes).map_err(|refusal| {
            PyMemoryError::new_err(format!("{refusal} to sort {len} elements"))
        })?
    };
    detached(py, len, || work(&config))
}

fn alone() -> Config {
    Config::new().max_threads(NonZeroUsize::MIN)
}

pub fn sorter(config: &Config, descending: bool) -> Sorter {
    let sorter = Sorter::with_config(config.clone());
    if descending { sorter.descending() } else { sorter }
}

/// Puts each of `ranks` in its place. A single one is selected without the bookkeeping for many.
pub fn select_ranks<T: RadixKey + Send + Sync>(sorter: &mut Sorter, v: &mut [T], ranks: &[usize]) {
    match *ranks {
        [rank] => _ = sorter.par_select_nth_unstable(v, rank),
        _ => sorter.par_select_many_unstable(v, ranks),
    }
}

/// How the rows of an array are shared out: in blocks to single threads if they are many, and else each to all threads.
pub struct Blocks<'a> {
    /// The number of rows in a block.
    pub rows: usize,
    config: &'a Config,
    are_many: bool,
}

impl<'a> Blocks<'a> {
    pub fn new(config: &'a Config, len: usize, row_len: usize) -> Self {
        /// A block is long enough to repay handing it over, and still stays in the L2 cache.
        const BLOCK_LEN: usize = 1 << 14;
        const ROWS_PER_THREAD: usize = 2;
        let count = len / row_len;
        let are_many =
            count > 1 && (row_len < LONG_LEN || count >= ROWS_PER_THREAD * config.num_threads());
        Self { rows: BLOCK_LEN.div_ceil(row_len), config, are_many }
    }

    /// Does `work` on each of `blocks`, with the threads that it may use.
    pub fn for_each<X>(
        &self,
        blocks: impl Iterator<Item = X> + Send,
        work: impl Fn(&Config, X) + Sync,
    ) {
        if self.are_many {
            self.config.for_each(blocks, |block| work(&alone(), block));
        } else {
            blocks.for_each(|block| work(self.config, block));
        }
    }
}
