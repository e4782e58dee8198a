//! What collecting and merging need of the elements in memory, however they are kept.

use crate::error::Result;
use ips2ra::Config;
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duplicates {
    Keep,
    Drop,
}

/// The in-memory sorts, which keep their buffers from one batch to the next.
pub struct Sorts {
    pub radix: ips2ra::Sorter,
    pub comparison: ips4o::Sorter,
}

impl Sorts {
    pub fn new(threads: usize) -> Self {
        // The only counts that are refused are above the most that a sort would use.
        let config = Config::new().threads(threads).unwrap_or_default();
        Self {
            radix: ips2ra::Sorter::with_config(config.clone()),
            comparison: ips4o::Sorter::with_config(config),
        }
    }
}

/// Elements in memory, with their order. A batch grows past its room if it must.
pub trait Batch: Send + Sized + 'static {
    /// An empty batch of the same kind, with room for `bytes`. The system provides the pages only when
    /// they are first used.
    fn with_room(&self, bytes: usize) -> Result<Self>;

    fn len(&self) -> usize;

    /// The memory that the elements take.
    fn bytes(&self) -> usize;

    fn clear(&mut self);

    /// Compares the element at `index` with the first one of `other`.
    fn compare(&self, index: usize, other: &Self) -> Ordering;

    fn sort(&mut self, sorts: &mut Sorts, duplicates: Duplicates);

    /// Moves the elements from `start` on to the end of `other`.
    fn move_tail(&mut self, start: usize, other: &mut Self) -> Result<()>;

    /// How many elements from `start` on fit in `bytes`, but at least one, and the memory that they take.
    fn fitting(&self, start: usize, bytes: usize) -> (usize, usize);

    fn encode(&self, range: Range<usize>, output: &mut Vec<u8>);

    /// Appends the `count` elements that make up `input`.
    fn decode(&mut self, input: &[u8], count: usize) -> Result<()>;
}

/// [`Batch::fitting`] for elements of the given sizes.
#[inline]
pub fn fitting(sizes: impl Iterator<Item = usize>, bytes: usize) -> (usize, usize) {
    let (mut count, mut total) = (0, 0);
    for size in sizes {
        if total + size > bytes && count > 0 {
            break;
        }
        (count, total) = (count + 1, total + size);
    }
    (count, total)
}
