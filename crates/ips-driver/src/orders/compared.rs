//! The unstable sorts by a comparator, and by a user's strategy.

use crate::order::Order;
use crate::steps::recurse::{Borders, recurse};
use crate::steps::tree_step;
use ips_core::internal::{NO_ALLOC_LEN, Space, Stability, StepInfo};
use ips_core::{Scratch, Strategy};
use ips_partition::internal::{Call, Resources};
use ips_plan::{Cost, Key, Steps};
use ips_recursion::{Job, Outcome, Rows, strategy_step};

/// By a comparator.
pub(crate) struct Compared<F>(pub(crate) F);

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T> for Compared<F> {
    const COST: Cost = Cost::of::<T>(Key::of_comparator::<F>(), Stability::Unstable);

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0
    }

    fn sort_by_plan(&self, call: &mut Call<'_>, v: &mut [T]) {
        recurse(call, self, v.into(), Self::COST.grain(), Borders::Strict);
    }
}

impl<T: Send + Sync, F: Fn(&T, &T) -> bool + Sync> Job<T> for Compared<F> {
    const SHORT_LEN: usize = NO_ALLOC_LEN;

    fn step<'a>(
        &self,
        rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let steps = if resources.tuning.space == Space::Constant {
            Steps::ConstantSpace
        } else {
            Steps::WhereFaster
        };
        strategy_step(rows, info, resources, |step| tree_step::run(step, &self.0, steps))
    }

    fn finish(&self, rows: Rows<'_, T>, _: Scratch<'_>) {
        ips_leaf::sort(rows.elements, &self.0);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        ips_leaf::heapsort(rows.elements, &self.0);
    }

    fn is_less(&self, a: &T, b: &T) -> bool {
        self.0(a, b)
    }
}

/// By a user's strategy, which has the same order as the comparator.
pub(crate) struct Custom<'a, S, F>(pub(crate) &'a S, pub(crate) Compared<F>);

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Order<T>
    for Custom<'_, S, F>
{
    const COST: Cost = Cost::of::<T>(Key::Word, Stability::Unstable);

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.1.0
    }

    fn sort_by_plan(&self, call: &mut Call<'_>, v: &mut [T]) {
        recurse(call, self, v.into(), Self::COST.grain(), Borders::Unknown);
    }
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Job<T>
    for Custom<'_, S, F>
{
    const SHORT_LEN: usize = S::SHORT_LEN;

    fn step<'a>(
        &self,
        mut rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        match strategy_step(rows.reborrow(), info, resources, |step| self.0.step(step)) {
            // A step of our own keeps all threads busy.
            Outcome::Declined if info.threads > 1 && rows.elements.len() > NO_ALLOC_LEN => {
                self.1.step(rows, info, resources)
            }
            outcome => outcome,
        }
    }

    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>) {
        self.1.finish(rows, scratch);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        self.1.finish_in_constant_space(rows);
    }
}
