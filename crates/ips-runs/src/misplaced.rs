//! Input that is sorted but for a few misplaced elements, which break it into many short runs.

use crate::SortCost;
use crate::scan::{Direction, Ties};
use crate::sequence::Sequence;
use ips_core::internal::Rng;
use ips_partition::internal::Call;

/// Pairs from all over the slice that the probe compares, and how many may disagree with the rest.
const PROBES: usize = 32;
const PROBE_TOLERANCE: usize = 4;

/// If the slice looks sorted from afar, this moves the misplaced elements to its end, and returns
/// the length of the ascending front. That is 0 if too many turn out to be misplaced.
pub(crate) fn set_aside(
    call: &mut Call<'_>,
    sequence: &mut Sequence<'_>,
    cost: SortCost,
) -> Option<usize> {
    let len = sequence.len();
    if sequence.ties != Ties::Any {
        return None;
    }
    let direction = trend(sequence)?;
    // One thread does it, in about half the time of a merge.
    if call.threads_for(len, cost.grain) > (cost.quarter_merges as usize / 2).max(2) {
        return None;
    }
    if direction == Direction::Descending {
        sequence.reverse(call, 0..len);
    }
    let kept = sequence.gather_ascending();
    Some(if kept >= len / 2 { kept } else { 0 })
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
