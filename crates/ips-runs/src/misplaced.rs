//! Input that is sorted but for a few misplaced elements, which break it into many short runs.

use crate::SortCost;
use crate::scan::{Direction, Ties};
use crate::sequence::Sequence;
use ips_core::internal::Rng;
use ips_partition::internal::Call;

/// Pairs from all over the slice that the probe compares, and how many may disagree with the rest.
const PROBES: usize = 32;
const PROBE_TOLERANCE: usize = 4;

/// The way that the slice goes, if setting its misplaced elements aside may pay.
pub(crate) fn probe(call: &Call<'_>, sequence: &Sequence<'_>, cost: SortCost) -> Option<Direction> {
    if sequence.ties != Ties::Any {
        return None;
    }
    // One thread does it, in about half the time of a merge.
    let most_threads = (cost.quarter_merges as usize / 2).max(2);
    trend(sequence).filter(|_| call.threads_for(sequence.len(), cost.grain) <= most_threads)
}

/// Moves the misplaced elements of a slice that goes in `direction` to its end, and returns the length
/// of the ascending front. That is 0 if too many turn out to be misplaced.
pub(crate) fn set_aside(
    call: &mut Call<'_>,
    sequence: &mut Sequence<'_>,
    direction: Direction,
) -> usize {
    let len = sequence.len();
    if direction == Direction::Descending {
        sequence.reverse(call, 0..len);
    }
    let kept = sequence.gather_ascending();
    if kept >= len / 2 { kept } else { 0 }
}

/// The way that the slice goes when seen from afar. Random input gives up after about a dozen
/// comparisons.
fn trend(sequence: &Sequence<'_>) -> Option<Direction> {
    // Evenly spaced probes could fall in step with a sawtooth.
    let mut positions = Rng::positions(sequence.len(), PROBES + 1);
    let (mut previous, mut descents) = (positions.next()?, 0);
    for (probe, position) in (1..).zip(positions) {
        descents += usize::from(sequence.is_less(position, previous));
        previous = position;
        if descents.min(probe - descents) > PROBE_TOLERANCE {
            return None;
        }
    }
    if descents > PROBE_TOLERANCE {
        return Some(Direction::Descending);
    }
    // Input that is mostly one value has few descents too, but a quicksort is faster on it.
    let positions = Rng::positions(sequence.len(), PROBES + 1);
    let rises = positions.clone().zip(positions.skip(1)).filter(|&(a, b)| sequence.is_less(a, b));
    (rises.count() > 2 * PROBE_TOLERANCE).then_some(Direction::Ascending)
}
