//! One step of a [`Strategy`] on the engine.

use super::{Outcome, Split};
use ips_core::internal::{Engine, Input, Phase, RawSlice, Splitters, StepInfo};
use ips_core::{BucketState, Scratch, Step, Strategy};
use ips_partition::internal::{Pending, Resources, partition_step};

/// Borrows the values of a step's elements, once the strategy has chosen to partition.
type Values<'a> = &'a dyn Fn() -> RawSlice;

/// Has `strategy` make a step on `elements`, as [`Job::step`](super::Job::step) asks.
///
/// # Safety
/// With `values`, the strategy must set no splitters aside, and nothing else may use the values
/// during its partition.
#[inline]
pub(crate) unsafe fn strategy_step<'t, 'r, T: Send>(
    strategy: &impl Strategy<T>,
    elements: &mut [T],
    values: Option<Values<'r>>,
    info: StepInfo,
    tables: Scratch<'t>,
    resources: Resources<'r>,
) -> Outcome<'t> {
    let state = State::Open(resources);
    let mut engine = StepEngine { max_buckets: info.max_buckets, tables, values, state };
    strategy.step(Step::new(elements, &mut engine, info));
    let _serial = Phase::Serial.enter_if(info.threads > 1);
    // SAFETY: they are the elements of the step, and the strategy has let go of them.
    unsafe { engine.complete(RawSlice::new(elements)) }
}

enum State<'t, 'r> {
    Open(Resources<'r>),
    Declined,
    Sorted,
    Partitioned(Split<'t>, Pending<'r>),
}

struct StepEngine<'t, 'r> {
    max_buckets: usize,
    tables: Scratch<'t>,
    values: Option<Values<'r>>,
    state: State<'t, 'r>,
}

impl<'t> StepEngine<'t, '_> {
    /// # Safety
    /// `slice` must be the elements of the step, for this thread alone.
    unsafe fn complete(self, slice: RawSlice) -> Outcome<'t> {
        match self.state {
            State::Open(_) | State::Declined => Outcome::Declined,
            State::Sorted => Outcome::Sorted,
            State::Partitioned(split, pending) => {
                // SAFETY: the caller's promise.
                unsafe { pending.complete(slice, split.bounds) };
                Outcome::Split(split)
            }
        }
    }
}

impl Engine for StepEngine<'_, '_> {
    fn scratch(&mut self) -> Scratch<'_> {
        match &mut self.state {
            State::Open(resources) => resources.scratch.reborrow(),
            _ => Scratch::default(),
        }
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
        let input = match self.values {
            // SAFETY: the promise of whoever called `strategy_step`.
            Some(values) => unsafe { input.with_values(values()) },
            None => input,
        };
        if let State::Open(resources) = core::mem::replace(&mut self.state, State::Declined)
            && (1..=self.max_buckets).contains(&input.buckets())
            && let Some(split) = Split::new(&mut self.tables, input.buckets(), state)
            && let Some(pending) = partition_step(input, splitters, split.bounds, resources)
        {
            self.state = State::Partitioned(split, pending);
        }
    }
}
