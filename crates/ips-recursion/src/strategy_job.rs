//! A [`Strategy`] as a job of the recursion.

use crate::job::{Job, Outcome, Rows};
use crate::strategy_step;
use core::marker::PhantomData;
use ips_core::internal::StepInfo;
use ips_core::{Scratch, Strategy};
use ips_partition::internal::Resources;

/// An unstable sort of elements without values, whose steps a strategy chooses.
pub struct StrategyJob<'a, T, S, F> {
    strategy: &'a S,
    is_less: &'a F,
    element: PhantomData<fn(&T)>,
}

impl<'a, T, S, F> StrategyJob<'a, T, S, F> {
    /// `is_less` is the order of `strategy`. It is passed beside it so that the comparison sorts are
    /// compiled once for the whole call.
    pub fn new(strategy: &'a S, is_less: &'a F) -> Self {
        Self { strategy, is_less, element: PhantomData }
    }
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Job
    for StrategyJob<'_, T, S, F>
{
    type Element = T;
    const SHORT_LEN: usize = S::SHORT_LEN;

    #[inline]
    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.is_less)(a, b)
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        strategy_step(self.strategy, rows, info, resources)
    }

    fn finish(&self, rows: Rows<'_, T>, _: Scratch<'_>) {
        ips_leaf::sort(rows.elements, self.is_less);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        ips_leaf::heapsort(rows.elements, self.is_less);
    }

    #[cfg(feature = "parallel")]
    fn bisect(
        &self,
        elements: &mut [T],
        team: &dyn ips_core::internal::Team,
    ) -> Option<core::ops::Range<usize>> {
        let partition =
            |v: &mut [T], pivot: &T, front| ips_leaf::partition(v, pivot, front, self.is_less);
        Some(crate::bisect(team, elements, self.is_less, &partition))
    }
}
