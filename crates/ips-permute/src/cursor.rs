//! The read and write pointers of a bucket.
//!
//! ```text
//! | placed | unprocessed | empty |
//!        write          read
//! ```
//!
//! A reader takes the last unprocessed block by lowering `read`. A writer claims the slot at
//! `write` by raising it, up to the bucket's quota. Both pointers share one word, so each claim
//! sees the other pointer as it is at that instant, and no slot is claimed twice.
//!
//! One race remains: a slot counts as empty from the moment that a reader claims it, before the
//! block is copied out. So a reader announces itself *before* its claim, and a writer that got an
//! empty slot waits until no reader is announced:
//!
//! - The reader's claim releases and the writer's acquires, so the writer sees the announcement.
//! - The reader's withdrawal releases and the writer's wait acquires, so the copy is complete.
//!
//! A reader runs no user code while it is announced, so the wait ends even after a panic.

use crate::sync::{AtomicU32, AtomicU64, pause};
use core::cell::Cell;
use core::ops::Range;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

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

    fn pack(self) -> u64 {
        u64::from(self.write) << 32 | u64::from(self.read)
    }

    fn unpack(word: u64) -> Self {
        Self { write: (word >> 32) as u32, read: word as u32 }
    }
}

/// A slot that now belongs to the thread that claimed it.
#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Unprocessed(usize),
    Empty(usize),
}

/// The pointers of one bucket, for one thread or for many.
pub trait Cursor {
    /// A cursor whose write pointer stops at slot `limit`.
    fn new(pointers: Pointers, limit: usize) -> Self;
    /// The pointers, once no thread moves them.
    fn pointers(&self) -> Pointers;
    /// Has `take` copy out the last unprocessed block, if there is one. It must not unwind.
    fn read(&self, take: impl FnOnce(usize)) -> Option<()>;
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
    fn read(&self, take: impl FnOnce(usize)) -> Option<()> {
        self.pointers.set(self.pointers().after_read()?);
        take(self.pointers().read as usize);
        Some(())
    }

    #[inline]
    fn claim(&self) -> Option<Claim> {
        Some(self.pointers.replace(self.pointers().after_write(self.limit)?).claim())
    }
}

/// A cursor for several threads, on a cache line of its own.
#[repr(align(64))]
pub struct SharedCursor {
    pointers: AtomicU64,
    readers: AtomicU32,
    limit: u32,
}

impl SharedCursor {
    /// Moves the write pointer past `slots` unprocessed blocks that are known to be in place, and
    /// within the quota. No thread may be permuting.
    pub fn skip(&self, slots: usize) {
        let Pointers { write, read } = self.pointers();
        self.pointers.store(Pointers { write: write + slots as u32, read }.pack(), Relaxed);
    }

    /// The unprocessed slots that lie within the quota.
    pub fn open_slots(&self) -> Range<usize> {
        let Pointers { write, read } = self.pointers();
        write as usize..read.min(self.limit) as usize
    }
}

impl Cursor for SharedCursor {
    fn new(pointers: Pointers, limit: usize) -> Self {
        Self {
            pointers: AtomicU64::new(pointers.pack()),
            readers: AtomicU32::new(0),
            limit: limit as u32,
        }
    }

    fn pointers(&self) -> Pointers {
        Pointers::unpack(self.pointers.load(Relaxed))
    }

    #[inline]
    fn read(&self, take: impl FnOnce(usize)) -> Option<()> {
        // A drained bucket stays drained, and announcing would only hold up its writers.
        self.pointers().after_read()?;
        self.readers.fetch_add(1, Relaxed);
        let lower = |word| Pointers::unpack(word).after_read().map(Pointers::pack);
        let before = self.pointers.fetch_update(Release, Relaxed, lower).ok();
        let taken = before.map(|word| take(Pointers::unpack(word).read as usize - 1));
        self.readers.fetch_sub(1, Release);
        taken
    }

    #[inline]
    fn claim(&self) -> Option<Claim> {
        let raise = |word| Pointers::unpack(word).after_write(self.limit).map(Pointers::pack);
        let claim =
            Pointers::unpack(self.pointers.fetch_update(Acquire, Relaxed, raise).ok()?).claim();
        if let Claim::Empty(_) = claim {
            while self.readers.load(Acquire) != 0 {
                pause();
            }
        }
        Some(claim)
    }
}
