//! Method syntax.

use alloc::vec::Vec;
use core::cmp::Ordering;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The operations as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ips4o::Ips4oExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ips4o_sort_unstable();
/// assert_eq!(v, [1, 2, 3]);
///
/// let mut v = [30, 10, 20];
/// assert_eq!(v.ips4o_argsort(), [1, 2, 0]);
/// assert_eq!(*v.ips4o_select_nth_unstable(2).1, 30);
/// v.ips4o_partial_sort_unstable(1);
/// assert_eq!(v[0], 10);
/// ```
pub trait Ips4oExt<T>: AsRef<[T]> + AsMut<[T]> + sealed::Sealed {
    ips_core::forward! {
        &mut self:
        ips4o_sort_unstable = sort_unstable() { T: Ord }
        ips4o_sort_unstable_by = sort_unstable_by<F>(compare: F) { F: FnMut(&T, &T) -> Ordering }
        ips4o_sort_unstable_by_key = sort_unstable_by_key<K, F>(key: F) { K: Ord, F: FnMut(&T) -> K }
        #[cfg(feature = "parallel")]
        ips4o_par_sort_unstable = par_sort_unstable() { T: Ord + Send + Sync }
        #[cfg(feature = "parallel")]
        ips4o_par_sort_unstable_by = par_sort_unstable_by<F>(compare: F) {
            T: Send + Sync, F: Fn(&T, &T) -> Ordering + Sync
        }
        #[cfg(feature = "parallel")]
        ips4o_par_sort_unstable_by_key = par_sort_unstable_by_key<K, F>(key: F) {
            T: Send + Sync, K: Ord, F: Fn(&T) -> K + Sync
        }
        ips4o_sort_unstable_by_cached_key = sort_unstable_by_cached_key<K, F>(key: F) { K: Ord, F: FnMut(&T) -> K }
        #[cfg(feature = "parallel")]
        ips4o_par_sort_unstable_by_cached_key = par_sort_unstable_by_cached_key<K, F>(key: F) {
            T: Send + Sync, K: Ord + Send + Sync, F: Fn(&T) -> K + Sync
        }
        #[track_caller]
        ips4o_select_nth_unstable = select_nth_unstable(index: usize) -> (&mut [T], &mut T, &mut [T]) { T: Ord }
        #[track_caller]
        ips4o_select_nth_unstable_by = select_nth_unstable_by<F>(index: usize, compare: F)
        -> (&mut [T], &mut T, &mut [T]) {
            F: FnMut(&T, &T) -> Ordering
        }
        #[track_caller]
        ips4o_select_nth_unstable_by_key = select_nth_unstable_by_key<K, F>(index: usize, key: F)
        -> (&mut [T], &mut T, &mut [T]) {
            K: Ord, F: FnMut(&T) -> K
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips4o_par_select_nth_unstable = par_select_nth_unstable(index: usize) -> (&mut [T], &mut T, &mut [T]) {
            T: Ord + Send + Sync
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips4o_par_select_nth_unstable_by = par_select_nth_unstable_by<F>(index: usize, compare: F)
        -> (&mut [T], &mut T, &mut [T]) {
            T: Send + Sync, F: Fn(&T, &T) -> Ordering + Sync
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips4o_par_select_nth_unstable_by_key = par_select_nth_unstable_by_key<K, F>(index: usize, key: F)
        -> (&mut [T], &mut T, &mut [T]) {
            T: Send + Sync, K: Ord, F: Fn(&T) -> K + Sync
        }
        #[track_caller]
        ips4o_partial_sort_unstable = partial_sort_unstable(k: usize) { T: Ord }
        #[track_caller]
        ips4o_partial_sort_unstable_by = partial_sort_unstable_by<F>(k: usize, compare: F) {
            F: FnMut(&T, &T) -> Ordering
        }
        #[track_caller]
        ips4o_partial_sort_unstable_by_key = partial_sort_unstable_by_key<K, F>(k: usize, key: F) {
            K: Ord, F: FnMut(&T) -> K
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips4o_par_partial_sort_unstable = par_partial_sort_unstable(k: usize) { T: Ord + Send + Sync }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips4o_par_partial_sort_unstable_by = par_partial_sort_unstable_by<F>(k: usize, compare: F) {
            T: Send + Sync, F: Fn(&T, &T) -> Ordering + Sync
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips4o_par_partial_sort_unstable_by_key = par_partial_sort_unstable_by_key<K, F>(k: usize, key: F) {
            T: Send + Sync, K: Ord, F: Fn(&T) -> K + Sync
        }
    }

    ips_core::forward! {
        &self:
        ips4o_argsort = argsort() -> Vec<usize> { T: Ord }
        ips4o_argsort_by = argsort_by<F>(compare: F) -> Vec<usize> { F: FnMut(&T, &T) -> Ordering }
        ips4o_argsort_by_key = argsort_by_key<'v, K, F>(key: F) -> Vec<usize> { T: 'v, K: Ord, F: FnMut(&'v T) -> K }
        #[cfg(feature = "parallel")]
        ips4o_par_argsort = par_argsort() -> Vec<usize> { T: Ord + Sync }
        #[cfg(feature = "parallel")]
        ips4o_par_argsort_by = par_argsort_by<F>(compare: F) -> Vec<usize> { T: Sync, F: Fn(&T, &T) -> Ordering + Sync }
        #[cfg(feature = "parallel")]
        ips4o_par_argsort_by_key = par_argsort_by_key<'v, K, F>(key: F) -> Vec<usize> {
            T: Sync + 'v, K: Ord, F: Fn(&'v T) -> K + Sync
        }
    }
}

impl<T> Ips4oExt<T> for [T] {}
