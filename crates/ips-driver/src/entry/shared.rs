//! The entry points for elements and closures that may be shared between threads.

use crate::argsort::ranking::Ranking;
use crate::argsort::{ByComparison, ByRadix};
use crate::call::SortCall;
use crate::operations::{Operation, Sort};
use crate::operations::{cached, keys_values};
use crate::orders::compared::Custom;
use crate::sort::sort_directed;
use ips_classify::internal::{ByKey, ByParts, ByRef, KeyFamily, Keys};
use ips_classify::{Composite, RadixKey};
use ips_core::Strategy;
use ips_core::internal::{Attempt, Stability, Stateless};
use ips_numbers::{is_number, number_word};

/// Runs `operation` in the order of `Ord`.
#[inline(always)]
pub fn by_ord<T: Ord + Send + Sync>(
    mut call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
) {
    if operation.try_as_numbers(&mut call, v) == Attempt::Declined {
        by_comparison(call, v, operation, T::lt);
    }
}

/// Runs `operation` in the order of `is_less`.
#[inline(always)]
pub fn by_comparison<T: Send + Sync>(
    mut call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
    is_less: impl Fn(&T, &T) -> bool + Sync,
) {
    operation.by_comparison(&mut call, v, is_less);
}

/// Runs `operation` on elements that are their own radix keys.
#[inline(always)]
pub fn by_radix<T: RadixKey + Send + Sync>(
    mut call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
) {
    if operation.try_as_keys(&mut call, v) == Attempt::Declined {
        by_borrowed_key(call, v, operation, |item| item);
    }
}

/// Runs `operation` in the order of the radix keys that `key` makes.
#[inline(always)]
pub fn by_key<T: Send + Sync, K: RadixKey>(
    mut call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
    key: impl Fn(&T) -> K + Sync,
) {
    by_keys(&mut call, v, operation, &ByKey(key));
}

/// Runs `operation` in the order of the radix keys that `key` borrows.
#[inline(always)]
pub fn by_borrowed_key<T: Send + Sync, K: RadixKey + ?Sized>(
    mut call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
    key: impl Fn(&T) -> &K + Sync,
) {
    by_keys(&mut call, v, operation, &ByRef::new(key));
}

/// Runs `operation` in the order of the radix keys that `key` makes of borrowed parts.
#[inline(always)]
pub fn by_composite_key<T: Send + Sync, K: KeyFamily>(
    mut call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
    key: impl Fn(&T) -> Composite<'_, K> + Sync,
) {
    by_keys(&mut call, v, operation, &ByParts::new(key));
}

#[inline(always)]
fn by_keys<T: Send + Sync, K: Keys<T>>(
    call: &mut SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
    keys: &K,
) {
    if const { K::ARE_SCANNED } {
        operation.by_comparison(call, v, |a, b| keys.is_less(a, b));
    } else {
        operation.by_keys(call, v, keys);
    }
}

/// Sorts with a user's strategy.
pub fn sort_with<T: Send + Sync, S: Strategy<T> + Sync>(
    call: SortCall<'_>,
    v: &mut [T],
    strategy: &S,
) {
    sort_with_named(call, v, strategy, core::any::type_name::<S>());
}

pub(crate) fn sort_with_named<T: Send + Sync, S: Strategy<T> + Sync>(
    mut call: SortCall<'_>,
    v: &mut [T],
    strategy: &S,
    name: &str,
) {
    let is_less = |a: &T, b: &T| strategy.is_less(a, b);
    if const { size_of::<S>() == 0 } {
        let stateless = Stateless::new(strategy);
        let is_less = move |a: &T, b: &T| stateless.get().is_less(a, b);
        sort_directed(&mut call, v, &Custom { strategy, is_less });
    } else {
        sort_directed(&mut call, v, &Custom { strategy, is_less });
    }
    debug_assert!(
        size_of::<T>() == 0
            || v.is_sorted_by(|a, b| !if call.descends() { is_less(a, b) } else { is_less(b, a) }),
        "the strategy `{name}` ordered its buckets wrongly, or called an unsorted one finished",
    );
}

/// Sorts by a key that is computed once per element.
pub fn sort_by_cached_key<T: Send + Sync, K: Ord + Send + Sync>(
    mut call: SortCall<'_>,
    v: &mut [T],
    stability: Stability,
    key: impl Fn(&T) -> K + Sync,
) {
    if is_number::<K>() {
        return cached::sort_by_words(&mut call, v, stability, |item| {
            number_word(&key(item)).unwrap_or_default()
        });
    }
    cached::sort(&mut call, v, stability, Sort, key, K::cmp);
}

/// Sorts `keys`, and moves `values` along.
#[track_caller]
pub fn sort_keys_values<K: RadixKey + Send + Sync, V: Send + Sync>(
    mut call: SortCall<'_>,
    keys: &mut [K],
    values: &mut [V],
) {
    keys_values::sort(&mut call, keys, values, |key| key);
}

/// Runs `ranking` in the order of `Ord`.
pub fn rank_by_ord<T: Ord + Sync, R: Ranking>(
    call: SortCall<'_>,
    v: &[T],
    ranking: R,
) -> R::Output {
    match v.first().and_then(number_word) {
        Some(_) => rank_by_key(call, v, ranking, |item| number_word(item).unwrap_or_default()),
        None => rank_by_comparison(call, v, ranking, T::lt),
    }
}

/// Runs `ranking` in the order of `is_less`.
pub fn rank_by_comparison<'v, T: Sync, R: Ranking>(
    mut call: SortCall<'_>,
    v: &'v [T],
    ranking: R,
    is_less: impl Fn(&'v T, &'v T) -> bool + Sync,
) -> R::Output {
    ranking.run(&mut call, v, &ByComparison(is_less))
}

/// Runs `ranking` in the order of the radix keys that `key` makes. They may borrow from `v`.
pub fn rank_by_key<'v, T: Sync, K: RadixKey, R: Ranking>(
    mut call: SortCall<'_>,
    v: &'v [T],
    ranking: R,
    key: impl Fn(&'v T) -> K + Sync,
) -> R::Output {
    if const { K::IS_SCANNED } {
        rank_by_comparison(call, v, ranking, |a, b| key(a).cmp_words(&key(b)).is_lt())
    } else {
        ranking.run(&mut call, v, &ByRadix(key))
    }
}

/// Runs `operation` in the order of `compare`, until that fails. From then on all elements are equal, which ends it soon.
#[cfg(feature = "parallel")]
pub fn try_by_comparison<T: Send + Sync, E: Send>(
    call: SortCall<'_>,
    v: &mut [T],
    operation: impl Operation,
    compare: impl Fn(&T, &T) -> Result<core::cmp::Ordering, E> + Sync,
) -> Result<(), E> {
    extern crate std;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    use std::sync::{Mutex, PoisonError};
    let has_failed = AtomicBool::new(false);
    let failure = Mutex::new(None);
    let fail = |error| {
        ips_core::internal::cold_path();
        if !has_failed.swap(true, Relaxed) {
            *failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
        }
        false
    };
    by_comparison(call, v, operation, |a, b| {
        !has_failed.load(Relaxed) && compare(a, b).map_or_else(fail, core::cmp::Ordering::is_lt)
    });
    failure.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Err)
}
