//! How the memory is divided.

/// What the in-memory sorts take per thread.
const SCRATCH_BYTES: usize = 2 << 20;
/// The scratch of this many threads comes on top of the budget, so that a small budget has threads too.
const FREE_THREADS: usize = 4;

/// Three batches are on their way at once: one is filled, one sorted, and one written or handed out.
pub const BATCHES: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The memory for elements.
    pub bytes: usize,
    pub threads: usize,
}

impl Budget {
    /// The scratch of further threads is taken out of `bytes`, up to an eighth of it.
    pub fn new(bytes: usize, threads: usize) -> Self {
        let threads = threads.min(FREE_THREADS + bytes / 8 / SCRATCH_BYTES);
        Self { bytes: bytes - threads.saturating_sub(FREE_THREADS) * SCRATCH_BYTES, threads }
    }

    pub fn batch_bytes(self) -> usize {
        (self.bytes - self.carry_bytes()) / BATCHES
    }

    /// What a merge may hold back from one piece for the next, which is up to one block of each run.
    pub fn carry_bytes(self) -> usize {
        self.bytes / 16
    }

    /// The memory of the elements of a block. At least 128 runs then merge at once, if the budget is
    /// not tiny.
    pub fn block_bytes(self) -> usize {
        (self.carry_bytes() / 128).clamp(512, 1 << 20).min(self.carry_bytes() / 2)
    }

    /// The size of a piece of a merge. A small one is sorted nearer to the cache, but what is held back is
    /// sorted twice, and each thread needs enough to do.
    pub fn piece_bytes(self, carry_bytes: usize) -> usize {
        carry_bytes.saturating_mul(8).max(self.threads << 21).min(self.batch_bytes())
    }
}
