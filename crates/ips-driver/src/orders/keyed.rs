//! The sorts by radix key. The stable one has the steps and leaves of the unstable one, but its steps move the
//! elements through a copy, and it leaves to PS4o what the unstable one would leave to the quicksort.

use crate::call::SortCall;
use crate::order::Order;
use crate::orders::stable::{Stable, sort_on_stack};
use crate::steps::radix_step::{self, Remainder};
use crate::steps::recurse::{Borders, as_leaf, recurse, recurse_stably};
use crate::steps::{sample, stable_step};
use core::mem::MaybeUninit;
use ips_classify::internal::{Keys, Words, with_words};
use ips_core::Scratch;
use ips_core::internal::{
    Attempt, NO_ALLOC_LEN, OutOfScratch, RawSlice, Stability, Stateless, StepInfo, WORK_BYTES,
};
use ips_partition::internal::Resources;
use ips_plan::sizes::TINY_BUCKET_LEN;
use ips_plan::{Cost, Key, KeyPlan, Task};
use ips_recursion::{Job, Outcome, Rows, strategy_step};
use ips_runs::Ties;

/// By radix `keys`, whose order the comparator has too.
pub(crate) struct Keyed<'a, K, F, const IS_STABLE: bool = false> {
    pub(crate) keys: &'a K,
    pub(crate) compared: Stable<F>,
}

/// The order of `keys`.
#[inline]
pub(crate) fn keyed<T, K: Keys<T>>(keys: &K) -> Keyed<'_, K, impl Fn(&T, &T) -> bool + Sync> {
    Keyed { keys, compared: Stable(|a: &T, b: &T| keys.is_less(a, b)) }
}

/// The same for `keys` without state. Its comparator then has none either, which tells the leaves that
/// comparisons are cheap.
#[inline]
pub(crate) fn keyed_without_state<T, K: Keys<T>>(
    keys: &K,
) -> Keyed<'_, K, impl Fn(&T, &T) -> bool + Sync> {
    let stateless = Stateless::new(keys);
    Keyed { keys, compared: Stable(move |a: &T, b: &T| stateless.get().is_less(a, b)) }
}

impl<'a, K, F> Keyed<'a, K, F> {
    /// The same with ties in their first order.
    pub(crate) fn stable(self) -> Keyed<'a, K, F, true> {
        Keyed { keys: self.keys, compared: self.compared }
    }
}

/// The scratch that lets the packed leaf sort any short slice.
pub(crate) const SHORT_PACKED_BYTES: usize =
    2 * ips_classify::internal::PACKED_BYTES * NO_ALLOC_LEN;

/// Runs the packed leaf on a short `slice`, unless the plan prefers the quicksort. It is compiled only once.
///
/// # Safety
/// Nothing but `words` may use the elements.
#[inline(never)]
unsafe fn sort_short_packed(slice: RawSlice, words: &dyn Words, cost: Cost) -> Attempt {
    let sample = || sample::of_words(slice.len(), words);
    match Task::alone(slice.len(), cost, WORK_BYTES).by_key(&sample) {
        KeyPlan::Quicksort => Attempt::Declined,
        // Only elements of many KiB are planned a step at this length, and the leaf moves each of those once.
        KeyPlan::Packed | KeyPlan::RadixStep(_) | KeyPlan::SharingStep(_) => {
            let scratch = &mut [MaybeUninit::uninit(); SHORT_PACKED_BYTES];
            // SAFETY: the caller leaves the elements to the words.
            unsafe {
                ips_leaf::sort_by_words(slice, words, 0, cost.stability, Scratch::new(scratch))
            }
            .map_or(Attempt::Declined, |()| Attempt::Done)
        }
    }
}

impl<T: Send + Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync, const IS_STABLE: bool> Order<T>
    for Keyed<'_, K, F, IS_STABLE>
{
    const COST: Cost = Cost::of::<T>(
        Key::of_radix::<T, K>(),
        if IS_STABLE { Stability::Stable } else { Stability::Unstable },
    );
    const TIES: Ties = if IS_STABLE { Ties::KeptWithCopy } else { Ties::Any };

    fn is_less(&self) -> &(impl Fn(&T, &T) -> bool + Sync) {
        &self.compared.0
    }

    #[inline(never)]
    fn sort_short(&self, v: &mut [T]) {
        // SAFETY: the elements are borrowed exclusively.
        let packed = with_words(self.keys, v, |slice, words| unsafe {
            sort_short_packed(slice, words, Self::COST)
        });
        match packed {
            Attempt::Done => {}
            Attempt::Declined if IS_STABLE => sort_on_stack(v, &self.compared.0),
            Attempt::Declined => ips_leaf::sort(v, &self.compared.0),
        }
    }

    fn sort_by_plan(&self, call: &mut SortCall<'_>, v: &mut [T]) {
        if v.len() <= NO_ALLOC_LEN {
            self.sort_short(v);
        } else if IS_STABLE {
            recurse_stably(call, v, self);
        } else {
            recurse(call, self, v.into(), Self::COST.grain(), Borders::Unknown);
        }
    }
}

impl<T: Send + Sync, K: Keys<T>, F: Fn(&T, &T) -> bool + Sync, const IS_STABLE: bool> Job<T>
    for Keyed<'_, K, F, IS_STABLE>
{
    const SHORT_LEN: usize = TINY_BUCKET_LEN;

    fn step<'a>(
        &self,
        mut rows: Rows<'_, T>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let own = if IS_STABLE { stable_step::narrowed(info, 0, resources) } else { info };
        let mut tables = None;
        let values = rows.values.reborrow();
        let scratch = resources.scratch.reborrow();
        match radix_step::start(self.keys, rows.elements, values, own, scratch, &mut tables) {
            Ok(Remainder::Nothing) => Outcome::Sorted,
            Ok(Remainder::Quicksort) => as_leaf(self, rows, resources.scratch.reborrow()),
            Ok(Remainder::Map(ref map)) => strategy_step(rows, own, resources, |step| {
                radix_step::partition(step, self.keys, map)
            }),
            Ok(Remainder::Tree(shape)) => {
                if const { !IS_STABLE } {
                    strategy_step(rows, own, resources, |step| {
                        radix_step::partition_by_tree::<T, K>(step, &self.compared.0, shape)
                    })
                } else if const { K::ARE_LONG } && rows.elements.len() > NO_ALLOC_LEN {
                    self.compared.step(rows, info, resources)
                } else {
                    as_leaf(self, rows, resources.scratch.reborrow())
                }
            }
            Err(OutOfScratch) => Outcome::Declined,
        }
    }

    fn finish(&self, rows: Rows<'_, T>, scratch: Scratch<'_>) {
        if IS_STABLE {
            self.compared.finish(rows, scratch)
        } else {
            ips_leaf::sort(rows.elements, &self.compared.0)
        }
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, T>) {
        ips_leaf::heapsort(rows.elements, &self.compared.0);
    }
}
