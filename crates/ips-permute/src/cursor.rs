//! The read and write pointers of a bucket.
//!
//! ```text
//! | placed | unprocessed | empty |
//!        write          read
//! ```
//!
//! A reader takes the last unprocessed block by lowering `read`. A writer claims the slot at `write`
//! by raising it, up to the bucket's quota.

#[cfg(feature = "parallel")]
mod shared;

#[cfg(feature = "parallel")]
pub use shared::SharedCursor;

use core::cell::Cell;
use core::ops::Range;

/// The pointers of a bucket, as slot numbers. `read` is one past the last unprocessed block.
#[derive(Clone, Copy, Debug)]
pub struct Pointers {
    write: u32,
    read: u32,
}

impl Pointers {
    /// The pointers of a bucket whose unprocessed blocks are in `slots`.
    pub fn new(slots: Range<usize>) -> Self {
        Self { write: slots.start as u32, read: slots.end as u32 }
    }

    /// The first slot without a block.
    pub fn first_empty(self) -> usize {
        self.write.max(self.read) as usize
    }

    fn after_read(self) -> Option<Self> {
        (self.write < self.read).then(|| Self { read: self.read - 1, ..self })
    }

    fn after_write(self, limit: u32) -> Option<Self> {
        (self.write < limit).then(|| Self { write: self.write + 1, ..self })
    }

    fn claim(self) -> Claim {
        let slot = self.write as usize;
        if self.write < self.read { Claim::Unprocessed(slot) } else { Claim::Empty(slot) }
    }
}

/// A slot that now belongs to the thread that claimed it.
#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Unprocessed(usize),
    Empty(usize),
}

/// Whether a reader got a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    Taken,
    Drained,
}

/// The pointers of one bucket, for one thread or for many.
pub trait Cursor {
    /// A cursor whose write pointer stops at slot `limit`.
    fn new(pointers: Pointers, limit: usize) -> Self;
    /// The pointers, once no thread moves them.
    fn pointers(&self) -> Pointers;
    /// Has `take` copy out the last unprocessed block, if there is one. It must not unwind.
    fn read(&self, take: impl FnOnce(usize)) -> Take;
    /// Claims the next slot to write to, unless the bucket has its quota.
    fn claim(&self) -> Option<Claim>;
}

/// A cursor without atomics.
pub struct LocalCursor {
    pointers: Cell<Pointers>,
    limit: u32,
}

impl Cursor for LocalCursor {
    fn new(pointers: Pointers, limit: usize) -> Self {
        Self { pointers: Cell::new(pointers), limit: limit as u32 }
    }

    fn pointers(&self) -> Pointers {
        self.pointers.get()
    }

    #[inline]
    fn read(&self, take: impl FnOnce(usize)) -> Take {
        let Some(lowered) = self.pointers().after_read() else { return Take::Drained };
        self.pointers.set(lowered);
        take(self.pointers().read as usize);
        Take::Taken
    }

    #[inline]
    fn claim(&self) -> Option<Claim> {
        Some(self.pointers.replace(self.pointers().after_write(self.limit)?).claim())
    }
}
