//! The stable radix sort. It has the steps and leaves of the unstable one, but moves elements through a
//! copy as PS4o does, and leaves to PS4o what the unstable sort would compare.

use crate::order::{Keyed, Order, grain_of};
use crate::stable::{StableJob, recurse_stably, sort_on_stack};
use core::marker::PhantomData;
use ips_core::Scratch;
use ips_core::internal::{NO_ALLOC_LEN, Stability, StepInfo, Values};
use ips_partition::internal::{Call, Resources};
use ips_recursion::{Job, Outcome, Rows, strategy_step};
use ips_runs::{RunOrder, SortCost, Ties};
use ips_strategy::thresholds::{RADIX_SHORT_LEN, STABLE_RECORD_SORT_COST};
use ips_strategy::{Keys, RadixSteps};

/// By radix keys, with ties in their first order.
pub(crate) struct StableKeyed<'a, K, F>(pub(crate) Keyed<'a, K, F>);

impl<T, K: Sync, F: Fn(&T, &T) -> bool + Sync> RunOrder<T> for StableKeyed<'_, K, F> {
    const TIES: Ties = Ties::KeptWithCopy;

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.0.is_less
    }
}

impl<T: Send + Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync> Order<T> for StableKeyed<'_, K, F> {
    fn sort_short(&self, v: &mut [T]) {
        if self.0.keys.prefers_comparisons(v) {
            sort_on_stack(v, &self.0.is_less);
        } else {
            self.0.keys.sort_on_stack(v, Values::NONE, Stability::Stable);
        }
    }

    fn cost(&self, _: usize) -> SortCost {
        SortCost { quarter_merges: STABLE_RECORD_SORT_COST, grain: grain_of::<T, K>() }
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [T]) {
        if v.len() <= NO_ALLOC_LEN {
            return self.sort_short(v);
        }
        recurse_stably(call, v, self, &StableRadixJob(&self.0, PhantomData), grain_of::<T, K>());
    }
}

struct StableRadixJob<'a, T, K, F>(&'a Keyed<'a, K, F>, PhantomData<fn(&T)>);

impl<T: Send + Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync> Job for StableRadixJob<'_, T, K, F> {
    type Element = T;
    const SHORT_LEN: usize = RADIX_SHORT_LEN;

    fn is_less(&self, a: &T, b: &T) -> bool {
        (self.0.is_less)(a, b)
    }

    fn step<'a>(
        &self,
        mut rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let lent = Rows {
            elements: &mut *rows.elements,
            values: Values::NONE,
            spare: rows.spare.reborrow(),
        };
        // Each thread has two counters for each bucket, and the first thread holds them all.
        let max_buckets =
            info.max_buckets.min(resources.scratch.remaining() / 2 / (16 * info.threads)).max(4);
        let stable = StepInfo { stability: Stability::Stable, max_buckets, ..info };
        match strategy_step(
            &RadixSteps { keys: self.0.keys, is_less: &self.0.is_less },
            lent,
            stable,
            resources,
        ) {
            Outcome::Declined if const { K::ARE_LONG } && rows.elements.len() > NO_ALLOC_LEN => {
                StableJob::new(&self.0.is_less).step(rows, info, resources)
            }
            outcome => outcome,
        }
    }

    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>) {
        StableJob::new(&self.0.is_less).finish(rows, scratch);
    }
}
