//! Sorting records whose width is known only at run time.

use crate::{RecordError, RecordKey, Sorter};
use core::ops::RangeBounds;

/// Sorts the records of `width` bytes in `bytes` in place, by the bytes of each that lie in the
/// range `key`. Keys are ordered as byte strings, and records with equal keys may be reordered.
///
/// ```
/// let mut bytes = *b"a3;b1;c2;";
/// ips2ra::sort_records(&mut bytes, 3, 1..2)?;
/// assert_eq!(&bytes, b"b1;c2;a3;");
/// # Ok::<(), ips2ra::RecordError>(())
/// ```
///
/// # Errors
/// If `width` is 0, the length is no multiple of it, or `key` does not lie within a record. The
/// bytes are then untouched.
///
/// # Memory
/// At most 2 MiB for records up to 1 KiB, and 8 records more for larger ones. Up to 256
/// records, it allocates nothing.
#[inline]
pub fn sort_records(
    bytes: &mut [u8],
    width: usize,
    key: impl RangeBounds<usize>,
) -> Result<(), RecordError> {
    Sorter::new().sort_records(bytes, width, key)
}

/// Like [`sort_records`], in parallel.
///
/// ```
/// let mut bytes = *b"a3;b1;c2;";
/// ips2ra::par_sort_records(&mut bytes, 3, 1..2)?;
/// assert_eq!(&bytes, b"b1;c2;a3;");
/// # Ok::<(), ips2ra::RecordError>(())
/// ```
///
/// # Errors
/// As [`sort_records`].
///
/// # Memory
/// As [`sort_records`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_sort_records(
    bytes: &mut [u8],
    width: usize,
    key: impl RangeBounds<usize>,
) -> Result<(), RecordError> {
    Sorter::new().par_sort_records(bytes, width, key)
}

impl Sorter {
    /// See [`sort_records`].
    #[inline]
    pub fn sort_records(
        &mut self,
        bytes: &mut [u8],
        width: usize,
        key: impl RangeBounds<usize>,
    ) -> Result<(), RecordError> {
        ips_driver::sort_records(
            self.0.sequential(),
            bytes,
            width,
            (key.start_bound(), key.end_bound()),
        )
    }

    /// See [`par_sort_records`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_records(
        &mut self,
        bytes: &mut [u8],
        width: usize,
        key: impl RangeBounds<usize>,
    ) -> Result<(), RecordError> {
        ips_driver::sort_records(
            self.0.parallel(),
            bytes,
            width,
            (key.start_bound(), key.end_bound()),
        )
    }

    /// Like [`sort_records`], by any [`RecordKey`], such as a number in native byte order or several fields.
    #[inline]
    pub fn sort_records_by_key(
        &mut self,
        bytes: &mut [u8],
        width: usize,
        key: &impl RecordKey,
    ) -> Result<(), RecordError> {
        ips_driver::sort_records_by_key(self.0.sequential(), bytes, width, key)
    }

    /// Like [`sort_records_by_key`](Self::sort_records_by_key), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_records_by_key(
        &mut self,
        bytes: &mut [u8],
        width: usize,
        key: &impl RecordKey,
    ) -> Result<(), RecordError> {
        ips_driver::sort_records_by_key(self.0.parallel(), bytes, width, key)
    }
}
