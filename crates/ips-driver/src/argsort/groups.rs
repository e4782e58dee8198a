//! An argsort that also tells where the keys change.

use crate::argsort::Ranker;
use crate::argsort::ranking::{Argsort, Ranking};
use crate::call::SortCall;
use alloc::{vec, vec::Vec};
use ips_core::internal::{even_part, prefetch};

/// The positions of a slice in sorted order, cut into groups of equal keys.
///
/// That is all it takes for distinct values, their counts, and ranks with any rule for ties.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups {
    order: Vec<usize>,
    boundaries: Vec<usize>,
}

impl Groups {
    /// The number of distinct keys.
    pub fn len(&self) -> usize {
        self.boundaries.len() - 1
    }

    /// Whether the slice was empty.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// The stable argsort of the slice.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Where each group starts in the [`order`](Self::order), and then the length of that.
    pub fn boundaries(&self) -> &[usize] {
        &self.boundaries
    }

    /// The positions of each group, which ascend.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[usize]> + DoubleEndedIterator {
        self.boundaries.windows(2).map(|ends| &self.order[ends[0]..ends[1]])
    }
}

/// Finds the [`Groups`] of a slice.
#[derive(Clone, Copy, Debug)]
pub struct FindGroups;

impl Ranking for FindGroups {
    type Output = Groups;

    fn run<'v, T: Sync, R: Ranker<'v, T>>(
        self,
        call: &mut SortCall<'_>,
        v: &'v [T],
        ranker: &R,
    ) -> Groups {
        let order = Argsort.run(call, v, ranker);
        let descends = call.descends();
        let starts_group = |rank: usize| {
            /// The keys are read in no useful order, so they are fetched this many ranks ahead.
            const AHEAD: usize = 32;
            if let Some(&later) = order.get(rank + AHEAD) {
                prefetch(v.as_ptr().wrapping_add(later).cast());
            }
            let Some(before) = rank.checked_sub(1) else { return true };
            let earlier = &v[order[before]];
            let later = &v[order[rank]];
            if descends { ranker.is_less(later, earlier) } else { ranker.is_less(earlier, later) }
        };
        // The borders are marked first, because a branch on each would mostly be mispredicted.
        let mut marks = vec![false; v.len()];
        let threads = call.threads_for(R::GRAIN.weigh(v.len()));
        let mut stripes = vec![0; threads];
        let mut rest = &mut marks[..];
        let parts = stripes.iter_mut().enumerate().map(|(stripe, count)| {
            let ranks = even_part(v.len(), threads, stripe);
            (rest.split_off_mut(..ranks.len()).expect("the parts add up"), ranks, count)
        });
        call.share(threads, parts, |_, (marks, ranks, count)| {
            marks.iter_mut().zip(ranks).for_each(|(mark, rank)| *mark = starts_group(rank));
            *count = marks.iter().filter(|&&mark| mark).count();
        });

        let mut boundaries = vec![0; stripes.iter().sum::<usize>() + 1];
        let (end, mut rest) = boundaries.split_last_mut().expect("it has the end");
        *end = v.len();
        let parts = stripes.iter().enumerate().map(|(stripe, &count)| {
            (
                rest.split_off_mut(..count).expect("the counts add up"),
                even_part(v.len(), threads, stripe),
            )
        });
        call.share(threads, parts, |_, (starts, ranks)| {
            let mut found = 0;
            for rank in ranks {
                let Some(start) = starts.get_mut(found) else { break };
                *start = rank;
                found += usize::from(marks[rank]);
            }
        });
        Groups { order, boundaries }
    }
}
