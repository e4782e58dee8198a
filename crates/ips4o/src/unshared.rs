//! Parallel sorts of elements that are only `Send`.

use crate::Sorter;
use core::cmp::Ordering;
use ips_driver::SortState;
use ips_driver::unshared;

/// A [`Sorter`] whose parallel sorts have the bounds of rayon's, so they take elements with a `Cell` or a `RefCell`.
///
/// No two threads look at an element at the same time. So one thread makes the first partition, and the ordinary parallel sorts
/// gain more from many threads.
///
/// ```
/// use std::cell::Cell;
///
/// let mut v = [3, 1, 2].map(Cell::new);
/// ips4o::Sorter::new().unshared().par_sort_unstable_by_key(&mut v, Cell::get);
/// assert_eq!(v.map(Cell::into_inner), [1, 2, 3]);
/// ```
#[derive(Debug)]
pub struct Unshared(SortState);

impl Sorter {
    /// Keeps only the parallel sorts that need no `Sync` of their elements. See [`Unshared`].
    #[inline]
    #[must_use]
    pub fn unshared(self) -> Unshared {
        Unshared(self.0)
    }
}

impl Unshared {
    /// See [`par_sort_unstable`](crate::par_sort_unstable).
    #[inline]
    pub fn par_sort_unstable<T>(&mut self, v: &mut [T])
    where
        T: Ord + Send,
    {
        unshared::by_ord::<T, false>(self.0.parallel(), v);
    }

    /// See [`par_sort_unstable_by`](crate::par_sort_unstable_by).
    #[inline]
    pub fn par_sort_unstable_by<T, F>(&mut self, v: &mut [T], compare: F)
    where
        T: Send,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        unshared::by_comparison::<T, false>(self.0.parallel(), v, move |a, b| {
            compare(a, b) == Ordering::Less
        });
    }

    /// See [`par_sort_unstable_by_key`](crate::par_sort_unstable_by_key).
    #[inline]
    pub fn par_sort_unstable_by_key<T, K, F>(&mut self, v: &mut [T], key: F)
    where
        T: Send,
        K: Ord,
        F: Fn(&T) -> K + Sync,
    {
        unshared::by_comparison::<T, false>(self.0.parallel(), v, move |a, b| key(a) < key(b));
    }
}
