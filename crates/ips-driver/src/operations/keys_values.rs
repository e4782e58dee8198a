//! Sorting keys, with values in a second slice that follow every move.

use crate::call::SortCall;
use crate::order::runs;
use crate::orders::keyed::{SHORT_PACKED_BYTES, keyed};
use crate::steps::radix_step::{self, Remainder};
use crate::steps::recurse::{Borders, as_leaf, recurse};
use core::mem::MaybeUninit;
use ips_classify::RadixKey;
use ips_classify::internal::{ByRef, Keys, with_words};
use ips_core::Scratch;
use ips_core::internal::{Attempt, NO_ALLOC_LEN, OutOfScratch, Stability, StepInfo, Values};
use ips_partition::internal::Resources;
use ips_plan::sizes::TINY_BUCKET_LEN;
use ips_plan::{Cost, Key};
use ips_recursion::{Job, Outcome, Rows, strategy_step};
use ips_runs::Direction;

#[track_caller]
pub(crate) fn sort<X: Send + Sync, K: RadixKey + ?Sized, V: Send>(
    call: &mut SortCall<'_>,
    keys: &mut [X],
    values: &mut [V],
    key: impl Fn(&X) -> &K + Sync,
) {
    let len = keys.len();
    assert!(len == values.len(), "there are {len} keys, but {} values", values.len());
    if len < 2 || size_of::<X>() == 0 {
        return;
    }
    let source = ByRef::new(key);
    let direction = (len > TINY_BUCKET_LEN)
        .then(|| ips_runs::direction(call, keys, &runs(&keyed(&source))))
        .flatten();
    if direction.is_none() {
        sort_rows(call, keys, Values::new(values), &source);
    }
    if direction.is_some_and(|direction| direction != Direction::Ascending) != call.descends() {
        ips_runs::reverse(call, keys);
        ips_runs::reverse(call, values);
    }
}

/// Sorts `elements` upwards, with as many `values`.
pub(crate) fn sort_rows<X: Send + Sync, K: Keys<X>>(
    call: &mut SortCall<'_>,
    elements: &mut [X],
    values: Values<'_>,
    keys: &K,
) {
    let job = WithValues(keys);
    let rows = Rows { values, ..elements.into() };
    if rows.elements.len() <= NO_ALLOC_LEN {
        job.finish(rows, Scratch::new(&mut [MaybeUninit::uninit(); SHORT_PACKED_BYTES]));
    } else {
        let grain = Cost::of::<X>(Key::of_radix::<X, K>(), Stability::Unstable).grain();
        recurse(call, &job, rows, grain, Borders::Unknown);
    }
}

struct WithValues<'a, K>(&'a K);

impl<X: Send + Sync, K: Keys<X>> Job<X> for WithValues<'_, K> {
    const SHORT_LEN: usize = TINY_BUCKET_LEN;

    fn step<'a>(
        &self,
        mut rows: Rows<'_, X>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let mut tables = None;
        let values = rows.values.reborrow();
        let scratch = resources.scratch.reborrow();
        match radix_step::start(self.0, rows.elements, values, info, scratch, &mut tables) {
            Ok(Remainder::Nothing) => Outcome::Sorted,
            Ok(Remainder::Map(ref map)) => strategy_step(rows, info, resources, |step| {
                radix_step::partition(step, self.0, map)
            }),
            // The sample of a tree would move keys without their values.
            Ok(Remainder::Quicksort | Remainder::Tree(_)) => {
                as_leaf(self, rows, resources.scratch.reborrow())
            }
            Err(OutOfScratch) => Outcome::Declined,
        }
    }

    fn finish(&self, rows: Rows<'_, X>, mut scratch: Scratch<'_>) {
        ips_leaf::sort_with_values(
            rows.elements,
            rows.values,
            &|a, b| self.0.is_less(a, b),
            &mut |keys, mut values| {
                // A part that is too long should not cost a pass to find that out.
                if keys.len() > scratch.remaining() / ips_classify::internal::PACKED_BYTES {
                    return Attempt::Declined;
                }
                // SAFETY: the keys and their values are borrowed exclusively, and read only through the words.
                with_words(self.0, keys, |slice, words| unsafe {
                    let rows = values.beside(slice);
                    ips_leaf::sort_by_words(rows, words, 0, Stability::Unstable, scratch.reborrow())
                })
                .map_or(Attempt::Declined, |()| Attempt::Done)
            },
        );
    }
}
