//! One partitioning step: by blocks, or through scratch if it fits in cache.

use crate::block_step::block_step;
use crate::oracle::Oracle;
use ips_core::Scratch;
use ips_core::internal::{
    Arena, Input, Phase, RawSlice, SingleThread, Splitters, Team, Tuning, index_out_of_range,
};
use ips_permute::Pass;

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
        let bytes = len.saturating_mul(size + size_of::<u16>());
        self.team.size() == 1
            && bytes <= self.tuning.cache_bytes()
            && bytes + Oracle::overhead_bytes(buckets, 1) + size <= self.scratch.remaining()
    }
}

/// Partitions the elements of `pass`, and writes the start of each bucket and the end to `bounds`.
/// Without enough memory it returns `None`, and the elements are in any order.
///
/// # Safety
/// Nothing else may use the elements.
pub(crate) unsafe fn partition_pass(
    pass: &Pass<'_>,
    bounds: &mut [usize],
    mut resources: Resources<'_>,
) -> Option<()> {
    let slice = pass.slice();
    // SAFETY: the caller's promise. The oracle is made for this slice.
    unsafe {
        if !resources.fits_in_cache(slice.len(), slice.size(), pass.buckets()) {
            return block_step(pass, bounds, resources);
        }
        let mut oracle =
            Oracle::new(&mut resources.scratch, None, slice, slice.len(), pass.buckets(), 1)?;
        oracle.classify(pass, &[], &SingleThread, bounds);
        oracle.distribute(slice, &SingleThread, bounds);
    }
    Some(())
}

/// The moves of a step that must wait until its splitters are no longer borrowed.
pub struct Pending<'a>(Moves<'a>);

enum Moves<'a> {
    All(Oracle<'a>),
    Splitters { buckets: &'a [u16], scratch: Scratch<'a> },
}

/// Partitions `input` but for the [`Pending`] moves, as `partition_pass` does.
pub fn partition_step<'a>(
    input: Input<'_>,
    splitters: Splitters<'_>,
    bounds: &mut [usize],
    mut resources: Resources<'a>,
) -> Option<Pending<'a>> {
    let (pass, slice, k) = (Pass::whole(&input), input.slice(), input.buckets());
    let bucket_of = |splitter: usize| match (splitters.bucket_of)(splitter) {
        bucket if bucket < k => bucket as u16,
        bucket => index_out_of_range(bucket, k),
    };
    let len = splitters.len + slice.len();
    // An oracle moves one array only.
    if slice.columns().1.is_none() && resources.fits_in_cache(len, slice.size(), k) {
        let _phase = Phase::BaseCase.enter();
        let mut oracle = Oracle::new(&mut resources.scratch, None, slice, len, k, 1)?;
        (0..splitters.len).for_each(|splitter| oracle.set(splitter, bucket_of(splitter)));
        // SAFETY: `input` borrows the elements exclusively.
        unsafe { oracle.classify(&pass, &[], &SingleThread, bounds) };
        return Some(Pending(Moves::All(oracle)));
    }
    let buckets = resources.scratch.take_with(splitters.len, bucket_of)?;
    splitter_memory(resources.scratch.reborrow(), slice, splitters.len, k)?;
    // SAFETY: `input` borrows the elements exclusively.
    unsafe { block_step(&pass, bounds, resources.reborrow()) }?;
    Some(Pending(Moves::Splitters { buckets, scratch: resources.scratch }))
}

fn splitter_memory(
    mut scratch: Scratch<'_>,
    like: RawSlice,
    splitters: usize,
    k: usize,
) -> Option<(RawSlice, &mut [usize])> {
    Some((scratch.take_like(like, splitters)?, scratch.take_with(k, |_| 0)?))
}

impl Pending<'_> {
    /// Makes the moves, after which `bounds` count from the first splitter. No user code runs.
    ///
    /// # Safety
    /// `slice` must be the splitters followed by the input, for this thread alone, and `bounds`
    /// those of the step.
    pub unsafe fn complete(self, slice: RawSlice, bounds: &mut [usize]) {
        // SAFETY: the caller's promise.
        unsafe {
            match self.0 {
                Moves::All(oracle) => {
                    let _phase = Phase::BaseCase.enter();
                    oracle.distribute(slice, &SingleThread, bounds);
                }
                Moves::Splitters { buckets: [], .. } => {}
                Moves::Splitters { buckets, scratch } => {
                    insert_splitters(slice, buckets, bounds, scratch)
                }
            }
        }
    }
}

/// Takes the splitters out, and rolls their gap through the buckets, leaving each in its own.
unsafe fn insert_splitters(
    slice: RawSlice,
    buckets: &[u16],
    bounds: &mut [usize],
    scratch: Scratch<'_>,
) {
    let _phase = Phase::Cleanup.enter();
    let count = buckets.len();
    let (parked, ends) =
        splitter_memory(scratch, slice, count, bounds.len() - 1).expect("checked before the step");
    buckets.iter().for_each(|&bucket| ends[usize::from(bucket)] += 1);
    ends.iter_mut().fold(0, |start, end| start + core::mem::replace(end, start));
    for (splitter, &bucket) in buckets.iter().enumerate() {
        let end = &mut ends[usize::from(bucket)];
        // SAFETY: a counting sort gives each splitter a place of its own.
        unsafe { slice.part(splitter..splitter + 1).copy_to(parked, *end) };
        *end += 1;
    }
    let (mut placed, mut start) = (0, 0);
    for (bound, &mut placed_after) in bounds[1..].iter_mut().zip(ends) {
        // The gap starts at `start + placed`, and the bucket follows it.
        let moved = (*bound - start).min(count - placed);
        // SAFETY: the end of the bucket moves into the gap, which then lies behind the bucket.
        unsafe {
            slice.part(count + *bound - moved..count + *bound).copy_to(slice, start + placed);
            parked.part(placed..placed_after).copy_to(slice, *bound + placed);
        }
        (placed, start) = (placed_after, *bound);
        *bound += placed;
    }
}
