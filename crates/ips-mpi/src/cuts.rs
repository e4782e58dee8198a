//! Finding where each rank must cut its elements, so that the parts add up to given sizes.
//!
//! The elements of a team form *segments* in the order of their keys, and each rank holds a part of each.
//! A *target* is a position in that order. While one lies deep inside a segment, the ranks sample that
//! segment, and split it just below, at and just above the place where the sample puts the target. So
//! each round works on a small part of the one before, and the result does not rest on a lucky sample.
//! Elements that equal a splitter form a segment that can be cut anywhere.

use crate::exchange::share;
use crate::order::{Order, Ranges};
use crate::team::{Stopped, Sum, Team};
use ips_encode::Encode;
use ips_partition::Partitioner;
use std::ops::{Range, RangeInclusive};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The sample has this many elements per target, as many as fit in `SAMPLE_BYTES` in all. Even the fewest leave
/// about a third of a segment after each round.
const OVERSAMPLING: RangeInclusive<usize> = 3..=8192;
const SAMPLE_BYTES: usize = 256 << 10;
/// Beyond this many elements per target, the sample takes at most one in `SAMPLE_SHARE` elements.
const USEFUL_OVERSAMPLING: usize = 32;
const SAMPLE_SHARE: u64 = 256;
/// Only an order that contradicts itself gets this far.
const MAX_ROUNDS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Keys {
    Mixed,
    Equal,
}

#[derive(Clone)]
struct Segment {
    /// This rank's part.
    local: Range<usize>,
    start: u64,
    len: Sum,
    keys: Keys,
}

impl Segment {
    fn end(&self) -> u64 {
        self.start + self.len.total
    }

    /// Where this rank cuts for `target`, if that needs no further round.
    fn cut(&self, target: u64, tolerance: u64) -> Option<usize> {
        if target - self.start <= tolerance {
            Some(self.local.start)
        } else if self.end() - target <= tolerance {
            Some(self.local.end)
        } else {
            let own = (target - self.start).saturating_sub(self.len.before);
            let cut = self.local.start + own.min(self.local.len() as u64) as usize;
            (self.keys == Keys::Equal).then_some(cut)
        }
    }
}

/// The plan for splitting one segment. It follows from counts alone, so all ranks make the same plan
/// even if their comparators differ.
struct Split {
    segment: usize,
    sample_len: u64,
    /// The places of the splitters in the sorted sample.
    splitters: Vec<usize>,
}

impl Split {
    fn new(
        index: usize,
        segment: &Segment,
        targets: &[u64],
        oversampling: usize,
        tolerance: u64,
    ) -> Self {
        let len = segment.len.total;
        let [least, most] = [USEFUL_OVERSAMPLING.min(oversampling), oversampling]
            .map(|each| (each * targets.len()) as u64);
        let sample_len = len.min((len / SAMPLE_SHARE).clamp(least, most));
        // This is two standard deviations or more.
        let margin = sample_len.isqrt();
        // If the sample is likely to be right, one splitter per target makes the faster step.
        let is_close = sample_len == len || share(len, margin, sample_len) <= tolerance;
        let margin = if is_close { 0 } else { margin };
        let mut splitters: Vec<_> = (targets.iter())
            .map(|target| share(sample_len, target - segment.start, len))
            .flat_map(|place| [place.saturating_sub(margin), place, place + margin])
            .map(|place| place.min(sample_len - 1) as usize)
            .collect();
        splitters.sort_unstable();
        splitters.dedup();
        Self { segment: index, sample_len, splitters }
    }

    /// This rank's part of the sample, which takes one element from each of equal stretches of the segment.
    fn sample(&self, segment: &Segment, round: usize) -> impl Iterator<Item = usize> {
        let Sum { total, before } = segment.len;
        (0..self.sample_len).filter_map(move |index| {
            let [start, end] = [index, index + 1].map(|index| share(total, index, self.sample_len));
            let random = xxh3_64_with_seed(&index.to_le_bytes(), round as u64);
            let own = (start + random % (end - start)).checked_sub(before)?;
            (own < segment.local.len() as u64).then(|| segment.local.start + own as usize)
        })
    }
}

/// Arranges `v`, and returns a cut for each of the ascending `targets`. The parts of all ranks before a
/// cut hold the team's least elements, and as many as the target give or take `tolerance`.
pub fn find<T: Encode + Copy + Send + Sync>(
    team: &Team<'_>,
    partitioner: &mut Partitioner,
    v: &mut [T],
    len: Sum,
    targets: &[u64],
    tolerance: u64,
    order: &Order<impl Fn(&T, &T) -> bool + Sync, impl Fn(&mut [T])>,
) -> Result<Vec<usize>, Stopped> {
    let oversampling = (SAMPLE_BYTES / size_of::<T>().max(1) / targets.len())
        .clamp(*OVERSAMPLING.start(), *OVERSAMPLING.end());
    let mut segments = vec![Segment { local: 0..v.len(), start: 0, len, keys: Keys::Mixed }];
    let mut round = 0;
    loop {
        let home = |target| segments.partition_point(|segment| segment.end() < target);
        let cut = |&target: &u64| segments[home(target)].cut(target, tolerance);
        if let Some(cuts) = targets.iter().map(cut).collect() {
            return Ok(cuts);
        }
        let open: Vec<_> = targets.iter().copied().filter(|target| cut(target).is_none()).collect();
        let splits: Vec<_> = (open.chunk_by(|&a, &b| home(a) == home(b)))
            .map(|targets| (home(targets[0]), targets))
            .map(|(index, targets)| {
                Split::new(index, &segments[index], targets, oversampling, tolerance)
            })
            .collect();

        let mut sample = Vec::new();
        team.attempt(|| {
            for (index, split) in splits.iter().enumerate() {
                let places = split.sample(&segments[split.segment], round);
                places.for_each(|place| (index as u16, v[place]).encode(&mut sample));
            }
        });
        let sample = team.gather(&sample)?;
        let parts = team.together(|| {
            let samples = decode_samples(&sample, splits.len());
            let split = |(split, mut sample): (&Split, Vec<T>)| {
                (order.sort)(&mut sample);
                let splitters: Vec<_> =
                    split.splitters.iter().map(|&place| sample[place]).collect();
                let ranges = Ranges { splitters: &splitters, is_less: &order.is_less };
                partitioner.par_partition(&mut v[segments[split.segment].local.clone()], &ranges)
            };
            splits.iter().zip(samples).map(split).collect::<Vec<_>>()
        })?;

        // From the back, so that the indices of the other splits stay right.
        let mut sums = team.sum(parts.iter().rev().flat_map(|parts| parts.counts())).into_iter();
        round += 1;
        for (split, parts) in splits.iter().zip(&parts).rev() {
            let Segment { local: whole, mut start, .. } = segments[split.segment].clone();
            let parts =
                parts.ranges().zip(sums.by_ref()).enumerate().map(|(index, (part, len))| {
                    let keys = if index % 2 == 1 || round == MAX_ROUNDS {
                        Keys::Equal
                    } else {
                        Keys::Mixed
                    };
                    let local = whole.start + part.start..whole.start + part.end;
                    start += len.total;
                    Segment { local, start: start - len.total, len, keys }
                });
            segments.splice(split.segment..=split.segment, parts);
        }
    }
}

fn decode_samples<T: Encode + Copy>(mut bytes: &[u8], count: usize) -> Vec<Vec<T>> {
    let mut samples = vec![Vec::new(); count];
    while !bytes.is_empty() {
        let (index, item) = <(u16, T)>::decode(&mut bytes).expect(crate::exchange::UNREADABLE);
        samples.get_mut(usize::from(index)).expect(crate::exchange::UNREADABLE).push(item);
    }
    samples
}
