//! The unstable sorts by a comparator, and by a user's strategy.

use crate::call::SortCall;
use crate::order::Order;
use crate::steps::recurse::{Borders, as_leaf, recurse};
use crate::steps::{dominant, tree_step};
use ips_core::internal::{NO_ALLOC_LEN, Stability, StepInfo};
use ips_core::{Scratch, Strategy};
use ips_partition::internal::Resources;
use ips_plan::{ComparatorPlan, Cost, Key, Steps};
use ips_recursion::{Job, Outcome, Rows, strategy_step};

/// By a comparator.
pub(crate) struct Compared<F>(pub(crate) F);

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T> for Compared<F> {
    const COST: Cost = Cost::of::<T>(Key::of_comparator::<F>(), Stability::Unstable);

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0
    }

    fn sort_by_plan(&self, call: &mut SortCall<'_>, v: &mut [T]) {
        let task = call.task(v.len(), Self::COST);
        if task.is_one_quicksort() {
            return ips_leaf::sort(v, &self.0);
        }
        let job = Samplesort { is_less: &self.0, steps: task.machine.steps };
        recurse(call, &job, v.into(), Self::COST.grain(), Borders::Strict);
    }
}

/// The steps and the leaves of IPS4o.
struct Samplesort<'a, F> {
    is_less: &'a F,
    /// Where the call makes steps.
    steps: Steps,
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Job<T> for Samplesort<'_, F> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    fn step<'a>(
        &self,
        rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        match tree_step::plan(rows.elements, self.is_less, info, self.steps) {
            ComparatorPlan::TreeStep(shape) => strategy_step(rows, info, resources, |step| {
                tree_step::partition::<T, F, false>(step, self.is_less, shape)
            }),
            ComparatorPlan::SplitOffDominant => {
                dominant::split(rows.elements, self.is_less, resources)
                    .map_or(Outcome::Declined, Outcome::Split)
            }
            ComparatorPlan::Quicksort => as_leaf(self, rows, Scratch::default()),
            ComparatorPlan::References => tree_step::sort_references(
                rows.elements,
                resources.scratch.reborrow(),
                self.is_less,
            )
            .map_or(Outcome::Declined, |()| Outcome::Sorted),
        }
    }

    fn finish(&self, rows: Rows<'_, T>, _: Scratch<'_>) {
        ips_leaf::sort(rows.elements, self.is_less);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        ips_leaf::heapsort(rows.elements, self.is_less);
    }

    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.is_less)(a, b)
    }
}

/// By a user's strategy, which has the same order as the comparator.
pub(crate) struct Custom<'a, S, F> {
    pub(crate) strategy: &'a S,
    pub(crate) is_less: F,
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T>
    for Custom<'_, S, F>
{
    const COST: Cost = Cost::of::<T>(Key::Strategy, Stability::Unstable);

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.is_less
    }

    fn sort_by_plan(&self, call: &mut SortCall<'_>, v: &mut [T]) {
        let steps = call.task(v.len(), Self::COST).machine.steps;
        let ours = Samplesort { is_less: &self.is_less, steps };
        let job = CustomSteps { strategy: self.strategy, ours };
        recurse(call, &job, v.into(), Self::COST.grain(), Borders::Unknown);
    }
}

/// The steps of a user's strategy, with our own where it makes none.
struct CustomSteps<'a, S, F> {
    strategy: &'a S,
    ours: Samplesort<'a, F>,
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Job<T>
    for CustomSteps<'_, S, F>
{
    const SHORT_LEN: usize = S::SHORT_LEN;

    fn step<'a>(
        &self,
        mut rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        match strategy_step(rows.reborrow(), info, resources, |step| self.strategy.step(step)) {
            // A step of our own keeps all threads busy.
            Outcome::Declined if info.threads > 1 && rows.elements.len() > NO_ALLOC_LEN => {
                self.ours.step(rows, info, resources)
            }
            outcome => outcome,
        }
    }

    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>) {
        self.ours.finish(rows, scratch);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        self.ours.finish_in_constant_space(rows);
    }
}
