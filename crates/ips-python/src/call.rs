//! Running a sort so that nothing ends the interpreter.

use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

/// Fewer elements are sorted in less time than it takes to hand the interpreter to another thread.
const DETACHED_LEN: usize = 1000;

/// The address space that the buffers of a thread take.
const BUFFER_BYTES: usize = 8 << 20;
/// A further thread also takes a stack, and a heap of the C library.
const THREAD_BYTES: usize = BUFFER_BYTES + (132 << 20);

/// Rust ends the process if a `Vec` cannot be allocated. So the memory is asked for once beforehand, and not touched.
fn is_available(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(probe);
    is_granted
}

fn cores() -> usize {
    static CORES: AtomicUsize = AtomicUsize::new(0);
    if CORES.load(Relaxed) == 0 {
        CORES.store(thread::available_parallelism().map_or(1, NonZeroUsize::get), Relaxed);
    }
    CORES.load(Relaxed)
}

/// Has up to so many `threads` do `work` on `pieces`. If one cannot be started, the others do its share.
pub fn share<X>(
    threads: NonZeroUsize,
    pieces: impl ExactSizeIterator<Item = X> + Send,
    work: impl Fn(X) + Sync,
) {
    let (count, pieces) = (threads.get().min(cores()).min(pieces.len()), Mutex::new(pieces));
    let take_pieces = || std::iter::from_fn(|| pieces.lock().ok()?.next()).for_each(&work);
    thread::scope(|scope| {
        (1..count).for_each(|_| _ = thread::Builder::new().spawn_scoped(scope, take_pieces));
        take_pieces();
    });
}

/// Runs `work` on `len` elements, which take up to `extra_bytes` each. It is told how many threads it may use.
pub fn run<R: Send>(
    py: Python<'_>,
    (len, extra_bytes): (usize, usize),
    threads: Option<NonZeroUsize>,
    work: impl FnOnce(NonZeroUsize) -> R + Send,
) -> PyResult<R> {
    let guarded = |threads| {
        catch_unwind(AssertUnwindSafe(|| work(threads))).map_err(|payload| {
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
    if len < DETACHED_LEN {
        return guarded(NonZeroUsize::MIN);
    }
    let (bytes, threads) = (
        len.saturating_mul(extra_bytes).saturating_add(BUFFER_BYTES),
        threads.unwrap_or(NonZeroUsize::MAX),
    );
    let helpers = threads.get().min(cores()) - 1;
    let threads = match () {
        () if is_available(bytes.saturating_add(helpers.saturating_mul(THREAD_BYTES))) => threads,
        () if is_available(bytes) => NonZeroUsize::MIN,
        () => {
            return Err(PyMemoryError::new_err(format!(
                "cannot allocate {} MiB to sort {len} elements",
                bytes >> 20
            )));
        }
    };
    py.detach(|| guarded(threads))
}

/// A sorter for so many `threads`.
pub fn sorter(threads: NonZeroUsize, descending: bool) -> ips2ra::Sorter {
    // The only counts that are refused are above the most that a sort would use.
    let sorter = ips2ra::Sorter::with_config(
        ips2ra::Config::new().threads(threads.get()).unwrap_or_default(),
    );
    if descending { sorter.descending() } else { sorter }
}
