//! The entry points for one thread, with the bounds of the standard library.
//!
//! Each wraps its arguments in [`Local`] and [`LocalFn`], and hands them to [`shared`]. That is
//! sound for two reasons, which every `unsafe` block here relies on: a sequential call has no other
//! thread, and a closure was made before its wrapper, which is never handed out.

use crate::argsort::ranking::Ranking;
use crate::call::SortState;
use crate::entry::shared;
use crate::operations::{Operation, Sort};
use crate::operations::{cached, keys_values};
use ips_classify::internal::KeyFamily;
use ips_classify::{Composite, RadixKey};
use ips_core::internal::{Attempt, Local, LocalFn, Stability};
use ips_core::{Step, Strategy};
use ips_numbers::{is_number, number_word};

/// See [`shared::by_ord`].
#[inline(always)]
pub fn by_ord<T: Ord>(state: &mut SortState, v: &mut [T], operation: impl Operation) {
    if operation.try_as_numbers(&mut state.sequential(), v) == Attempt::Declined {
        by_comparison(state, v, operation, T::lt);
    }
}

/// See [`shared::by_comparison`].
#[inline(always)]
pub fn by_comparison<T>(
    state: &mut SortState,
    v: &mut [T],
    operation: impl Operation,
    is_less: impl FnMut(&T, &T) -> bool,
) {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, is_less) = unsafe { (Local::slice_mut(v), LocalFn::new(is_less)) };
    shared::by_comparison(state.sequential(), v, operation, move |a, b| is_less.compare(a, b));
}

/// See [`shared::by_radix`].
#[inline(always)]
pub fn by_radix<T: RadixKey>(state: &mut SortState, v: &mut [T], operation: impl Operation) {
    if operation.try_as_keys(&mut state.sequential(), v) == Attempt::Declined {
        by_borrowed_key(state, v, operation, |item| item);
    }
}

/// See [`shared::by_key`].
#[inline(always)]
pub fn by_key<T, K: RadixKey>(
    state: &mut SortState,
    v: &mut [T],
    operation: impl Operation,
    key: impl FnMut(&T) -> K,
) {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, key) = unsafe { (Local::slice_mut(v), LocalFn::new(key)) };
    shared::by_key(state.sequential(), v, operation, move |item| key.call(item));
}

/// See [`shared::by_borrowed_key`].
#[inline(always)]
pub fn by_borrowed_key<T, K: RadixKey + ?Sized>(
    state: &mut SortState,
    v: &mut [T],
    operation: impl Operation,
    key: impl FnMut(&T) -> &K,
) {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, key) = unsafe { (Local::slice_mut(v), LocalFn::new(key)) };
    shared::by_borrowed_key(state.sequential(), v, operation, move |item| key.call(item));
}

/// See [`shared::by_composite_key`].
#[inline(always)]
pub fn by_composite_key<T, K: KeyFamily>(
    state: &mut SortState,
    v: &mut [T],
    operation: impl Operation,
    key: impl FnMut(&T) -> Composite<'_, K>,
) {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, key) = unsafe { (Local::slice_mut(v), LocalFn::new(key)) };
    shared::by_composite_key(state.sequential(), v, operation, move |item| key.call(item));
}

/// It is the strategy itself and no reference, so that it has no size if that has none.
#[repr(transparent)]
struct LocalStrategy<S>(Local<S>);

impl<T, S: Strategy<T>> Strategy<Local<T>> for LocalStrategy<S> {
    const SHORT_LEN: usize = S::SHORT_LEN;

    #[inline(always)]
    fn is_less(&self, a: &Local<T>, b: &Local<T>) -> bool {
        self.0.get().is_less(a.get(), b.get())
    }

    fn step(&self, step: Step<'_, Local<T>>) {
        self.0.get().step(step.into_inner());
    }
}

/// See [`shared::sort_with`].
pub fn sort_with<T, S: Strategy<T>>(state: &mut SortState, v: &mut [T], strategy: &S) {
    // SAFETY: the call stays on this thread, and both wrappers are transparent.
    let (v, strategy) = unsafe {
        (Local::slice_mut(v), &*core::ptr::from_ref(strategy).cast::<LocalStrategy<S>>())
    };
    shared::sort_with_named(state.sequential(), v, strategy, core::any::type_name::<S>());
}

/// See [`shared::sort_by_cached_key`].
pub fn sort_by_cached_key<T, K: Ord>(
    state: &mut SortState,
    v: &mut [T],
    stability: Stability,
    key: impl FnMut(&T) -> K,
) {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, key) = unsafe { (Local::slice_mut(v), LocalFn::new(key)) };
    if is_number::<K>() {
        let word = |item: &_| number_word(&key.call(item)).unwrap_or_default();
        return cached::sort_by_words(&mut state.sequential(), v, stability, word);
    }
    // SAFETY: a sequential call has no other thread to see the keys.
    let key = |item: &_| unsafe { Local::new(key.call(item)) };
    cached::sort(&mut state.sequential(), v, stability, Sort, key, |a, b| a.get().cmp(b.get()));
}

/// See [`shared::sort_keys_values`].
#[track_caller]
pub fn sort_keys_values<K: RadixKey, V>(state: &mut SortState, keys: &mut [K], values: &mut [V]) {
    // SAFETY: the call stays on this thread.
    let (keys, values) = unsafe { (Local::slice_mut(keys), Local::slice_mut(values)) };
    keys_values::sort(&mut state.sequential(), keys, values, Local::get);
}

/// See [`shared::rank_by_ord`].
pub fn rank_by_ord<T: Ord, R: Ranking>(state: &mut SortState, v: &[T], ranking: R) -> R::Output {
    match v.first().and_then(number_word) {
        Some(_) => rank_by_key(state, v, ranking, |item| number_word(item).unwrap_or_default()),
        None => rank_by_comparison(state, v, ranking, T::lt),
    }
}

/// See [`shared::rank_by_comparison`].
pub fn rank_by_comparison<'v, T, R: Ranking>(
    state: &mut SortState,
    v: &'v [T],
    ranking: R,
    is_less: impl FnMut(&'v T, &'v T) -> bool,
) -> R::Output {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, is_less) = unsafe { (Local::slice(v), LocalFn::new(is_less)) };
    shared::rank_by_comparison(state.sequential(), v, ranking, move |a, b| is_less.compare(a, b))
}

/// See [`shared::rank_by_key`].
pub fn rank_by_key<'v, T, K: RadixKey, R: Ranking>(
    state: &mut SortState,
    v: &'v [T],
    ranking: R,
    key: impl FnMut(&'v T) -> K,
) -> R::Output {
    // SAFETY: the call stays on this thread, and the closure was made before its wrapper.
    let (v, key) = unsafe { (Local::slice(v), LocalFn::new(key)) };
    shared::rank_by_key(state.sequential(), v, ranking, move |item| key.call(item))
}

/// Runs `operation` in the order of `compare`, until that fails. From then on all elements are equal, which ends it soon.
pub fn try_by_comparison<T, E>(
    state: &mut SortState,
    v: &mut [T],
    operation: impl Operation,
    mut compare: impl FnMut(&T, &T) -> Result<core::cmp::Ordering, E>,
) -> Result<(), E> {
    let mut outcome = Ok(());
    by_comparison(state, v, operation, |a, b| {
        outcome.is_ok()
            && compare(a, b).map_or_else(
                |error| {
                    ips_core::internal::cold_path();
                    outcome = Err(error);
                    false
                },
                core::cmp::Ordering::is_lt,
            )
    });
    outcome
}
