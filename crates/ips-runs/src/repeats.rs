//! With few distinct values, a sort from scratch needs only a few levels, and a merge needs as many as ever.
//! The first long runs show such repeats cheaply.

use crate::SortCost;
use crate::scan::{Direction, Ties};
use crate::search::search;
use crate::segments::{Segments, Shape};
use crate::sequence::Sequence;
use core::ops::Range;
use ips_core::internal::Rng;

/// Values are few if most of the pairs that lie this far apart in a run tie.
const DISTANCE: usize = 4;
const PROBES: usize = 8;
/// The cost of a sort of so few values.
const FEW_VALUES_COST: u32 = 10;
/// Up to this many segments are merged so fast that the search for shared values would not pay.
const FEW_SEGMENTS: usize = 8;

/// What a sort from scratch costs in view of the repeats. A stable sort merges in any case, to save comparisons.
pub(crate) fn discounted(cost: SortCost, sequence: &Sequence<'_>, segments: &Segments) -> SortCost {
    let mut runs = segments.iter().filter_map(|segment| match segment.shape {
        Shape::Run(run) if run.len > DISTANCE => Some((segment.start..segment.end, run.direction)),
        _ => None,
    });
    let Some((first, _)) = runs.next().filter(|_| sequence.ties == Ties::Any) else { return cost };
    let ties = |a, b| !sequence.is_less(a, b) && !sequence.is_less(b, a);
    let holds_mostly = |test: &dyn Fn(usize) -> bool| {
        let positions = Rng::positions(first.len() - DISTANCE, PROBES);
        positions.filter(|offset| test(first.start + offset)).count() > PROBES / 2
    };
    let occurs_in = |(run, direction): &(Range<usize>, Direction), element| {
        let place = search(run.clone(), &|other| match direction {
            Direction::Ascending => sequence.is_less(other, element),
            _ => sequence.is_less(element, other),
        });
        place < run.end && ties(place, element)
    };
    let quarter_merges = if holds_mostly(&|element| ties(element, element + DISTANCE)) {
        cost.quarter_merges.min(FEW_VALUES_COST)
    } else if segments.len() > FEW_SEGMENTS
        && runs.next().is_some_and(|second| holds_mostly(&|element| occurs_in(&second, element)))
    {
        // Each run has about the same values, so there are no more of them than it is long.
        cost.quarter_merges * first.len().ilog2() / sequence.len().ilog2()
    } else {
        cost.quarter_merges
    };
    SortCost { quarter_merges, ..cost }
}
