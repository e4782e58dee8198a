//! A [`Step`] on the engine.

use crate::job::{Outcome, Rows, Split};
use ips_core::internal::{Engine, Input, Phase, RawSlice, Splitters, Stability, StepInfo, Values};
use ips_core::{BucketState, Scratch, Step};
use ips_partition::internal::{PendingMoves, Resources, partition_step};

/// Has `make` make a step on `rows`, as [`Job::step`](crate::Job::step) asks. If the rows have
/// values, a step that sets splitters aside is declined.
#[inline]
pub fn strategy_step<'a, T: Send>(
    rows: Rows<'_, T>,
    info: StepInfo,
    resources: &mut Resources<'a>,
    make: impl FnOnce(Step<'_, T>),
) -> Outcome<'a> {
    let Rows { elements, values, spare } = rows;
    let mut engine = StepEngine::new(info, values, spare, resources);
    make(Step::new(elements, &mut engine, info));
    // SAFETY: they are the elements of the step, and the strategy has let go of them.
    unsafe { engine.complete(RawSlice::new(elements)) }
}

/// Like [`strategy_step`] for the records of `width` in `bytes`.
///
/// # Safety
/// If `step` partitions, its splitters and its input must be all of `bytes`, as records of `width`.
pub unsafe fn record_step<'a>(
    bytes: &mut [u8],
    width: usize,
    info: StepInfo,
    resources: &mut Resources<'a>,
    step: impl FnOnce(&mut [u8], &mut dyn Engine),
) -> Outcome<'a> {
    let mut engine = StepEngine::new(info, Values::NONE, Scratch::default(), resources);
    step(bytes, &mut engine);
    // SAFETY: they are the records of the step, which has let go of them.
    unsafe { engine.complete(RawSlice::of_records(bytes, width)) }
}

enum State<'r, 'a> {
    Open(&'r mut Resources<'a>),
    Declined,
    Sorted,
    Partitioned(Split<'a>, PendingMoves<'r>),
}

struct StepEngine<'r, 'a> {
    info: StepInfo,
    values: Values<'r>,
    spare: Scratch<'r>,
    state: State<'r, 'a>,
}

impl<'r, 'a> StepEngine<'r, 'a> {
    fn new(
        info: StepInfo,
        values: Values<'r>,
        spare: Scratch<'r>,
        resources: &'r mut Resources<'a>,
    ) -> Self {
        Self { info, values, spare, state: State::Open(resources) }
    }

    /// # Safety
    /// `slice` must be the elements of the step, and nothing else may use them.
    unsafe fn complete(self, slice: RawSlice) -> Outcome<'a> {
        let _serial = Phase::Serial.enter_if(self.info.threads > 1);
        match self.state {
            State::Open(_) | State::Declined => Outcome::Declined,
            State::Sorted => Outcome::Sorted,
            State::Partitioned(split, moves) => {
                // SAFETY: the elements of a step are its splitters followed by the input that was
                // partitioned, and the bounds are those of that partition.
                unsafe { moves.complete(slice, split.bounds) };
                Outcome::Split(split)
            }
        }
    }
}

impl Engine for StepEngine<'_, '_> {
    fn values_and_scratch(&mut self) -> (Values<'_>, Scratch<'_>) {
        let scratch = match &mut self.state {
            State::Open(resources) => resources.scratch.reborrow(),
            _ => Scratch::default(),
        };
        (self.values.reborrow(), scratch)
    }

    fn mark_sorted(&mut self) {
        self.state = State::Sorted;
    }

    fn partition(
        &mut self,
        input: Input<'_>,
        splitters: Splitters<'_>,
        state: &dyn Fn(usize) -> BucketState,
    ) {
        let spare =
            (self.info.stability == Stability::Stable).then(|| core::mem::take(&mut self.spare));
        if let State::Open(resources) = core::mem::replace(&mut self.state, State::Declined)
            && (splitters.len == 0 || self.values.size() == 0)
            && (1..=self.info.max_buckets).contains(&input.buckets())
            && let Ok(split) = Split::new(&mut resources.scratch, input.buckets(), state)
            && let input = input.with_values(self.values.reborrow())
            && let Ok(moves) =
                partition_step(input, splitters, split.bounds, resources.reborrow(), spare)
        {
            self.state = State::Partitioned(split, moves);
        }
    }
}
