//! Sorts across machines, on MPI.
//!
//! ```no_run
//! use ips_mpi::mpi::{self, traits::Communicator};
//!
//! let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled).unwrap();
//! let world = universe.world();
//! let mut keys = vec![(world.rank() % 3, 0.5), (-world.rank(), 2.0)];
//! ips_mpi::sort_unstable(&world, &mut keys)?;
//! # Ok::<(), ips_mpi::Error>(())
//! ```
//!
//! Every function is *collective*: all ranks of the communicator call it, with the same element type,
//! order and settings. Either all succeed, or all get the same [`Error`] and together still hold every
//! element. Only the calling thread uses MPI, and the rank's other cores help with the local work,
//! unless MPI was started with `Threading::Single`.
//!
//! The communicator must have MPI's default error handler, `MPI_ERRORS_ARE_FATAL`, because the `mpi` crate
//! ignores the codes that another handler would return.
//!
//! Elements are plain data: `Copy` types that implement [`Encode`]. A [`Sorter`] has the settings.
//!
//! The scheme follows AMS-sort, from *Practical Massively Parallel Sorting* by Michael Axtmann, Timo
//! Bingmann, Peter Sanders and Christian Schulz.
#![forbid(unsafe_code)]

mod cuts;
mod error;
mod exchange;
mod levels;
mod order;
mod sorter;
mod team;

/// The code in the guide is compiled with the tests.
#[cfg(doctest)]
#[doc = include_str!("../manual.md")]
mod manual {}

pub use error::Error;
pub use ips_encode::{Encode, encode_fields};
pub use ips_partition::{Classifier, Config, RadixKey};
/// The version of the `mpi` crate whose communicators this crate takes.
pub use mpi;
pub use sorter::Sorter;
pub use team::Traffic;

use mpi::traits::Communicator;
use std::cmp::Ordering;

/// Sorts the elements of all ranks, which are their own radix keys.
///
/// Afterwards each rank's `v` is sorted, and no element on a rank is greater than any on the next. No
/// rank has more than 1.05 times the mean, plus one element.
///
/// # Errors
/// If code of yours panics on any rank, memory runs out, the ranks disagree about the call, or `ranks` is an
/// inter-communicator.
///
/// # Memory
/// With `v` itself, at most 2.2 times the rank's share, which is the greater of its input and the mean.
/// Buffers add 2 MiB per thread and 2 MiB per rank. Where the ranks start even, about half of that is
/// never touched. If elements are so large that three for each part of a level exceed 256 KiB, the sample takes the
/// room of up to 16 elements per part instead.
pub fn sort_unstable<T>(ranks: &impl Communicator, v: &mut Vec<T>) -> Result<Traffic, Error>
where
    T: RadixKey + Encode + Copy + Send + Sync,
{
    Sorter::new().sort_unstable(ranks, v)
}

/// Like [`sort_unstable`], by the radix key that `key` makes.
///
/// # Errors
/// As [`sort_unstable`].
pub fn sort_unstable_by_key<T, K, F>(
    ranks: &impl Communicator,
    v: &mut Vec<T>,
    key: F,
) -> Result<Traffic, Error>
where
    T: Encode + Copy + Send + Sync,
    K: RadixKey,
    F: Fn(&T) -> K + Sync,
{
    Sorter::new().sort_unstable_by_key(ranks, v, key)
}

/// Like [`sort_unstable`], by a comparator. If it contradicts itself, the order is unspecified.
///
/// # Errors
/// As [`sort_unstable`].
pub fn sort_unstable_by<T, F>(
    ranks: &impl Communicator,
    v: &mut Vec<T>,
    compare: F,
) -> Result<Traffic, Error>
where
    T: Encode + Copy + Send + Sync,
    F: Fn(&T, &T) -> Ordering + Sync,
{
    Sorter::new().sort_unstable_by(ranks, v, compare)
}

/// Sends each element to the rank of its bucket, and does not sort.
///
/// With `k` buckets and `p` ranks, bucket `i` goes to rank `i * p / k`. So with one bucket per rank, the
/// classifier names the rank. It alone decides how even the ranks are.
///
/// # Errors
/// As [`sort_unstable`], and if the classifier has no buckets or returns an index out of range.
///
/// # Memory
/// With `v` itself, twice the most that the rank holds at any level, and the buffers of [`sort_unstable`].
pub fn distribute<T, C>(
    ranks: &impl Communicator,
    v: &mut Vec<T>,
    classifier: &C,
) -> Result<Traffic, Error>
where
    T: Encode + Copy + Send + Sync,
    C: Classifier<T> + Sync + ?Sized,
{
    Sorter::new().distribute(ranks, v, classifier)
}
