//! An exclusive borrow of a slice, with the element type erased.
//!
//! A [`Sequence`] checks that its methods stay inside the positions that it owns, so the code that
//! finds and merges runs is safe, and is compiled once.

use crate::elements::{Change, Elements};
use crate::scan::{Direction, RunOrder, Ties};
use crate::tails::Bodies;
use alloc::{vec, vec::Vec};
use core::mem::MaybeUninit;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use ips_core::Scratch;
use ips_core::internal::{RawSlice, SharedSlice, SingleThread, Team, element_size, even_part};
use ips_core::with_element_size;
use ips_partition::internal::Call;
use ips_plan::Grain;
use ips_plan::runs::Effort;

pub(crate) struct Sequence<'a> {
    elements: &'a dyn Elements,
    memory: RawSlice,
    /// Positions count from the start of the whole slice.
    owned: Range<usize>,
    pub(crate) ties: Ties,
    pub(crate) effort: Effort,
}

/// The threads for a scan or a reversal. It has a `grain` unless it runs at the speed of memory.
fn threads_for_pass(call: &Call<'_>, len: usize, size: usize, grain: Option<Grain>) -> usize {
    let grain = grain.unwrap_or_else(|| Grain::of_memory_pass(call.tuning().cache_bytes(), size));
    call.threads_for(grain.weigh(len))
}

impl<'a> Sequence<'a> {
    #[inline]
    pub(crate) fn erase<T: Send + Sync, O: RunOrder<T>>(
        v: &mut [T],
        order: &O,
        body: &mut dyn FnMut(&mut Sequence<'_>),
    ) {
        let owned = 0..v.len();
        let v = SharedSlice::new(v);
        let memory = v.memory();
        let effort = order.effort(owned.len());
        body(&mut Sequence { elements: &(v, order), memory, owned, ties: O::TIES, effort });
    }

    /// The end of the positions that it owns.
    pub(crate) fn len(&self) -> usize {
        self.owned.end
    }

    pub(crate) fn element_size(&self) -> usize {
        self.memory.size()
    }

    fn check(&self, range: &Range<usize>) {
        assert!(
            self.owned.start <= range.start
                && range.start <= range.end
                && range.end <= self.owned.end
        );
    }

    /// Checks that `ranges` ascend without overlapping, and are owned.
    fn check_disjoint(&self, ranges: &[Range<usize>]) {
        ranges.iter().for_each(|range| self.check(range));
        assert!(ranges.is_sorted_by(|a, b| a.end <= b.start));
    }

    pub(crate) fn is_less(&self, a: usize, b: usize) -> bool {
        assert!(self.owned.contains(&a) && self.owned.contains(&b));
        // SAFETY: `self` owns both, and is borrowed for reading.
        unsafe { self.elements.is_less(a, b) }
    }

    /// Where the run at the front of `range` ends.
    pub(crate) fn run_end(&self, direction: Direction, range: Range<usize>) -> usize {
        self.check(&range);
        // SAFETY: `self` owns the range, and is borrowed for reading.
        range.start + unsafe { self.elements.run_len(direction, range) }
    }

    /// Like `run_end`, on as many threads as the range is worth.
    pub(crate) fn run_end_together(
        &self,
        call: &mut Call<'_>,
        direction: Direction,
        range: Range<usize>,
    ) -> usize {
        /// Elements that a thread scans before it looks whether an earlier stripe has ended the run.
        const CHUNK: usize = 16 << 10;
        let threads =
            threads_for_pass(call, range.len(), self.memory.size(), self.effort.scan_grain);
        if threads == 1 {
            return self.run_end(direction, range);
        }
        let broken: Vec<_> = (0..threads).map(|_| AtomicBool::new(false)).collect();
        let mut ends = vec![range.end; threads];
        call.scope(threads, &mut |scope| {
            scope.team.for_each(&mut ends, |thread, end| {
                let stripe = even_part(range.len() - 1, threads, thread);
                for first in stripe.clone().step_by(CHUNK) {
                    if broken[..thread].iter().any(|broken| broken.load(Relaxed)) {
                        return;
                    }
                    // Each chunk overlaps the next one, so that no pair of neighbours is skipped.
                    let chunk =
                        range.start + first..range.start + stripe.end.min(first + CHUNK) + 1;
                    let run_end = self.run_end(direction, chunk.clone());
                    if run_end < chunk.end {
                        *end = run_end;
                        return broken[thread].store(true, Relaxed);
                    }
                }
            });
        });
        ends.into_iter().fold(range.end, usize::min)
    }

    fn change(&mut self, range: Range<usize>, change: Change<'_>) {
        self.check(&range);
        // SAFETY: `self` owns the range, and is borrowed exclusively.
        unsafe { self.elements.change(range, change) }
    }

    pub(crate) fn reverse(&mut self, call: &mut Call<'_>, range: Range<usize>) {
        self.check(&range);
        let grain = self.effort.reversal_grain();
        // SAFETY: `self` owns the range, and is borrowed exclusively. The elements are `Send`.
        unsafe { reverse(call, self.memory.part(range), grain) }
    }

    /// Reverses each of `ranges`, which ascend.
    pub(crate) fn reverse_together(&mut self, team: &dyn Team, ranges: &[Range<usize>]) {
        self.check_disjoint(ranges);
        // SAFETY: `self` owns the ranges, and is borrowed exclusively. The elements are `Send`.
        unsafe { reverse_together(team, self.memory, ranges) }
    }

    /// Gathers the tails between `bodies` behind them.
    pub(crate) fn gather_tails(&mut self, team: &dyn Team, bodies: &Bodies) {
        self.check(&bodies.span());
        // SAFETY: `self` owns the span, and is borrowed exclusively. The elements are `Send`.
        unsafe { bodies.gather_tails(team, self.memory) }
    }

    /// Reverses each stretch of equal elements in `range`, if the sort keeps ties.
    pub(crate) fn reverse_ties(&mut self, range: Range<usize>) {
        self.change(range, Change::ReverseTies);
    }

    /// Sorts a few dozen elements.
    pub(crate) fn sort_chunk(&mut self, range: Range<usize>) {
        self.change(range, Change::SortChunk);
    }

    /// Gathers an ascending subsequence at the front, and returns its positions.
    pub(crate) fn gather_ascending(&mut self) -> Range<usize> {
        let mut kept = 0;
        self.change(self.owned.clone(), Change::GatherAscending { kept: &mut kept });
        self.owned.start..self.owned.start + kept
    }

    /// Merges the two runs of `range` that meet at `middle`.
    pub(crate) fn merge(&mut self, range: Range<usize>, middle: usize, buffer: Scratch<'_>) {
        let middle = middle - range.start;
        self.change(range, Change::Merge { middle, buffer });
    }

    /// One sequence for each of `ranges`, which ascend.
    pub(crate) fn split(&mut self, ranges: &[Range<usize>]) -> Vec<Sequence<'_>> {
        self.check_disjoint(ranges);
        ranges.iter().map(|range| Sequence { owned: range.clone(), ..*self }).collect()
    }
}

/// # Safety
/// The elements must be `Send`, and nothing else may use them.
pub(crate) unsafe fn reverse(call: &mut Call<'_>, v: RawSlice, grain: Option<Grain>) {
    let all = 0..v.len();
    // SAFETY: the caller leaves the elements to this function.
    let on = |team: &dyn Team| unsafe { reverse_together(team, v, core::slice::from_ref(&all)) };
    match threads_for_pass(call, v.len(), v.size(), grain) {
        1 => on(&SingleThread),
        threads => call.scope(threads, &mut |scope| on(scope.team)),
    }
}

/// Reverses each of `ranges`. Every thread exchanges an equal share of all mirrored pairs.
///
/// # Safety
/// The ranges must be disjoint, their elements `Send`, and nothing else may use those.
unsafe fn reverse_together(team: &dyn Team, memory: RawSlice, ranges: &[Range<usize>]) {
    /// # Safety
    /// Nothing else may use the elements at `pairs` of `slice`, or their mirror images.
    unsafe fn exchange<const SIZE: usize>(slice: RawSlice, pairs: Range<usize>) {
        let size = element_size::<SIZE>(slice);
        let at = |index: usize| slice.at(0).wrapping_add(index * size).cast::<MaybeUninit<u8>>();
        // SAFETY: the pairs lie in the first half, so none is the mirror image of another.
        unsafe {
            if SIZE > 0 {
                let part = |start| core::slice::from_raw_parts_mut(at(start).cast(), pairs.len());
                return mirror::<SIZE>(part(pairs.start), part(slice.len() - pairs.end));
            }
            for pair in pairs {
                core::ptr::swap_nonoverlapping(at(pair), at(slice.len() - 1 - pair), size);
            }
        }
    }
    /// As arguments, the two are known not to overlap, so that vectors can move small elements.
    #[inline(never)]
    fn mirror<const SIZE: usize>(
        front: &mut [MaybeUninit<[u8; SIZE]>],
        back: &mut [MaybeUninit<[u8; SIZE]>],
    ) {
        front.iter_mut().zip(back.iter_mut().rev()).for_each(|(a, b)| (*a, *b) = (*b, *a));
    }
    let pairs = ranges.iter().map(|range| range.len() / 2).sum();
    let threads = team.size();
    team.run(&|thread| {
        let mut share = even_part(pairs, threads, thread);
        for range in ranges {
            let slice = memory.part(range.clone());
            let half = range.len() / 2;
            let own = share.start.min(half)..share.end.min(half);
            // SAFETY: the shares are disjoint, so each pair has one thread.
            unsafe { with_element_size!(slice.size(), exchange(slice, own)) };
            share = share.start.saturating_sub(half)..share.end.saturating_sub(half);
        }
    });
}
