//! Method syntax.

use crate::{Composite, RadixKey};
use alloc::vec::Vec;
use ips_classify::internal::KeyFamily;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The operations as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ips2ra::Ips2raExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ips2ra_sort_unstable();
/// assert_eq!(v, [1, 2, 3]);
///
/// let mut v = [30, 10, 20];
/// assert_eq!(v.ips2ra_argsort(), [1, 2, 0]);
/// assert_eq!(*v.ips2ra_select_nth_unstable(2).1, 30);
/// v.ips2ra_partial_sort_unstable(1);
/// assert_eq!(v[0], 10);
/// ```
pub trait Ips2raExt<T>: AsRef<[T]> + AsMut<[T]> + sealed::Sealed {
    ips_core::forward! {
        &mut self:
        ips2ra_sort_unstable = sort_unstable() { T: RadixKey }
        ips2ra_sort_unstable_by_key = sort_unstable_by_key<K, F>(key: F) { K: RadixKey, F: FnMut(&T) -> K }
        ips2ra_sort_unstable_by_borrowed_key = sort_unstable_by_borrowed_key<K, F>(key: F) {
            K: RadixKey + ?Sized, F: FnMut(&T) -> &K
        }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort_unstable = par_sort_unstable() { T: RadixKey + Send + Sync }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort_unstable_by_key = par_sort_unstable_by_key<K, F>(key: F) {
            T: Send + Sync, K: RadixKey, F: Fn(&T) -> K + Sync
        }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort_unstable_by_borrowed_key = par_sort_unstable_by_borrowed_key<K, F>(key: F) {
            T: Send + Sync, K: RadixKey + ?Sized, F: Fn(&T) -> &K + Sync
        }
        ips2ra_sort = sort() { T: RadixKey }
        ips2ra_sort_by_key = sort_by_key<K, F>(key: F) { K: RadixKey, F: FnMut(&T) -> K }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort = par_sort() { T: RadixKey + Send + Sync }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort_by_key = par_sort_by_key<K, F>(key: F) { T: Send + Sync, K: RadixKey, F: Fn(&T) -> K + Sync }
        ips2ra_sort_unstable_by_composite_key = sort_unstable_by_composite_key<K, F>(key: F) {
            K: KeyFamily, F: FnMut(&T) -> Composite<'_, K>
        }
        ips2ra_sort_by_composite_key = sort_by_composite_key<K, F>(key: F) {
            K: KeyFamily, F: FnMut(&T) -> Composite<'_, K>
        }
        #[track_caller]
        ips2ra_select_nth_unstable_by_composite_key = select_nth_unstable_by_composite_key<K, F>(index: usize, key: F)
        -> (&mut [T], &mut T, &mut [T]) {
            K: KeyFamily, F: FnMut(&T) -> Composite<'_, K>
        }
        #[track_caller]
        ips2ra_partial_sort_unstable_by_composite_key = partial_sort_unstable_by_composite_key<K, F>(k: usize, key: F) {
            K: KeyFamily, F: FnMut(&T) -> Composite<'_, K>
        }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort_unstable_by_composite_key = par_sort_unstable_by_composite_key<K, F>(key: F) {
            T: Send + Sync, K: KeyFamily, F: Fn(&T) -> Composite<'_, K> + Sync
        }
        #[cfg(feature = "parallel")]
        ips2ra_par_sort_by_composite_key = par_sort_by_composite_key<K, F>(key: F) {
            T: Send + Sync, K: KeyFamily, F: Fn(&T) -> Composite<'_, K> + Sync
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips2ra_par_select_nth_unstable_by_composite_key = par_select_nth_unstable_by_composite_key<K, F>(index: usize, key: F)
        -> (&mut [T], &mut T, &mut [T]) {
            T: Send + Sync, K: KeyFamily, F: Fn(&T) -> Composite<'_, K> + Sync
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips2ra_par_partial_sort_unstable_by_composite_key = par_partial_sort_unstable_by_composite_key<K, F>(k: usize, key: F) {
            T: Send + Sync, K: KeyFamily, F: Fn(&T) -> Composite<'_, K> + Sync
        }
        #[track_caller]
        ips2ra_select_nth_unstable = select_nth_unstable(index: usize) -> (&mut [T], &mut T, &mut [T]) { T: RadixKey }
        #[track_caller]
        ips2ra_select_nth_unstable_by_key = select_nth_unstable_by_key<K, F>(index: usize, key: F)
        -> (&mut [T], &mut T, &mut [T]) {
            K: RadixKey, F: FnMut(&T) -> K
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips2ra_par_select_nth_unstable = par_select_nth_unstable(index: usize) -> (&mut [T], &mut T, &mut [T]) {
            T: RadixKey + Send + Sync
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips2ra_par_select_nth_unstable_by_key = par_select_nth_unstable_by_key<K, F>(index: usize, key: F)
        -> (&mut [T], &mut T, &mut [T]) {
            T: Send + Sync, K: RadixKey, F: Fn(&T) -> K + Sync
        }
        #[track_caller]
        ips2ra_partial_sort_unstable = partial_sort_unstable(k: usize) { T: RadixKey }
        #[track_caller]
        ips2ra_partial_sort_unstable_by_key = partial_sort_unstable_by_key<K, F>(k: usize, key: F) {
            K: RadixKey, F: FnMut(&T) -> K
        }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips2ra_par_partial_sort_unstable = par_partial_sort_unstable(k: usize) { T: RadixKey + Send + Sync }
        #[cfg(feature = "parallel")]
        #[track_caller]
        ips2ra_par_partial_sort_unstable_by_key = par_partial_sort_unstable_by_key<K, F>(k: usize, key: F) {
            T: Send + Sync, K: RadixKey, F: Fn(&T) -> K + Sync
        }
    }

    ips_core::forward! {
        &self:
        ips2ra_argsort = argsort() -> Vec<usize> { T: RadixKey }
        ips2ra_argsort_by_key = argsort_by_key<'v, K, F>(key: F) -> Vec<usize> {
            T: 'v, K: RadixKey, F: FnMut(&'v T) -> K
        }
        #[cfg(feature = "parallel")]
        ips2ra_par_argsort = par_argsort() -> Vec<usize> { T: RadixKey + Sync }
        #[cfg(feature = "parallel")]
        ips2ra_par_argsort_by_key = par_argsort_by_key<'v, K, F>(key: F) -> Vec<usize> {
            T: Sync + 'v, K: RadixKey, F: Fn(&'v T) -> K + Sync
        }
    }
}

impl<T> Ips2raExt<T> for [T] {}
