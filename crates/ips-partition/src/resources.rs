//! The threads and the memory of one step.

use ips_core::Scratch;
use ips_core::internal::{Arena, LINE_BYTES, Team, Tuning};

/// The threads and the memory of one step.
pub struct Resources<'a> {
    /// The parameters.
    pub tuning: &'a Tuning,
    /// The threads.
    pub team: &'a dyn Team,
    /// The first thread's memory.
    pub scratch: Scratch<'a>,
    /// One arena for each other thread.
    pub others: &'a mut [Arena],
    /// The size of each arena.
    pub arena_bytes: usize,
}

impl<'a> Resources<'a> {
    /// Uses one of `arenas` for each thread of `team`.
    pub fn new(
        tuning: &'a Tuning,
        team: &'a dyn Team,
        arenas: &'a mut [Arena],
        arena_bytes: usize,
    ) -> Self {
        let (first, others) = arenas.split_first_mut().expect("an arena for each thread");
        Self { tuning, team, scratch: first.scratch(arena_bytes), others, arena_bytes }
    }

    /// The same for a shorter time.
    #[inline]
    pub fn reborrow(&mut self) -> Resources<'_> {
        Resources { scratch: self.scratch.reborrow(), others: self.others, ..*self }
    }

    /// Whether one thread should move `len` elements of `size` bytes through scratch.
    #[inline]
    pub fn fits_in_cache(&self, len: usize, size: usize, buckets: usize) -> bool {
        /// The most that an oracle loses to alignment.
        const OVERHEAD: usize = 4 * LINE_BYTES;
        let bytes = len.saturating_mul(size + size_of::<u16>());
        self.team.size() == 1
            && bytes <= self.tuning.cache_bytes()
            && bytes + buckets * size_of::<usize>() + OVERHEAD + size <= self.scratch.remaining()
    }
}

/// The part of `team` that is worth waking to read or move `items` small things.
pub(crate) fn team_for<'a>(team: &'a dyn Team, tuning: &Tuning, items: usize) -> impl Team + 'a {
    team.at_most(items / tuning.min_stripe_len)
}
