//! Splitting off the value that most elements have, by two partitions that all threads share.
//!
//! A block step would move every element twice. These partitions move only the few that differ from that value.

use ips_core::BucketState;
use ips_core::internal::{OutOfScratch, Rng, swap_elements};
use ips_leaf::Front;
use ips_partition::internal::Resources;
use ips_plan::Profile;
use ips_recursion::{Split, partition_together};

/// Splits `v` into the elements that are less than its median, those that equal it, and the greater ones.
pub(crate) fn split<'a, T: Send + Sync>(
    v: &mut [T],
    is_less: &(impl Fn(&T, &T) -> bool + Sync),
    resources: &mut Resources<'a>,
) -> Result<Split<'a>, OutOfScratch> {
    const STATES: [BucketState; 3] =
        [BucketState::Unsorted, BucketState::Finished, BucketState::Unsorted];
    let split = Split::new(&mut resources.scratch, STATES.len(), &|bucket| STATES[bucket])?;
    let sample = Rng::draw_sample(v, Profile::MAX_SAMPLE_LEN);
    ips_leaf::sort(sample, is_less);
    swap_elements(v, 0, Profile::MAX_SAMPLE_LEN / 2);

    let (pivot, rest) = v.split_first_mut().expect("it holds the sample");
    let pivot = &*pivot;
    let team = resources.team;
    let not_greater = partition_together(team, team.size(), rest, &|stripe| {
        ips_leaf::partition_off_greater(stripe, pivot, is_less)
    });
    let less = partition_together(team, team.size(), &mut rest[..not_greater], &|stripe| {
        ips_leaf::partition_lopsided(stripe, pivot, Front::Less, is_less)
    });
    swap_elements(v, 0, less);
    split.bounds.copy_from_slice(&[0, less, not_greater + 1, v.len()]);
    Ok(split)
}
