//! The operations that give indices, and leave the slice as it is.

use crate::argsort::Ranker;
use crate::call::SortCall;
use crate::operations::PartialSort;
use crate::segments::CheckedSegments;
use crate::update::update;
use alloc::{vec, vec::Vec};
use ips_core::RowIndex;
use ips_core::internal::{NO_ALLOC_LEN, even_part};
use ips_plan::Grain;
use ips_simd::Isa;

/// An operation that gives indices.
pub trait Ranking {
    /// Its result.
    type Output;

    /// Does it in `order`.
    fn run<'v, T: Sync, R: Ranker<'v, T>>(
        self,
        call: &mut SortCall<'_>,
        v: &'v [T],
        order: &R,
    ) -> Self::Output;
}

/// The positions below `len`.
#[inline]
fn count_up(call: &mut SortCall<'_>, len: usize) -> Vec<usize> {
    if call.threads_for(Grain::KEYS.weigh(len)) == 1 {
        return (0..len).collect();
    }
    let mut indices = vec![0; len];
    update(call, &mut indices, |position, index| *index = position);
    indices
}

/// Checking the bounds would take as many instructions as a cheap comparison.
///
/// # Safety
/// `indices` must be positions of `v`, and count up by one.
#[inline]
unsafe fn sort<'v, T: Sync, I: RowIndex>(
    call: &mut SortCall<'_>,
    v: &'v [T],
    indices: &mut [I],
    order: &impl Ranker<'v, T>,
) {
    // SAFETY: a `Ranker` asks only for the indices that it was given.
    order.sort(call, indices, move |index| unsafe { v.get_unchecked(index) });
}

/// All indices in sorted order.
#[derive(Clone, Copy, Debug)]
pub struct Argsort;

impl Ranking for Argsort {
    type Output = Vec<usize>;

    #[inline]
    fn run<'v, T: Sync, R: Ranker<'v, T>>(
        self,
        call: &mut SortCall<'_>,
        v: &'v [T],
        order: &R,
    ) -> Vec<usize> {
        let mut indices = count_up(call, v.len());
        // SAFETY: these are the positions of `v`.
        unsafe { sort(call, v, &mut indices, order) };
        indices
    }
}

/// The same in the caller's buffer.
#[derive(Debug)]
pub struct ArgsortInto<'a, I>(pub &'a mut [I]);

impl<I: RowIndex> Ranking for ArgsortInto<'_, I> {
    type Output = ();

    fn run<'v, T: Sync, R: Ranker<'v, T>>(self, call: &mut SortCall<'_>, v: &'v [T], order: &R) {
        let len = v.len();
        let last = v.len().saturating_sub(1);
        assert!(
            self.0.len() == len,
            "there are {len} elements, but room for {} indices",
            self.0.len()
        );
        assert!(
            I::from_position(last).position() == last,
            "the index {last} does not fit a {}",
            core::any::type_name::<I>()
        );
        update(call, self.0, |position, index| *index = I::from_position(position));
        // SAFETY: these are the positions of `v`, all of which fit their type.
        unsafe { sort(call, v, self.0, order) };
    }
}

impl Ranking for CheckedSegments<'_> {
    type Output = Vec<usize>;

    fn run<'v, T: Sync, R: Ranker<'v, T>>(
        self,
        call: &mut SortCall<'_>,
        v: &'v [T],
        order: &R,
    ) -> Vec<usize> {
        let mut indices = count_up(call, v.len());
        // SAFETY: each segment is an untouched stretch of the positions of `v`.
        self.for_each(call, &mut indices, R::GRAIN, &|call, segment| unsafe {
            sort(call, v, segment, order)
        });
        indices
    }
}

/// Reorders a list of positions by their elements.
#[derive(Debug)]
pub struct SortRows<'a, I>(pub &'a mut [I]);

impl<I: RowIndex> Ranking for SortRows<'_, I> {
    type Output = ();

    fn run<'v, T: Sync, R: Ranker<'v, T>>(self, call: &mut SortCall<'_>, v: &'v [T], order: &R) {
        let rows = &*self.0;
        if let Some(row) = rows.iter().find(|row| row.position() >= v.len()) {
            panic!("the row {row} lies past the end of a slice of length {}", v.len());
        }
        let mut sorted = count_up(call, rows.len());
        order.sort(call, &mut sorted, |place| &v[rows[place].position()]);
        update(call, &mut sorted, |_, place| *place = rows[*place].position());
        update(call, self.0, |rank, row| *row = I::from_position(sorted[rank]));
    }
}

/// The first indices of the argsort.
#[derive(Clone, Copy, Debug)]
pub struct PartialArgsort(usize);

impl PartialArgsort {
    /// # Panics
    /// If `k` is greater than `len`.
    #[track_caller]
    pub fn new(k: usize, len: usize) -> Self {
        Self(PartialSort::new(k, len).0)
    }

    fn keep_best<'v, T: Sync>(
        self,
        call: &mut SortCall<'_>,
        v: &'v [T],
        rows: &mut Vec<usize>,
        order: &impl Ranker<'v, T>,
    ) {
        SortRows(rows).run(call, v, order);
        rows.truncate(self.0);
    }

    /// Collects the `positions` that beat the last of the best so far, and sorts them in whenever they are many.
    #[inline(always)]
    fn scan<'v, T: Sync>(
        self,
        (call, order): (&mut SortCall<'_>, &impl Ranker<'v, T>),
        v: &'v [T],
        mut positions: core::ops::Range<usize>,
        beats: impl Fn(&'v T, &'v T) -> bool,
    ) -> Vec<usize> {
        /// So many elements are compared without a branch.
        const GROUP: usize = 32;
        let capacity = 2 * self.0 + NO_ALLOC_LEN;
        let mut best = Vec::with_capacity(capacity + GROUP);
        best.extend(positions.by_ref().take(capacity));
        loop {
            self.keep_best(call, v, &mut best, order);
            let Some(&last) = best.last().filter(|_| !positions.is_empty()) else { return best };
            Isa::best().vectorize(
                #[inline(always)]
                || {
                    let bar = &v[last];
                    let mut start = positions.start;
                    while start < positions.end && best.len() < capacity {
                        let group = &v[start..positions.end.min(start + GROUP)];
                        ips_core::internal::read_ahead_of(group);
                        let any = |group: &'v [T; GROUP]| {
                            group.iter().fold(false, |any, item| any | beats(item, bar))
                        };
                        if group.try_into().map_or(true, any) {
                            best.extend(
                                (start..start + group.len()).filter(|&row| beats(&v[row], bar)),
                            );
                        }
                        start += group.len();
                    }
                    positions.start = start;
                },
            );
        }
    }
}

impl Ranking for PartialArgsort {
    type Output = Vec<usize>;

    fn run<'v, T: Sync, R: Ranker<'v, T>>(
        self,
        call: &mut SortCall<'_>,
        v: &'v [T],
        order: &R,
    ) -> Vec<usize> {
        let len = v.len();
        let most_stripes = ips_plan::selection::most_scanned_stripes(len, self.0);
        let mut best = Vec::new();
        if most_stripes == 0 {
            best = count_up(call, len);
        } else if self.0 > 0 {
            let mut stripes =
                vec![Vec::new(); call.threads_for(Grain::PARTITION.weigh(len)).min(most_stripes)];
            let threads = stripes.len();
            call.share(threads, stripes.iter_mut().enumerate(), |call, (stripe, best)| {
                let positions = even_part(len, threads, stripe);
                *best = match call.descends() {
                    false => {
                        self.scan((call, order), v, positions, |item, bar| order.is_less(item, bar))
                    }
                    true => {
                        self.scan((call, order), v, positions, |item, bar| order.is_less(bar, item))
                    }
                };
            });
            best = stripes.concat();
        }
        self.keep_best(call, v, &mut best, order);
        best.shrink_to_fit();
        best
    }
}
