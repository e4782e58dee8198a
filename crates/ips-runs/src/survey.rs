//! Looking for the order that a slice has, and running the plan for what is found.

use crate::scan::{Direction, Ties};
use crate::segments::{Segments, Shape};
use crate::sequence::Sequence;
use crate::{chunks, finder, misplaced};
use ips_core::internal::Stability;
use ips_partition::internal::Call;
use ips_plan::Space;
use ips_plan::runs::{RunPlan, RunTask, Stretch, Survey};

/// Samples so many elements, which it compares by position, and estimates how many distinct keys they have.
pub type CountDistinct<'a> = &'a dyn Fn(usize, &dyn Fn(usize, usize) -> bool) -> usize;

struct Findings<'a> {
    call: &'a Call<'a>,
    sequence: &'a Sequence<'a>,
    segments: &'a Segments,
    trend: Option<Direction>,
    count_distinct: CountDistinct<'a>,
}

impl Survey for Findings<'_> {
    fn stretches(&self) -> impl ExactSizeIterator<Item = Stretch> {
        self.segments.iter().map(|segment| Stretch {
            len: segment.end - segment.start,
            is_run: segment.shape != Shape::Unsorted,
        })
    }

    fn has_trend(&self) -> bool {
        self.trend.is_some()
    }

    fn rises(&self) -> bool {
        misplaced::trend(self.sequence) == Some(Direction::Ascending)
    }

    fn is_disorder_local(&self) -> bool {
        chunks::disorder_is_local(self.sequence)
    }

    fn distinct(&self) -> usize {
        (self.count_distinct)(self.sequence.len(), &|a, b| self.sequence.is_less(a, b))
    }

    fn threads_for(&self, work: usize) -> usize {
        self.call.threads_for(work)
    }
}

/// Cuts the slice into ascending and unsorted `segments`. If all of it is one run, there are none.
pub(crate) fn find_order(
    call: &mut Call<'_>,
    sequence: &mut Sequence<'_>,
    space: Space,
    count_distinct: CountDistinct<'_>,
    segments: &mut Segments,
) {
    let len = sequence.len();
    let first = finder::run_at(call, sequence, 0);
    if first.len == len {
        return finder::make_ascending(call, sequence, 0, first);
    }
    if !space.allows_merging() {
        return segments.reset(0, len);
    }
    let stability =
        if sequence.ties == Ties::Any { Stability::Unstable } else { Stability::Stable };
    let task = RunTask { len, effort: sequence.effort, stability };
    let trend = task.seeks_trend(first.len).then(|| misplaced::trend(sequence)).flatten();
    finder::find_runs(call, sequence, first, task.min_run_len(trend.is_some()), segments);

    let threads = call.threads_for(task.effort.grain.weigh(len));
    match task.plan(&Findings { call, sequence, segments, trend, count_distinct }) {
        RunPlan::FromScratch => segments.reset(0, len),
        RunPlan::SortChunks => segments.reset_rising(len, threads),
        RunPlan::SetAside => {
            let kept = misplaced::set_aside(call, sequence, trend.expect("the plan needs a trend"));
            if kept == 0 && task.sorts_chunks(|| chunks::disorder_is_local(sequence)) {
                segments.reset_rising(len, threads);
            } else {
                segments.reset(kept, len);
            }
        }
        RunPlan::Merge => {
            for segment in segments.iter() {
                if let Shape::Run(run) = segment.shape {
                    finder::make_ascending(call, sequence, segment.start, run);
                }
            }
        }
    }
}
