//! Calls that count their comparisons. Each sort of each closure takes a second to compile, so all tests share these.

use ips_testkit::on_threads;
use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) type Compare<'a, T> = &'a (dyn Fn(&T, &T) -> Ordering + Sync);

/// How often `call` uses the comparator that it gets, which answers as `compare` does.
pub(crate) fn count<T>(
    compare: fn(&T, &T) -> Ordering,
    call: impl FnOnce(Compare<'_, T>),
) -> usize {
    let calls = AtomicUsize::new(0);
    call(&|a, b| {
        calls.fetch_add(1, Relaxed);
        compare(a, b)
    });
    calls.into_inner()
}

pub(crate) fn unstable<T: Ord + Send + Sync>(v: &mut [T]) -> usize {
    count(T::cmp, |by| ips4o::Sorter::with_config(on_threads(1)).par_sort_unstable_by(v, by))
}

pub(crate) fn stable<T: Ord + Send + Sync>(v: &mut [T]) -> usize {
    count(T::cmp, |by| ps4o::Sorter::with_config(on_threads(1)).par_sort_by(v, by))
}

pub(crate) fn select<T: Ord + Send + Sync>(v: &mut [T], index: usize) -> usize {
    count(T::cmp, |by| {
        _ = ips4o::Sorter::with_config(on_threads(1)).par_select_nth_unstable_by(v, index, by)
    })
}

pub(crate) fn top<T: Ord + Send + Sync>(v: &mut [T], k: usize) -> usize {
    count(T::cmp, |by| {
        ips4o::Sorter::with_config(on_threads(1)).par_partial_sort_unstable_by(v, k, by)
    })
}
