//! Two-way partitions on several threads.

use alloc::{vec, vec::Vec};
use core::ops::Range;
use ips_core::internal::{Phase, SharedSlice, Team, even_part};

/// Each of `stripes` is partitioned by one thread. Then the elements on the wrong side of the border pair off. The
/// result does not depend on the number of threads.
pub fn partition_together<T: Send>(
    team: &dyn Team,
    stripes: usize,
    v: &mut [T],
    partition: &(dyn Fn(&mut [T]) -> usize + Sync),
) -> usize {
    let len = v.len();
    let v = SharedSlice::new(v);
    let mut fronts = vec![0; stripes];
    team.for_parts(&mut fronts, |_, first, fronts| {
        let _phase = Phase::Classification.enter();
        for (stripe, front) in (first..).zip(fronts) {
            // SAFETY: the stripes are disjoint.
            *front = partition(unsafe { v.slice(even_part(len, stripes, stripe)) })
        }
    });
    // SAFETY: `swap_strays` passes each position once.
    swap_strays(team, len, &fronts, &|a, b| unsafe { v.slice(a).swap_with_slice(v.slice(b)) })
}

/// Has `swap` exchange the ranges that lie on the wrong side of the border, and returns that.
fn swap_strays(
    team: &dyn Team,
    len: usize,
    fronts: &[usize],
    swap: &(dyn Fn(Range<usize>, Range<usize>) + Sync),
) -> usize {
    let threads = team.size();
    let border = fronts.iter().sum();
    let stripes = || {
        fronts
            .iter()
            .enumerate()
            .map(|(stripe, front)| (even_part(len, fronts.len(), stripe), front))
    };
    let too_early: Vec<_> =
        stripes().map(|(stripe, front)| stripe.start + front..stripe.end.min(border)).collect();
    let too_late: Vec<_> =
        stripes().map(|(stripe, front)| stripe.start.max(border)..stripe.start + front).collect();
    let strays = too_early.iter().map(Range::len).sum();
    team.run(&|thread| {
        let _phase = Phase::Permutation.enter();
        let mut ranks = even_part(strays, threads, thread);
        while !ranks.is_empty() {
            let early = from_rank(&too_early, ranks.start);
            let late = from_rank(&too_late, ranks.start);
            let count = ranks.len().min(early.len()).min(late.len());
            swap(early.start..early.start + count, late.start..late.start + count);
            ranks.start += count;
        }
    });
    border
}

/// The rest of the range that holds position number `rank` of all `ranges`.
fn from_rank(ranges: &[Range<usize>], mut rank: usize) -> Range<usize> {
    for range in ranges {
        match rank.checked_sub(range.len()) {
            Some(later) => rank = later,
            None => return range.start + rank..range.end,
        }
    }
    unreachable!("both sides have as many strays")
}
