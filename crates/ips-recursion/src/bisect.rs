//! A quicksort step on several threads.

use crate::two_way::partition_together;
use core::ops::Range;
use ips_core::internal::{Rng, Team, swap_elements};
use ips_leaf::Front;

/// The median of this many is within a few percent of the middle.
const SAMPLE_LEN: usize = 1023;

/// Partitions `v`, which is not empty, around a sampled median. Returns the elements that are then
/// in place: the pivot, and its equals if they are frequent.
pub fn bisect<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync>(
    team: &dyn Team,
    v: &mut [T],
    is_less: &F,
    partition: &(dyn Fn(&mut [T], &T, Front) -> usize + Sync),
) -> Range<usize> {
    let sample = Rng::draw_sample(v, SAMPLE_LEN.min(v.len().isqrt()));
    ips_leaf::sort(sample, is_less);
    let (middle, above) = (sample.len() / 2, sample.len() * 5 / 8);
    let frequent = above > middle && !is_less(&sample[middle], &sample[above]);
    swap_elements(v, 0, middle);
    let split = |v: &mut [T], front| {
        let (pivot, rest) = v.split_first_mut().expect("holds the pivot");
        partition_together(team, rest, &|stripe| partition(stripe, pivot, front))
    };
    let below = split(v, Front::Less);
    swap_elements(v, 0, below);
    below..below + 1 + if frequent { split(&mut v[below..], Front::NotGreater) } else { 0 }
}
