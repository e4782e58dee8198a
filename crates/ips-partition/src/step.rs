//! One partitioning step: by blocks, or through scratch if it fits in cache.

use crate::block_step::BlockStep;
use crate::oracle::Oracle;
use crate::resources::Resources;
use ips_core::Scratch;
use ips_core::internal::{
    Input, OutOfScratch, Phase, RawSlice, SingleThread, Splitters, Team, index_out_of_range,
};
use ips_permute::Pass;

/// Partitions the elements of `pass`, and writes the start of each bucket and the end to `bounds`.
/// Without enough memory it fails, and the elements are in any order.
///
/// # Safety
/// Nothing else may use the elements.
pub(crate) unsafe fn partition_pass(
    pass: &Pass<'_>,
    bounds: &mut [usize],
    mut resources: Resources<'_>,
) -> Result<(), OutOfScratch> {
    let slice = pass.slice();
    // SAFETY: the caller has the elements to itself. The oracle is made for this slice, and no
    // element is left out of its classification.
    unsafe {
        if !resources.fits_in_cache(slice.len(), slice.size(), pass.buckets()) {
            return block_step(pass, bounds, resources);
        }
        let mut oracle =
            Oracle::new(&mut resources, Scratch::default(), slice, slice.len(), pass.buckets())?;
        oracle.classify(pass, &[], &resources, bounds);
        oracle.distribute(slice, &SingleThread, bounds);
    }
    Ok(())
}

/// Like `partition_pass`, always by blocks.
///
/// # Safety
/// Nothing else may use the elements.
unsafe fn block_step<'a>(
    pass: &'a Pass<'a>,
    bounds: &mut [usize],
    mut resources: Resources<'a>,
) -> Result<(), OutOfScratch> {
    let step = BlockStep::new(pass, &mut resources)?;
    // SAFETY: both ask only that the elements are ours, which the caller ensures.
    unsafe {
        #[cfg(feature = "parallel")]
        if resources.team.size() > 1 {
            return step.run_together(bounds, resources);
        }
        step.run_alone(bounds, resources)
    }
}

/// The moves of a step that must wait until its splitters are no longer borrowed.
pub struct PendingMoves<'a>(Moves<'a>);

enum Moves<'a> {
    All(Oracle<'a>, &'a dyn Team),
    Splitters { buckets: &'a [u16], scratch: Scratch<'a> },
}

/// Partitions `input` but for the [`PendingMoves`] moves, as `partition_pass` does. With `spare` memory
/// for an [`Oracle`], the elements of each bucket keep their order.
pub fn partition_step<'a>(
    input: Input<'_>,
    splitters: Splitters<'_>,
    bounds: &mut [usize],
    mut resources: Resources<'a>,
    spare: Option<Scratch<'a>>,
) -> Result<PendingMoves<'a>, OutOfScratch> {
    let pass = Pass::whole(&input);
    let slice = input.slice();
    let k = input.buckets();
    let bucket_of = |splitter: usize| match (splitters.bucket_of)(splitter) {
        bucket if bucket < k => bucket as u16,
        bucket => index_out_of_range(bucket, k),
    };
    let len = splitters.len + slice.len();
    // An oracle moves one array only.
    let in_cache = resources.fits_in_cache(len, slice.size(), k);
    if slice.columns().1.is_none() && (in_cache || spare.is_some()) {
        let _phase = if in_cache { Phase::BaseCase } else { Phase::Classification }.enter();
        let mut oracle = Oracle::new(&mut resources, spare.unwrap_or_default(), slice, len, k)?;
        (0..splitters.len).for_each(|splitter| oracle.set(splitter, bucket_of(splitter)));
        // SAFETY: `input` borrows the elements exclusively.
        unsafe { oracle.classify(&pass, &[], &resources, bounds) };
        return Ok(PendingMoves(Moves::All(oracle, resources.team)));
    }
    let buckets = resources.scratch.take_with(splitters.len, bucket_of).ok_or(OutOfScratch)?;
    splitter_memory(resources.scratch.reborrow(), slice, splitters.len, k).ok_or(OutOfScratch)?;
    // SAFETY: `input` borrows the elements exclusively.
    unsafe { block_step(&pass, bounds, resources.reborrow()) }?;
    Ok(PendingMoves(Moves::Splitters { buckets, scratch: resources.scratch }))
}

fn splitter_memory(
    mut scratch: Scratch<'_>,
    like: RawSlice,
    splitters: usize,
    k: usize,
) -> Option<(RawSlice, &mut [usize])> {
    Some((scratch.take_like(like, splitters)?, scratch.take_with(k, |_| 0)?))
}

impl PendingMoves<'_> {
    /// Makes the moves, after which `bounds` count from the first splitter. No user code runs.
    ///
    /// # Safety
    /// `slice` must be the splitters followed by the input, which nothing else may use, and `bounds`
    /// those of the step.
    pub unsafe fn complete(self, slice: RawSlice, bounds: &mut [usize]) {
        // SAFETY: the moves were worked out for this slice and these bounds, and the memory for the
        // splitters was checked before the step.
        unsafe {
            match self.0 {
                Moves::All(oracle, team) => {
                    let _phase = Phase::Permutation.enter();
                    oracle.distribute(slice, team, bounds);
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
///
/// # Safety
/// `slice` must be one splitter for each of `buckets`, followed by elements that are partitioned at
/// `bounds`. Nothing else may use it.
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
    let mut placed = 0;
    let mut start = 0;
    for (bound, &mut placed_after) in bounds[1..].iter_mut().zip(ends) {
        // The gap starts at `start + placed`, and the bucket follows it.
        let moved = (*bound - start).min(count - placed);
        // SAFETY: the end of the bucket moves into the gap, which then lies behind the bucket.
        unsafe {
            slice.part(count + *bound - moved..count + *bound).copy_to(slice, start + placed);
            parked.part(placed..placed_after).copy_to(slice, *bound + placed);
        }
        placed = placed_after;
        start = *bound;
        *bound += placed;
    }
}
