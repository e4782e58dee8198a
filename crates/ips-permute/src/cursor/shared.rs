//! The pointers of a bucket that several threads move.
//!
//! Both pointers share one word, so each claim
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

use super::{Claim, Cursor, Pointers, Take};
use crate::sync::{AtomicU32, AtomicU64, pause};
use core::ops::Range;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use ips_core::internal::Event;

impl Pointers {
    fn pack(self) -> u64 {
        u64::from(self.write) << 32 | u64::from(self.read)
    }

    fn unpack(word: u64) -> Self {
        Self { write: (word >> 32) as u32, read: word as u32 }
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
    fn read(&self, take: impl FnOnce(usize)) -> Take {
        // A drained bucket stays drained, and announcing would only hold up its writers.
        if self.pointers().after_read().is_none() {
            return Take::Drained;
        }
        // The three changes below go to one cache line, which is fetched once.
        Event::SharedUpdate.count();
        self.readers.fetch_add(1, Relaxed);
        let lower = |word| Pointers::unpack(word).after_read().map(Pointers::pack);
        let before = self.pointers.fetch_update(Release, Relaxed, lower).ok();
        let taken = before.map(|word| take(Pointers::unpack(word).read as usize - 1));
        self.readers.fetch_sub(1, Release);
        taken.map_or(Take::Drained, |()| Take::Taken)
    }

    #[inline]
    fn claim(&self) -> Option<Claim> {
        Event::SharedUpdate.count();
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
