//! Moving elements to their ranks in levels, so that no rank sends to all others.
//!
//! A team divides its ranks into *groups*, and each rank sends one part of its elements to each group.
//! The groups then go on as teams of their own, until each is a single rank.

use crate::exchange::{exchange, share};
use crate::team::{Stopped, Team};
use ips_encode::Encode;
use std::ops::Range;

/// Groups of nearly the same size. They are as few as can be without a further level.
fn groups(ranks: &Range<usize>, fan_out: usize) -> Vec<Range<usize>> {
    let levels = (ranks.len() - 1).ilog(fan_out) + 1;
    let count =
        (2..fan_out).find(|count| count.saturating_pow(levels) >= ranks.len()).unwrap_or(fan_out);
    let start =
        |group: usize| ranks.start + share(ranks.len() as u64, group as u64, count as u64) as usize;
    (0..count).map(|group| start(group)..start(group + 1)).collect()
}

/// One level, as a team sees it.
pub struct Level<'a> {
    pub team: &'a Team<'a>,
    pub groups: &'a [Range<usize>],
    /// How many elements the ranks before the team hold.
    pub start: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub fan_out: usize,
    pub message_bytes: usize,
}

/// Runs all levels. `cut` arranges `v` by groups, and returns where each group but the first starts.
pub fn route<T: Encode + Copy>(
    all: &Team<'_>,
    v: &mut Vec<T>,
    shape: Shape,
    mut cut: impl FnMut(Level<'_>, &mut [T]) -> Result<Vec<usize>, Stopped>,
) -> Result<(), Stopped> {
    let mut subteam = None;
    let mut start = 0;
    while let team = subteam.as_ref().unwrap_or(all)
        && team.ranks.len() > 1
    {
        let groups = groups(&team.ranks, shape.fan_out);
        let bounds =
            [vec![0], cut(Level { team, groups: &groups, start }, v)?, vec![v.len()]].concat();
        let sums = team.sum(bounds.windows(2).map(|part| part[1] - part[0]));
        exchange(team, v, &groups, &bounds, &sums, shape.message_bytes)?;
        if groups.len() == team.ranks.len() {
            break;
        }
        let own = groups.partition_point(|group| group.end <= team.rank());
        start += sums[..own].iter().map(|sum| sum.total).sum::<u64>();
        subteam = Some(team.split(groups[own].clone()));
    }
    Ok(())
}
