//! How much memory the command may use, and how that is divided.

use std::io;
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// GNU `sort` also raises a budget that is too small to work with.
const MIN_BYTES: usize = 4 << 20;

/// The memory of the machine, or the limit of our control group if that is less.
pub fn total_memory() -> io::Result<usize> {
    let mut system = System::new().map_err(|error| {
        io::Error::other(format!("the size of the memory is unknown, so give -S: {error}"))
    })?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let of_group = sysinfo::get_current_pid().ok().and_then(|own| {
        let nothing = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, nothing);
        system.process(own)?.cgroup_limits()
    });
    let bytes = of_group.map_or(system.total_memory(), |limits| limits.total_memory);
    Ok(bytes.try_into().unwrap_or(usize::MAX))
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub bytes: usize,
    threads: usize,
}

/// The sizes with which records are read and written. In a *round*, each thread takes a few *pieces* of the text.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub round_bytes: usize,
    /// The number of pieces in a round.
    pub pieces: usize,
    /// A longer entry goes to the [shelf](crate::shelf).
    pub longest_entry: usize,
    /// A longer record is an error.
    pub longest_record: usize,
}

impl Sizes {
    /// The entries of a round may take so many times the bytes of its text.
    pub const GROWTH: usize = 4;

    /// A round also holds its text and the next, and its buffers have room to spare.
    const MEMORY_PER_BYTE: usize = 2 * Self::GROWTH;

    pub fn piece_bytes(self) -> usize {
        self.round_bytes / self.pieces
    }
}

impl Budget {
    pub fn new(bytes: Option<usize>, threads: usize) -> io::Result<Self> {
        let bytes = bytes.map_or_else(|| total_memory().map(|total| total / 4), Ok)?;
        Ok(Self { bytes: bytes.max(MIN_BYTES), threads })
    }

    fn sizes(self, memory: usize, longest_entry: usize) -> Sizes {
        /// With fewer, the threads would not finish a round together.
        const PIECES_PER_THREAD: usize = 8;
        /// A piece and its entries stay in the L2 cache.
        const MAX_PIECE_BYTES: usize = 64 << 10;
        /// A shorter piece does not repay handing it to a thread.
        const MIN_PIECE_BYTES: usize = 8 << 10;
        let pieces = self.threads * PIECES_PER_THREAD;
        let round_bytes = (memory / Sizes::MEMORY_PER_BYTE).min(pieces * MAX_PIECE_BYTES);
        let pieces = pieces.min(round_bytes.div_ceil(MIN_PIECE_BYTES));
        Sizes { round_bytes, pieces, longest_entry, longest_record: self.bytes }
    }

    /// The sizes beside a sorter. That keeps to its own budget only if its elements are far shorter.
    pub fn for_sort(self) -> Sizes {
        self.sizes(self.bytes / 8, self.bytes / 64)
    }

    /// What [`for_sort`](Self::for_sort) leaves to the sorter.
    pub fn sorter_bytes(self) -> usize {
        self.bytes - self.for_sort().round_bytes * Sizes::MEMORY_PER_BYTE
    }

    /// The sizes for each of so many `inputs` of a merge.
    pub fn for_merge(self, inputs: usize) -> Sizes {
        self.sizes(self.bytes / 4 / inputs, self.bytes / 16 / inputs)
    }
}
