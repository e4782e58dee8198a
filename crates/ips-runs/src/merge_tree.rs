//! Merging any number of sorted segments, on any number of threads.
//!
//! The segments are split at the border nearest to their middle, again and again. That gives a tree
//! of merges whose cost is close to the least possible (Mehlhorn's rule for search trees). Threads
//! first take whole subtrees. They share the merges above those, which are cut into pieces for that.

use crate::chunks;
use crate::scan::Ties;
use crate::search::{crossing, overlap};
use crate::segments::{Segment, Shape};
use crate::sequence::Sequence;
use alloc::{vec, vec::Vec};
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::{LINE_BYTES, MAX_BOUNDED_BYTES, NO_ALLOC_LEN, Phase, Team};
use ips_partition::internal::{Call, Scope};

/// Subtrees per thread, at least, so that the threads finish together.
const SUBTREES_PER_THREAD: usize = 4;

/// The buffer on the stack. It holds half of a slice that may not allocate, for elements of up to a cache line.
const STACK_BYTES: usize = (NO_ALLOC_LEN / 2 + 1) * LINE_BYTES;

fn span(segments: &[Segment]) -> Range<usize> {
    segments[0].start..segments[segments.len() - 1].end
}

/// The two subtrees of at least two segments.
fn halves(segments: &[Segment]) -> (&[Segment], &[Segment]) {
    let middle = span(segments).start.midpoint(span(segments).end);
    let count = segments.partition_point(|segment| segment.start.midpoint(segment.end) < middle);
    segments.split_at(count.clamp(1, segments.len() - 1))
}

/// Whether the `segments`, whose unsorted ones have been sorted, need further work.
pub(crate) fn have_work(segments: &[Segment]) -> bool {
    segments.len() > 1 || are_rising(segments)
}

fn are_rising(segments: &[Segment]) -> bool {
    segments.first().is_some_and(|first| first.shape == Shape::Rising)
}

fn merge_alone(sequence: &mut Sequence<'_>, segments: &[Segment], mut buffer: Scratch<'_>) {
    if are_rising(segments) {
        chunks::sort(sequence, span(segments), buffer);
    } else if segments.len() > 1 {
        let (left, right) = halves(segments);
        merge_alone(sequence, left, buffer.reborrow());
        merge_alone(sequence, right, buffer.reborrow());
        sequence.merge(span(segments), right[0].start, buffer);
    }
}

pub(crate) fn merge_all(call: &mut Call<'_>, sequence: &mut Sequence<'_>, segments: &[Segment]) {
    let len = sequence.len();
    let size = sequence.element_size();
    // No merge has to hold more than what lies beside the longest sorted segment.
    let (grain, beside) = if are_rising(segments) {
        (sequence.effort.grain, len / 2)
    } else {
        let longest = segments.iter().map(|part| part.end - part.start).max().unwrap_or(0);
        (sequence.effort.merge_grain(len, longest), len - longest)
    };
    let threads = call.threads_for(grain.weigh(len));
    if len <= NO_ALLOC_LEN || (threads == 1 && beside * size + LINE_BYTES <= STACK_BYTES) {
        return merge_on_stack(sequence, segments);
    }
    call.scope(threads, &mut |scope| {
        let Scope { tuning, team, arenas, spare, .. } = scope;
        let arena_bytes = tuning.arena_bytes(len, size.min(MAX_BOUNDED_BYTES));
        // A piece has at most about a thread's share of the slice, and its shorter run half of that.
        let share = (len / threads / 2 + 1) * size + LINE_BYTES;
        let copy_bytes =
            if sequence.ties == Ties::KeptWithCopy && share > arena_bytes { share } else { 0 };
        let mut spare =
            spare.scratch(threads * (copy_bytes + LINE_BYTES) * usize::from(copy_bytes > 0));
        let mut buffers = arenas.iter_mut().map(|arena| match spare.take(copy_bytes) {
            Some(copy) if copy_bytes > 0 => Scratch::new(copy),
            _ => arena.scratch(arena_bytes),
        });
        if threads == 1 {
            merge_alone(sequence, segments, buffers.next().expect("one for each thread"));
        } else {
            Together { team, buffers: buffers.collect() }.merge_all(sequence, segments);
        }
    });
}

#[inline(never)]
fn merge_on_stack(sequence: &mut Sequence<'_>, segments: &[Segment]) {
    merge_alone(sequence, segments, Scratch::new(&mut [MaybeUninit::uninit(); STACK_BYTES]));
}

/// Two neighbouring runs that meet at `middle`.
#[derive(Clone)]
struct Merge {
    range: Range<usize>,
    middle: usize,
}

/// Notes the greatest subtrees of up to `max_len` elements, and each merge above them by its height.
/// Returns the height of the tree above the subtrees.
fn plan<'a>(
    segments: &'a [Segment],
    max_len: usize,
    subtrees: &mut Vec<&'a [Segment]>,
    levels: &mut Vec<Vec<Merge>>,
) -> usize {
    if segments.len() == 1 || span(segments).len() <= max_len {
        subtrees.extend(have_work(segments).then_some(segments));
        return 0;
    }
    let (left, right) = halves(segments);
    let height = plan(left, max_len, subtrees, levels).max(plan(right, max_len, subtrees, levels));
    levels.resize_with(levels.len().max(height + 1), Vec::new);
    levels[height].push(Merge { range: span(segments), middle: right[0].start });
    height + 1
}

struct Together<'a> {
    team: &'a dyn Team,
    buffers: Vec<Scratch<'a>>,
}

impl Together<'_> {
    fn merge_all(mut self, sequence: &mut Sequence<'_>, segments: &[Segment]) {
        let mut subtrees = Vec::new();
        let mut levels = Vec::new();
        plan(
            segments,
            sequence.len() / self.team.size() / SUBTREES_PER_THREAD,
            &mut subtrees,
            &mut levels,
        );
        let spans: Vec<_> = subtrees.iter().map(|subtree| span(subtree)).collect();
        self.share(sequence, &spans, &|index, part, buffer| {
            merge_alone(part, subtrees[index], buffer)
        });
        for merges in levels {
            let pieces = self.cut(sequence, merges);
            let spans: Vec<_> = pieces.iter().map(|piece| piece.range.clone()).collect();
            self.share(sequence, &spans, &|index, part, buffer| {
                part.merge(pieces[index].range.clone(), pieces[index].middle, buffer);
            });
        }
    }

    /// Cuts `merges` at the borders of equal shares of their elements, one share for each thread.
    fn cut(&self, sequence: &mut Sequence<'_>, mut merges: Vec<Merge>) -> Vec<Merge> {
        /// A cut that takes less than one in this many of a share off a merge is not worth a rotation.
        const SLACK: usize = 8;
        merges.retain_mut(|Merge { range, middle }| {
            let is_less = |a, b| sequence.is_less(range.start + a, range.start + b);
            let overlaps = sequence.is_less(*middle, *middle - 1);
            if overlaps {
                let overlap = overlap(*middle - range.start, range.len(), &is_less);
                *range = range.start + overlap.start..range.start + overlap.end;
            }
            overlaps
        });
        let share =
            merges.iter().map(|merge| merge.range.len()).sum::<usize>().div_ceil(self.team.size());
        loop {
            let mut pieces = Vec::new();
            let mut halves = Vec::new();
            let mut wholes = Vec::new();
            let mut before = 0;
            for Merge { range: Range { start, end }, middle } in merges {
                // Of the borders between shares, the one nearest to the centre of this merge.
                let border = (before + (end - start) / 2 + share / 2) / share * share;
                let count = border.saturating_sub(before).min(end - start);
                before += end - start;
                if count.min(end - start - count) <= share / SLACK {
                    pieces.push(Merge { range: start..end, middle });
                    continue;
                }
                let is_less = |a, b| sequence.is_less(start + a, start + b);
                let crossing = crossing(middle - start, end - start, count, &is_less);
                let first = start + crossing.start;
                let last = start + crossing.end;
                pieces.push(Merge { range: start..start + count, middle: first });
                pieces.push(Merge { range: start + count..end, middle: last });
                halves.extend([first..middle, middle..last]);
                wholes.push(first..last);
            }
            if wholes.is_empty() {
                return pieces;
            }
            // Three reversals make a rotation, and unlike one they are easy to share.
            sequence.reverse_together(self.team, &halves);
            sequence.reverse_together(self.team, &wholes);
            merges = pieces;
        }
    }

    /// Runs `job` on each of `ranges`, with its index. Each thread gets about as many elements.
    fn share(
        &mut self,
        sequence: &mut Sequence<'_>,
        ranges: &[Range<usize>],
        job: &(dyn Fn(usize, &mut Sequence<'_>, Scratch<'_>) + Sync),
    ) {
        if ranges.is_empty() {
            return;
        }
        let share = ranges.iter().map(Range::len).sum::<usize>().div_ceil(self.team.size());
        let mut work: Vec<_> = self.buffers.iter_mut().map(|buffer| (buffer, vec![])).collect();
        let mut before = 0;
        for (index, (part, range)) in sequence.split(ranges).into_iter().zip(ranges).enumerate() {
            work[(before + range.len() / 2) / share].1.push((index, part));
            before += range.len();
        }
        self.team.for_each(&mut work, |_, (buffer, parts)| {
            let _phase = Phase::Presorted.enter();
            parts.iter_mut().for_each(|(index, part)| job(*index, part, buffer.reborrow()));
        });
    }
}
