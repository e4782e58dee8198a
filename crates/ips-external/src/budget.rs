//! How the memory is divided.

/// What the in-memory sorts take per thread.
const SCRATCH_BYTES: usize = 2 << 20;
/// The scratch of this many threads comes on top of the budget, so that a small budget has threads too.
const FREE_THREADS: usize = 4;

/// Of the 16 MiB on top of the budget, this much is for copies of long elements.
const SPARE_BYTES: usize = 4 << 20;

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

    /// The budget after the system has refused more than `held` bytes. It leaves half of them to threads
    /// and to the program.
    pub fn after_refusal(self, held: usize) -> Self {
        Self { bytes: (held / 2).max(SPARE_BYTES).min(self.bytes), ..self }
    }

    /// The room of the first batch, whose `longest` element may be held twice more: by whoever pushes it, and
    /// as it is encoded. Later batches leave the room of the carry free for that.
    pub fn first_batch_bytes(self, longest: usize) -> usize {
        self.bytes - if longest > SPARE_BYTES / 2 { self.carry_bytes() } else { 0 }
    }

    pub fn batch_bytes(self) -> usize {
        (self.bytes - self.carry_bytes()) / BATCHES
    }

    /// What a merge may hold back from one piece for the next, which is up to one block of each run.
    pub fn carry_bytes(self) -> usize {
        self.bytes / 16
    }

    /// The memory of the elements of a block, in a run that follows so many `earlier_runs`. An element that takes more is
    /// *long*, and has a block to itself.
    ///
    /// Long blocks are read faster, and short ones let more runs merge at once, which saves a pass over the disk. So the
    /// blocks shrink as the runs grow many. If the budget is not tiny, 352 runs fit the carry.
    pub fn block_bytes(self, earlier_runs: usize) -> usize {
        let share = match earlier_runs {
            ..32 => 128,
            32..96 => 256,
            _ => 512,
        };
        (self.carry_bytes() / share).clamp(512, 1 << 20).min(self.carry_bytes() / 2)
    }

    /// Divides the memory of a merge that holds back up to `carry_bytes`, and whose `longest` element
    /// takes so many bytes.
    pub fn for_merge(self, carry_bytes: usize, longest: usize) -> MergeBudget {
        // One for the bound of each piece, two that are compared, and one each that is read, written or held back.
        const COPIES: usize = BATCHES + 5;
        // The last element that was read from a run can be as large as its block.
        let fixed = (2 * carry_bytes).saturating_add(longest.saturating_mul(COPIES));
        let free = self.bytes.saturating_sub(fixed).max(self.bytes / 2);
        // A small piece is sorted nearer to the cache, but what is held back is sorted twice, and each
        // thread needs enough to do.
        let piece_bytes = carry_bytes.saturating_mul(8).max(self.threads << 21).max(longest);
        let piece_bytes = piece_bytes.min(free / BATCHES);
        let unused = self.bytes.saturating_sub(fixed).saturating_sub(BATCHES * piece_bytes);
        MergeBudget { piece_bytes, waiting_bytes: unused.saturating_add(SPARE_BYTES) }
    }
}

/// How a merge divides its memory.
#[derive(Clone, Copy, Debug)]
pub struct MergeBudget {
    /// The room of each piece, with what was held back for it.
    pub piece_bytes: usize,
    /// The room for long elements that wait for their turn. Those that do not fit wait on the disk.
    pub waiting_bytes: usize,
}
