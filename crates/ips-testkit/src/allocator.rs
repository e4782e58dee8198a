//! An allocator that counts, and that can refuse.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The system allocator with counters. Install it with `#[global_allocator]`.
#[derive(Debug)]
pub struct CountingAllocator {
    live: AtomicUsize,
    peak: AtomicUsize,
    total: AtomicUsize,
    /// How many more large requests are granted.
    large_left: AtomicUsize,
    /// Large requests are refused if more than this would then be live.
    limit: AtomicUsize,
}

/// What a piece of code allocated, on all threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    /// The most bytes at one time.
    pub peak: usize,
    /// The sum of all requests.
    pub total: usize,
}

impl CountingAllocator {
    /// A request of this size is for a buffer, not for bookkeeping.
    pub const LARGE_BYTES: usize = 256 << 10;

    /// An allocator that refuses nothing.
    #[allow(clippy::new_without_default)] // It is only ever a static.
    pub const fn new() -> Self {
        Self {
            live: AtomicUsize::new(0),
            peak: AtomicUsize::new(0),
            total: AtomicUsize::new(0),
            large_left: AtomicUsize::new(usize::MAX),
            limit: AtomicUsize::new(usize::MAX),
        }
    }

    /// Runs `body`, and returns what it allocated.
    pub fn measure(&self, body: impl FnOnce()) -> Usage {
        let live = self.live.load(Relaxed);
        let total = self.total.load(Relaxed);
        self.peak.store(live, Relaxed);
        body();
        Usage { peak: self.peak.load(Relaxed) - live, total: self.total.load(Relaxed) - total }
    }

    /// Grants only `count` more large requests.
    pub fn allow_large(&self, count: usize) {
        self.large_left.store(count, Relaxed);
    }

    /// Refuses large requests beyond `bytes` in all, as `ulimit -v` does.
    pub fn limit(&self, bytes: usize) {
        self.limit.store(bytes, Relaxed);
    }

    /// Books a block of `size` bytes that replaces one of `old_size`.
    fn grant(&self, size: usize, old_size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        let growth = size.wrapping_sub(old_size);
        if size >= Self::LARGE_BYTES
            && (self.live.load(Relaxed).wrapping_add(growth) > self.limit.load(Relaxed)
                || self
                    .large_left
                    .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1))
                    .is_err())
        {
            return std::ptr::null_mut();
        }
        self.total.fetch_add(size, Relaxed);
        self.peak.fetch_max(self.live.fetch_add(growth, Relaxed).wrapping_add(growth), Relaxed);
        allocate()
    }
}

// SAFETY: every request goes to the system allocator unchanged, or is refused with null.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the layout comes unchanged from a caller who is bound by the same rules.
        self.grant(layout.size(), 0, || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the layout comes unchanged from a caller who is bound by the same rules.
        self.grant(layout.size(), 0, || unsafe { System.alloc_zeroed(layout) })
    }

    /// The system moves a large block by remapping its pages, so the two sizes do not add up.
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the system allocator made this block, with this layout.
        self.grant(size, layout.size(), || unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        self.live.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the system allocator made this block, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}
