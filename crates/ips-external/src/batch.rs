//! What collecting and merging need of the elements in memory, however they are kept.

use crate::error::{Error, Result};
use ips2ra::Config;
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duplicates {
    Keep,
    Drop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

impl Direction {
    /// The order in this direction of two elements that have `order` upwards.
    #[inline]
    pub fn apply(self, order: Ordering) -> Ordering {
        if self == Self::Descending { order.reverse() } else { order }
    }

    /// What sorts the element that was pushed as `number` after its earlier equals.
    #[inline]
    pub fn tag(self, number: u64) -> u64 {
        if self == Self::Descending { !number } else { number }
    }
}

/// The in-memory sorts, which keep their buffers from one batch to the next.
pub struct Sorts {
    pub radix: ips2ra::Sorter,
    pub comparison: ips4o::Sorter,
    pub config: Config,
    pub direction: Direction,
}

impl Sorts {
    pub fn new(config: Config, direction: Direction) -> Self {
        let radix = ips2ra::Sorter::with_config(config.clone());
        let comparison = ips4o::Sorter::with_config(config.clone());
        let (radix, comparison) = match direction {
            Direction::Ascending => (radix, comparison),
            Direction::Descending => (radix.descending(), comparison.descending()),
        };
        Self { radix, comparison, config, direction }
    }
}

/// Elements in memory, with their order.
pub trait Batch: Send + Sized + 'static {
    /// An empty batch of the same kind. It has allocated nothing, and [`grow`]s towards `room` bytes.
    fn with_room(&self, room: usize) -> Self;

    /// Lowers the room, and gives back memory beyond it that has been touched.
    fn narrow(&mut self, room: usize);

    fn len(&self) -> usize;

    /// The memory that the elements take.
    fn bytes(&self) -> usize;

    fn clear(&mut self);

    /// Drops all but the first `len` elements.
    fn truncate(&mut self, len: usize);

    /// Compares the element at `index` with the first one of `other`, upwards.
    fn compare(&self, index: usize, other: &Self) -> Ordering;

    fn sort(&mut self, sorts: &mut Sorts, duplicates: Duplicates);

    /// Moves the elements from `start` on to the end of `other`.
    fn move_tail(&mut self, start: usize, other: &mut Self) -> Result<()>;

    /// How many elements from `start` on fit in `bytes`, but at least one, and the memory that they take.
    fn fitting(&self, start: usize, bytes: usize) -> (usize, usize);

    fn encode(&self, range: Range<usize>, output: &mut Vec<u8>);

    /// Runs `work` on each of `jobs` with this batch: on the threads of `config` if those may share the elements.
    fn share<J: Send>(&self, _: &Config, jobs: &mut [J], work: impl Fn(&Self, &mut J) + Sync) {
        jobs.iter_mut().for_each(|job| work(self, job));
    }

    /// Appends the `count` elements that make up `input`.
    fn decode(&mut self, input: &[u8], count: usize) -> Result<()>;
}

/// [`Batch::fitting`] for elements of the given sizes.
#[inline]
pub fn fitting(sizes: impl Iterator<Item = usize>, bytes: usize) -> (usize, usize) {
    let mut count = 0;
    let mut total = 0;
    for size in sizes {
        if total + size > bytes && count > 0 {
            break;
        }
        count += 1;
        total += size;
    }
    (count, total)
}

/// Makes room in `items` for `len` of them in all, and for more as long as they take at most `room` bytes.
///
/// The capacity doubles, in steps that end at the room. So an allocator that copies holds no more than the
/// room meanwhile. Past the room, it grows by little.
#[inline]
pub fn grow<T>(items: &mut Vec<T>, len: usize, room: usize) -> Result<()> {
    if len <= items.capacity() { Ok(()) } else { reallocate(items, len, room) }
}

#[cold]
fn reallocate<T>(items: &mut Vec<T>, len: usize, room: usize) -> Result<()> {
    /// Past the room, the most that is taken ahead of need.
    const EXCESS_BYTES: usize = 1 << 20;
    let size = size_of::<T>().max(1);
    let capacity = match room / size / len {
        0 => len + (len / 8).min(EXCESS_BYTES / size),
        times => (room / size) >> times.ilog2(),
    };
    with_cushion(capacity.saturating_mul(size), || {
        items.try_reserve_exact(capacity - items.len()).ok()
    })
}

/// Has `allocate` take `bytes`, but only if some memory stays free for the threads that start if this batch is the
/// last that fits.
pub fn with_cushion<R>(bytes: usize, allocate: impl FnOnce() -> Option<R>) -> Result<R> {
    const MAX_CUSHION_BYTES: usize = 8 << 20;
    let mut cushion = Vec::<u8>::new();
    let is_granted = cushion.try_reserve_exact((bytes / 8).min(MAX_CUSHION_BYTES)).is_ok();
    let result = is_granted.then(allocate).flatten();
    give_back(&mut cushion);
    // The compiler would leave out an allocation that nothing uses.
    std::hint::black_box(cushion);
    result.ok_or(Error::OutOfMemory { bytes })
}

/// Empties `items`, and returns its pages to the system. Simply freeing a large block would make glibc serve the next ones
/// from its heaps, one for each thread, which keep their pages.
pub fn give_back<T>(items: &mut Vec<T>) {
    items.clear();
    items.shrink_to(1);
}
