//! The entry points for elements and closures that may be shared between threads.

use crate::order::{Compared, Custom, keyed};
use crate::sort::sort;
use crate::{Operation, Sort, argsort, cached, keys_values, stable};
use alloc::vec::Vec;
use ips_classify::RadixKey;
use ips_core::Strategy;
use ips_core::internal::Attempt;
use ips_partition::internal::Call;
use ips_strategy::{ByKey, ByRef, number_word};

/// Runs `operation` in the order of `Ord`.
#[inline(always)]
pub fn by_ord<T: Ord + Send + Sync>(mut call: Call<'_>, v: &mut [T], operation: impl Operation) {
    if operation.run_on_numbers(&mut call, v) == Attempt::Declined {
        by_comparison(call, v, operation, T::lt);
    }
}

/// Runs `operation` in the order of `is_less`.
#[inline(always)]
pub fn by_comparison<T: Send + Sync>(
    mut call: Call<'_>,
    v: &mut [T],
    operation: impl Operation,
    is_less: impl Fn(&T, &T) -> bool + Sync,
) {
    operation.run(&mut call, v, &Compared(is_less));
}

/// Runs `operation` on elements that are their own radix keys.
#[inline(always)]
pub fn by_radix<T: RadixKey + Send + Sync>(
    mut call: Call<'_>,
    v: &mut [T],
    operation: impl Operation,
) {
    if operation.run_on_numbers(&mut call, v) == Attempt::Declined {
        by_borrowed_key(call, v, operation, |item| item);
    }
}

/// Runs `operation` in the order of the radix keys that `key` makes.
#[inline(always)]
pub fn by_key<T: Send + Sync, K: RadixKey>(
    mut call: Call<'_>,
    v: &mut [T],
    operation: impl Operation,
    key: impl Fn(&T) -> K + Sync,
) {
    operation.run(&mut call, v, &keyed(&ByKey(key)));
}

/// Runs `operation` in the order of the radix keys that `key` borrows.
#[inline(always)]
pub fn by_borrowed_key<T: Send + Sync, K: RadixKey + ?Sized>(
    mut call: Call<'_>,
    v: &mut [T],
    operation: impl Operation,
    key: impl Fn(&T) -> &K + Sync,
) {
    operation.run(&mut call, v, &keyed(&ByRef::new(key)));
}

/// Sorts with a user's strategy.
pub fn sort_with<T: Send + Sync, S: Strategy<T> + Sync>(call: Call<'_>, v: &mut [T], strategy: &S) {
    sort_with_named(call, v, strategy, core::any::type_name::<S>());
}

pub(crate) fn sort_with_named<T: Send + Sync, S: Strategy<T> + Sync>(
    mut call: Call<'_>,
    v: &mut [T],
    strategy: &S,
    name: &str,
) {
    let is_less = |a: &T, b: &T| strategy.is_less(a, b);
    sort(&mut call, v, &Custom { strategy, is_less });
    debug_assert!(
        size_of::<T>() == 0 || v.is_sorted_by(|a, b| !is_less(b, a)),
        "the strategy `{name}` ordered its buckets wrongly, or called an unsorted one finished",
    );
}

/// Sorts by a key that is computed once per element.
pub fn sort_by_cached_key<T: Send + Sync, K: Ord + Send + Sync>(
    mut call: Call<'_>,
    v: &mut [T],
    key: impl Fn(&T) -> K + Sync,
) {
    cached::sort(&mut call, v, key, K::lt);
}

/// Sorts `keys`, and moves `values` along.
#[track_caller]
pub fn sort_keys_values<K: RadixKey + Send + Sync, V: Send + Sync>(
    mut call: Call<'_>,
    keys: &mut [K],
    values: &mut [V],
) {
    keys_values::sort(&mut call, keys, values, |key| key);
}

/// Sorts in the order of `Ord`, and keeps equal elements in their order.
#[inline(always)]
pub fn sort_stable_by_ord<T: Ord + Send + Sync>(mut call: Call<'_>, v: &mut [T]) {
    // Equal primitive numbers cannot be told apart.
    if Sort.run_on_numbers(&mut call, v) == Attempt::Declined {
        sort_stable(call, v, T::lt);
    }
}

/// Sorts, and keeps equal elements in their order.
#[inline(always)]
pub fn sort_stable<T: Send + Sync>(
    mut call: Call<'_>,
    v: &mut [T],
    is_less: impl Fn(&T, &T) -> bool + Sync,
) {
    sort(&mut call, v, &stable::Stable(is_less));
}

/// The indices in the order of `Ord`.
pub fn argsort_by_ord<T: Ord + Sync>(call: Call<'_>, v: &[T]) -> Vec<usize> {
    match v.first().and_then(number_word) {
        Some(_) => argsort_by_key(call, v, |item| number_word(item).unwrap_or_default()),
        None => argsort_by_comparison(call, v, T::lt),
    }
}

/// The indices in the order of `is_less`.
pub fn argsort_by_comparison<'v, T: Sync>(
    mut call: Call<'_>,
    v: &'v [T],
    is_less: impl Fn(&'v T, &'v T) -> bool + Sync,
) -> Vec<usize> {
    argsort::by_comparison(&mut call, v, is_less)
}

/// The indices in the order of the radix keys that `key` makes. They may borrow from `v`.
pub fn argsort_by_key<'v, T: Sync, K: RadixKey>(
    mut call: Call<'_>,
    v: &'v [T],
    key: impl Fn(&'v T) -> K + Sync,
) -> Vec<usize> {
    argsort::by_key(&mut call, v.len(), |index| key(&v[index]))
}
