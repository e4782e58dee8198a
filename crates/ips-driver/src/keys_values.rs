//! Sorting keys, with values in a second slice that follow every move.

use crate::order::{Keyed, grain_of, keyed};
use crate::sort::{Borders, recurse};
use core::marker::PhantomData;
use ips_classify::RadixKey;
use ips_core::Scratch;
use ips_core::internal::{Attempt, LINE_BYTES, NO_ALLOC_LEN, Stability, StepInfo, Values};
use ips_partition::internal::{Call, Resources};
use ips_recursion::{Job, Outcome, Rows, strategy_step};
use ips_runs::Direction;
use ips_strategy::thresholds::{INSERTED_ROWS_LEN, RADIX_SHORT_LEN};
use ips_strategy::{ByRef, Keys, RadixSteps};

#[track_caller]
pub(crate) fn sort<X: Send + Sync, K: RadixKey + ?Sized, V: Send>(
    call: &mut Call<'_>,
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
    let direction = if const { size_of::<X>() + size_of::<V>() <= LINE_BYTES }
        && insert_rows(keys, values, &|a, b| source.is_less(a, b)) == Attempt::Sorted
    {
        Some(Direction::Ascending)
    } else if len > RADIX_SHORT_LEN {
        ips_runs::direction(call, keys, &keyed(&source))
    } else {
        None
    };
    if direction.is_none() {
        sort_rows(call, keys, Values::new(values), &source);
    }
    if direction.is_some_and(|direction| direction != Direction::Ascending) != call.descends() {
        ips_runs::reverse(call, keys);
        ips_runs::reverse(call, values);
    }
}

/// Sorts a tiny slice by insertion, and a short one if it is nearly in order. All later stages have erased the type of
/// the values, which makes each move several times slower.
#[inline]
fn insert_rows<X, V>(
    keys: &mut [X],
    values: &mut [V],
    is_less: &impl Fn(&X, &X) -> bool,
) -> Attempt {
    /// Up to this length, insertion beats a leaf even on random input.
    const ANY_ORDER_LEN: usize = 16;
    /// Past this many swaps per row, a leaf is faster.
    const MAX_SWAPS: usize = 4;
    let len = keys.len();
    let falls_at = |next: usize| is_less(&keys[next], &keys[next - 1]);
    // Random input is declined after three comparisons, on which no branch depends.
    if len > INSERTED_ROWS_LEN
        || len > ANY_ORDER_LEN && falls_at(len / 2) | falls_at(len / 2 + 1) | falls_at(len / 2 + 2)
    {
        return Attempt::Declined;
    }
    // A falling slice would take the most swaps, and only needs a reversal.
    if len > RADIX_SHORT_LEN
        && is_less(&keys[len - 1], &keys[0])
        && keys.is_sorted_by(|a, b| !is_less(a, b))
    {
        return Attempt::Declined;
    }
    let (values, mut swaps) = (&mut values[..len], 0);
    for next in 1..len {
        let mut place = next;
        while place > 0 && is_less(&keys[place], &keys[place - 1]) {
            keys.swap(place, place - 1);
            values.swap(place, place - 1);
            place -= 1;
        }
        swaps += next - place;
        if len > ANY_ORDER_LEN && swaps > MAX_SWAPS * len {
            return Attempt::Declined;
        }
    }
    Attempt::Sorted
}

/// Sorts `elements` upwards, with as many `values`.
pub(crate) fn sort_rows<X: Send + Sync, K: Keys<X>>(
    call: &mut Call<'_>,
    elements: &mut [X],
    values: Values<'_>,
    keys: &K,
) {
    let (job, rows) = (WithValues(keyed(keys), PhantomData), Rows { values, ..elements.into() });
    if rows.elements.len() <= NO_ALLOC_LEN {
        job.finish(rows, Scratch::default());
    } else {
        recurse(call, &job, rows, grain_of::<X, K>(), Borders::Unknown);
    }
}

struct WithValues<'a, X, K, F>(Keyed<'a, K, F>, PhantomData<fn(&X)>);

impl<X: Send + Sync, K: Keys<X>, F: Fn(&X, &X) -> bool + Sync> Job for WithValues<'_, X, K, F> {
    type Element = X;
    const SHORT_LEN: usize = RADIX_SHORT_LEN;

    fn is_less(&self, a: &X, b: &X) -> bool {
        (self.0.is_less)(a, b)
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, X>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        strategy_step(
            &RadixSteps { keys: self.0.keys, is_less: &self.0.is_less },
            rows,
            info,
            resources,
        )
    }

    fn finish(&self, rows: Rows<'_, X>, mut scratch: Scratch<'_>) {
        ips_leaf::sort_with_values(
            rows.elements,
            rows.values,
            &self.0.is_less,
            &mut |keys, values| {
                if keys.len() <= NO_ALLOC_LEN {
                    self.0.keys.sort_on_stack(keys, values, Stability::Unstable);
                    return Attempt::Sorted;
                }
                let fits = keys.len() <= scratch.remaining() / ips_leaf::PACKED_BYTES;
                let sorted = fits
                    && self
                        .0
                        .keys
                        .sort_leaf(keys, values, 0, 0, Stability::Unstable, scratch.reborrow())
                        .is_ok();
                if sorted { Attempt::Sorted } else { Attempt::Declined }
            },
        );
    }
}
