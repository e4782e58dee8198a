//! A piece of the recursion, and the pieces that a step cuts it into.

use crate::job::{Outcome, Split};
use crate::part::Part;
use core::ops::Range;
use ips_core::BucketState;
use ips_core::internal::{MIN_PASS_BUCKETS, Stability, StepInfo, neighbours};
use ips_partition::internal::{Resources, SharedTask};

/// A part of the slice that is yet to be sorted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Task {
    pub(crate) elements: Range<usize>,
    prefix: usize,
    /// How many more poor steps are allowed above any element. A step is poor for a bucket that
    /// keeps over three quarters of its elements, so this bounds the depth by O(log n).
    pub(crate) poor_steps_left: u32,
}

impl From<SharedTask> for Task {
    fn from(SharedTask { elements, prefix, poor_steps_left }: SharedTask) -> Self {
        Self { elements, prefix, poor_steps_left }
    }
}

impl From<Task> for SharedTask {
    fn from(Task { elements, prefix, poor_steps_left }: Task) -> Self {
        Self { elements, prefix, poor_steps_left }
    }
}

impl Task {
    pub(crate) fn root(elements: Range<usize>) -> Self {
        Self { poor_steps_left: elements.len().max(2).ilog2(), elements, prefix: 0 }
    }

    /// The same, to be finished without a further step.
    pub(crate) fn without_steps(self) -> Self {
        Self { poor_steps_left: 0, ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.elements.len()
    }

    /// Makes a step if that is worth it. The split is taken from the scratch of `resources`.
    pub(crate) fn step<'a>(
        &self,
        part: &mut Part<'_>,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let len = self.len();
        let tuning = resources.tuning;
        if len <= part.whole.short_len || self.poor_steps_left == 0 {
            return Outcome::Declined;
        }
        let info = StepInfo {
            max_buckets: tuning
                .pass_buckets(len, part.whole.row_size)
                .min(len / 4)
                .max(MIN_PASS_BUCKETS),
            prefix: self.prefix,
            threads: resources.team.size(),
            call_threads: part.whole.call_threads,
            cache_bytes: tuning.cache_bytes(),
            stability: Stability::Unstable,
        };
        part.step(self.elements.clone(), info, resources)
    }
}

impl Split<'_> {
    /// The buckets that need more work.
    pub(crate) fn tasks(&self, parent: &Task) -> impl Iterator<Item = Task> {
        /// A poor step that finds no longer prefix either is a stronger sign of a bad strategy.
        const NO_PROGRESS_COST: u32 = 4;
        neighbours(self.bounds).zip(self.states).filter_map(|([start, end], state)| {
            let prefix = match *state {
                _ if end - start < 2 => return None,
                BucketState::Finished => return None,
                BucketState::SharedPrefix(prefix) => prefix,
                _ => parent.prefix,
            };
            let poor = end - start > parent.len() / 4 * 3;
            let cost = u32::from(poor) * if prefix > parent.prefix { 1 } else { NO_PROGRESS_COST };
            let elements = parent.elements.start + start..parent.elements.start + end;
            Some(Task {
                elements,
                prefix,
                poor_steps_left: parent.poor_steps_left.saturating_sub(cost),
            })
        })
    }
}
