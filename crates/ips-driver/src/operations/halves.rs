//! Operations that halve a slice by selection, again and again, and then give each part to one thread.

use crate::call::SortCall;
use crate::operations::{Operation, Sort};
use crate::order::Order;
use crate::select::{self, Goal, Stripes};
use crate::{numbers, sort};
use alloc::{vec, vec::Vec};
use ips_core::internal::{Attempt, NO_ALLOC_LEN};
use ips_numbers::{Codec, Width};
use ips_plan::Grain;
use ips_plan::selection;
use ips_plan::sizes::BUCKETS_PER_THREAD;
use ips_simd::Isa;

/// Whether several threads may look at one element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sharing {
    Allowed,
    Never,
}

/// Cuts `whole` into at least `count` parts, level by level.
fn into_parts<P: Send + Default>(
    call: &mut SortCall<'_>,
    whole: P,
    (count, threads): (usize, usize),
    sharing: Sharing,
    halve: &(dyn Fn(&mut SortCall<'_>, P) -> [P; 2] + Sync),
) -> Vec<P> {
    let mut parts = vec![whole];
    while parts.len() < count {
        let mut halves: Vec<[P; 2]> = parts.iter().map(|_| Default::default()).collect();
        let work = parts.into_iter().zip(&mut halves);
        if work.len() < threads && sharing == Sharing::Allowed {
            work.for_each(|(part, halves)| *halves = halve(call, part));
        } else {
            call.share(threads.min(work.len()), work, |call, (part, halves)| {
                *halves = halve(call, part)
            });
        }
        parts = halves.into_flattened();
    }
    parts
}

/// Puts an element near rank `index` in its place, and returns what lies before and after it.
fn split_near<'v, T: Send + Sync>(
    call: &mut SortCall<'_>,
    v: &'v mut [T],
    goal: Goal,
    order: &impl Order<T>,
) -> [&'v mut [T]; 2] {
    let rank = select::by_partitions(call, v, goal, order);
    let (before, rest) = v.split_at_mut(rank);
    [before, &mut rest[1..]]
}

/// Sorts in place on several threads, without a k-way step that they share.
#[derive(Clone, Copy, Debug)]
pub struct SortInParts(Sharing);

impl SortInParts {
    /// Equal elements get the same order on any number of threads.
    pub const REPRODUCIBLE: Self = Self(Sharing::Allowed);
    /// No two threads look at an element at the same time.
    pub const UNSHARED: Self = Self(Sharing::Never);
}

impl Operation for SortInParts {
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        let len = v.len();
        let grain = O::COST.grain();
        let threads = call.threads_for(grain.weigh(len));
        let (count, stripes) = match self.0 {
            _ if len <= NO_ALLOC_LEN || size_of::<T>() == 0 => (1, Stripes::PerThread),
            Sharing::Allowed => {
                (selection::fixed_parts(O::COST, len, grain, call.tuning()), Stripes::ByLength)
            }
            Sharing::Never => (1 + BUCKETS_PER_THREAD * (threads - 1), Stripes::PerThread),
        };
        if count == 1 {
            return Sort.run(&mut call.alone(), v, order);
        }
        if select::sort_if_one_run(v, order) == Attempt::Declined {
            let parts =
                into_parts(call, &mut *v, (count, threads), self.0, &|call, v| match v.len() {
                    0 => Default::default(),
                    len => {
                        split_near(call, v, Goal { index: len / 2, slack: len / 8, stripes }, order)
                    }
                });
            call.share(threads, parts.into_iter(), |call, part| sort::sort(call, part, order));
        }
        if call.descends() {
            ips_runs::reverse(call, v);
        }
    }

    /// Equal numbers cannot be told apart, and threads may share them.
    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        Sort.on_numbers(call, v, codec)
    }
}

/// Puts the elements of many ranks in their places.
#[derive(Clone, Copy, Debug)]
pub struct SelectMany<'a>(&'a [usize]);

/// The elements from rank `first` on, and the ranks that are wanted of them.
struct Part<'a, T> {
    v: &'a mut [T],
    first: usize,
    ranks: &'a [usize],
}

impl<T> Default for Part<'_, T> {
    fn default() -> Self {
        Self { v: &mut [], first: 0, ranks: &[] }
    }
}

impl<T: Send + Sync> Part<'_, T> {
    /// Leaves about half of the ranks on each side. One partition does that, where it takes two to place a rank.
    fn halve(self, call: &mut SortCall<'_>, order: &impl Order<T>) -> [Self; 2] {
        let Self { v, first, ranks } = self;
        let (Some(least), Some(greatest)) = (ranks.first(), ranks.last()) else {
            return Default::default();
        };
        if selection::are_dense(ranks.len(), v.len()) {
            sort::sort(call, v, order);
            return Default::default();
        }
        let middle = ranks[ranks.len() / 2];
        let len = v.len();
        // Either the ranks or the elements must shrink by a fixed share.
        let is_central = (len / 4..len - len / 4).contains(&(middle - first));
        let slack = if is_central { (greatest - least).min(len / 8) } else { 0 };
        let goal = Goal { slack, ..Goal::exactly(middle - first) };
        let [before, after] = split_near(call, v, goal, order);
        let placed = first + before.len();
        let [below, up_to] =
            [placed, placed + 1].map(|end| ranks.partition_point(|&rank| rank < end));
        [
            Self { v: before, first, ranks: &ranks[..below] },
            Self { v: after, first: placed + 1, ranks: &ranks[up_to..] },
        ]
    }

    /// It recurses only into the shorter half, so the depth is logarithmic.
    fn select(mut self, call: &mut SortCall<'_>, order: &impl Order<T>) {
        while !self.ranks.is_empty() {
            let [a, b] = self.halve(call, order);
            let shorter;
            (shorter, self) = if a.v.len() < b.v.len() { (a, b) } else { (b, a) };
            shorter.select(call, order);
        }
    }
}

impl<'a> SelectMany<'a> {
    /// # Panics
    /// If a rank is not below `len`.
    #[track_caller]
    pub fn new(ranks: &'a [usize], len: usize) -> Self {
        if let Some(rank) = ranks.iter().find(|&&rank| rank >= len) {
            panic!("cannot select rank {rank} of a slice of length {len}");
        }
        Self(ranks)
    }

    fn select<T: Send + Sync, O: Order<T>>(
        call: &mut SortCall<'_>,
        v: &mut [T],
        mut ranks: Vec<usize>,
        order: &O,
    ) {
        ips_leaf::heapsort(&mut ranks, &usize::lt);
        ranks.dedup();
        let threads = call.threads_for(selection::grain(O::COST).min(Grain::SCAN).weigh(v.len()));
        let count = if ranks.len() < threads {
            2 * ranks.len()
        } else {
            1 + BUCKETS_PER_THREAD * (threads - 1)
        };
        let whole = Part { v, first: 0, ranks: &ranks };
        let parts = into_parts(call, whole, (count, threads), Sharing::Allowed, &|call, part| {
            part.halve(call, order)
        });
        call.share(threads, parts.into_iter(), |call, part| part.select(call, order));
    }
}

impl Operation for SelectMany<'_> {
    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        if size_of::<T>() == 0 || self.0.is_empty() {
            return;
        }
        if select::sort_if_one_run(v, order) == Attempt::Declined {
            let upwards = |&rank| if call.descends() { v.len() - 1 - rank } else { rank };
            let ranks = self.0.iter().map(upwards).collect();
            Self::select(call, v, ranks, order);
        }
        if call.descends() {
            ips_runs::reverse(call, v);
        }
    }

    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        if !selection::suits_numbers(v.len(), size_of::<K>(), Isa::best().lanes(size_of::<K>())) {
            return Attempt::Declined;
        } else if const { K::BITS == 8 } {
            return Sort.on_numbers(call, v, codec);
        }
        let order = numbers::encoded(codec);
        if select::sort_if_one_run(v, &order) == Attempt::Declined {
            Self::select(call, v, self.0.to_vec(), &order);
        }
        Attempt::Done
    }
}
