//! Sorting records whose width is known only at run time.

use crate::{RecordError, RecordOrder, Sorter};

impl Sorter {
    /// Sorts the records of `width` bytes in `bytes` in place. Equal records may be reordered.
    ///
    /// ```
    /// let mut bytes = *b"a3;b1;c2;";
    /// ips4o::Sorter::new().sort_records_by(&mut bytes, 3, &|a: &[u8], b: &[u8]| a[1] < b[1])?;
    /// assert_eq!(&bytes, b"b1;c2;a3;");
    /// # Ok::<(), ips4o::RecordError>(())
    /// ```
    ///
    /// # Errors
    /// If `width` is 0, or the length is no multiple of it. The bytes are then untouched.
    ///
    /// # Memory
    /// At most 2 MiB for records up to 1 KiB, and 8 records more for larger ones. Up to 256
    /// records, it allocates nothing.
    #[inline]
    pub fn sort_records_by(
        &mut self,
        bytes: &mut [u8],
        width: usize,
        order: &impl RecordOrder,
    ) -> Result<(), RecordError> {
        ips_driver::sort_records_by(self.0.sequential(), bytes, width, order)
    }

    /// Like [`sort_records_by`](Self::sort_records_by), in parallel.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_records_by(
        &mut self,
        bytes: &mut [u8],
        width: usize,
        order: &impl RecordOrder,
    ) -> Result<(), RecordError> {
        ips_driver::sort_records_by(self.0.parallel(), bytes, width, order)
    }
}
