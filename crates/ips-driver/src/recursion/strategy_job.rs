//! A [`Strategy`] as a job of the recursion.

use super::{Job, Outcome, UnstableJob, strategy_step};
use core::ops::Range;
use ips_core::internal::{SharedSlice, StepInfo, swap_elements};
use ips_core::{Scratch, Strategy};
use ips_partition::internal::Resources;

/// `is_less` is the order of `strategy`. It is passed beside it so that the comparison sorts are
/// compiled once for the whole call.
pub(crate) struct StrategyJob<'a, T, S, F> {
    elements: SharedSlice<'a, T>,
    strategy: &'a S,
    is_less: &'a F,
}

impl<'a, T, S, F> StrategyJob<'a, T, S, F> {
    pub(crate) fn new(elements: &'a mut [T], strategy: &'a S, is_less: &'a F) -> Self {
        Self { elements: SharedSlice::new(elements), strategy, is_less }
    }
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> Job
    for StrategyJob<'_, T, S, F>
{
    fn short_len(&self) -> usize {
        S::SHORT_LEN
    }

    fn element_size(&self) -> usize {
        size_of::<T>()
    }

    unsafe fn step<'t>(
        &self,
        elements: Range<usize>,
        info: StepInfo,
        tables: Scratch<'t>,
        resources: Resources<'_>,
    ) -> Outcome<'t> {
        // SAFETY: the caller has the elements to itself, and they have no values.
        unsafe {
            strategy_step(
                self.strategy,
                self.elements.slice(elements),
                None,
                info,
                tables,
                resources,
            )
        }
    }

    #[cfg(feature = "parallel")]
    unsafe fn bisect(
        &self,
        elements: Range<usize>,
        team: &dyn ips_core::internal::Team,
    ) -> Option<Range<usize>> {
        // SAFETY: the caller has the elements to itself.
        Some(super::bisect::bisect(team, unsafe { self.elements.slice(elements) }, self.is_less))
    }

    unsafe fn finish(&self, elements: Range<usize>) {
        // SAFETY: the caller has the elements to itself.
        ips_leaf::sort(unsafe { self.elements.slice(elements) }, self.is_less);
    }
}

impl<T: Send + Sync, S: Strategy<T> + Sync, F: Fn(&T, &T) -> bool + Sync> UnstableJob
    for StrategyJob<'_, T, S, F>
{
    unsafe fn heapsort(&self, elements: Range<usize>) {
        // SAFETY: the caller has the elements to itself.
        ips_leaf::heapsort(unsafe { self.elements.slice(elements) }, self.is_less);
    }

    unsafe fn mark(&self, elements: Range<usize>) {
        // SAFETY: the caller has the elements to itself.
        let v = unsafe { self.elements.slice(elements) };
        for index in 1..v.len() {
            if (self.is_less)(&v[0], &v[index]) {
                core::hint::cold_path();
                swap_elements(v, 0, index);
            }
        }
    }

    unsafe fn marked_len(&self, elements: Range<usize>) -> usize {
        // SAFETY: the caller has the elements to itself.
        let v = unsafe { self.elements.slice(elements) };
        galloping_len(v.len(), &|index| !(self.is_less)(&v[0], &v[index]))
    }
}

/// The first index from 1 on that is not `inside`, in time logarithmic in the result.
fn galloping_len(len: usize, inside: &dyn Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (1, 1);
    while high < len && inside(high) {
        (low, high) = (high + 1, 2 * high);
    }
    high = high.min(len);
    while low < high {
        let middle = low.midpoint(high);
        if inside(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
