//! Input that is sorted but for a few misplaced elements, which break it into many short runs.

use crate::scan::Direction;
use crate::sequence::Sequence;
use crate::tails::Bodies;
use alloc::vec::Vec;
use ips_core::internal::{Phase, Rng, Team, even_part};
use ips_partition::internal::Call;

/// Pairs from all over the slice that the probe compares, and how many may disagree with the rest.
const PROBES: usize = 32;
const PROBE_TOLERANCE: usize = 4;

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
    let mut kept = 0;
    match call.threads_for(sequence.effort.pass_grain().weigh(len)) {
        1 => kept = sequence.gather_ascending().len(),
        threads => call
            .scope(threads, &mut |scope| kept = gather_together(scope.team, sequence).unwrap_or(0)),
    }
    if kept >= len / 2 { kept } else { 0 }
}

/// Each thread gathers the ascending elements of its stripe, and those are then joined.
fn gather_together(team: &dyn Team, sequence: &mut Sequence<'_>) -> Option<usize> {
    let stripes: Vec<_> =
        (0..team.size()).map(|thread| even_part(sequence.len(), team.size(), thread)).collect();
    let mut parts: Vec<_> =
        sequence.split(&stripes).into_iter().zip(stripes.iter().cloned()).collect();
    team.for_each(&mut parts, |_, (part, kept)| {
        let _phase = Phase::Presorted.enter();
        *kept = part.gather_ascending();
    });
    let mut bodies: Vec<_> = parts.into_iter().map(|(_, kept)| kept).collect();
    for next in 1..bodies.len() {
        let [left, right] =
            bodies.get_disjoint_mut([next - 1, next]).expect("two different bodies");
        // As within a stripe, both of two neighbours in the wrong order are set aside.
        while sequence.is_less(right.clone().next()?, left.clone().next_back()?) {
            left.end -= 1;
            right.start += 1;
        }
    }
    let kept = bodies.iter().map(ExactSizeIterator::len).sum();
    sequence.gather_tails(team, &Bodies::new(bodies)?);
    Some(kept)
}

/// The way that the slice goes when seen from afar. Random input gives up after about a dozen
/// comparisons, and input that is mostly one value after two.
pub(crate) fn trend(sequence: &Sequence<'_>) -> Option<Direction> {
    // A quicksort is faster on such input, although few of its elements are out of order.
    let early = sequence.len() / 8;
    let late = sequence.len() - 1 - sequence.len() / 8;
    if !sequence.is_less(early, late) && !sequence.is_less(late, early) {
        return None;
    }
    // Evenly spaced probes could fall in step with a sawtooth.
    let mut positions = Rng::positions(sequence.len(), PROBES + 1);
    let mut previous = positions.next()?;
    let mut descents = 0;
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
    // The first two probes may have met stray elements among many equal ones.
    let positions = Rng::positions(sequence.len(), PROBES + 1);
    let mut rises =
        positions.clone().zip(positions.skip(1)).filter(|&(a, b)| sequence.is_less(a, b));
    rises.nth(2 * PROBE_TOLERANCE).map(|_| Direction::Ascending)
}
