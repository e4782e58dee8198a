//! Method syntax.

use core::cmp::Ordering;

mod sealed {
    pub trait Sealed {}
    impl<T> Sealed for [T] {}
}

/// The sorts as methods of a slice. The prefix keeps them apart from those of `std` and rayon.
///
/// ```
/// use ps4o::Ps4oExt;
///
/// let mut v = vec![3, 1, 2];
/// v.ps4o_sort();
/// assert_eq!(v, [1, 2, 3]);
/// ```
pub trait Ps4oExt<T>: AsMut<[T]> + sealed::Sealed {
    ips_core::forward! {
        &mut self:
        ps4o_sort = sort() { T: Ord }
        ps4o_sort_by = sort_by<F>(compare: F) { F: FnMut(&T, &T) -> Ordering }
        ps4o_sort_by_key = sort_by_key<K, F>(key: F) { K: Ord, F: FnMut(&T) -> K }
        #[cfg(feature = "parallel")]
        ps4o_par_sort = par_sort() { T: Ord + Send + Sync }
        #[cfg(feature = "parallel")]
        ps4o_par_sort_by = par_sort_by<F>(compare: F) { T: Send + Sync, F: Fn(&T, &T) -> Ordering + Sync }
        #[cfg(feature = "parallel")]
        ps4o_par_sort_by_key = par_sort_by_key<K, F>(key: F) { T: Send + Sync, K: Ord, F: Fn(&T) -> K + Sync }
        ps4o_sort_by_cached_key = sort_by_cached_key<K, F>(key: F) { K: Ord, F: FnMut(&T) -> K }
        #[cfg(feature = "parallel")]
        ps4o_par_sort_by_cached_key = par_sort_by_cached_key<K, F>(key: F) {
            T: Send + Sync, K: Ord + Send + Sync, F: Fn(&T) -> K + Sync
        }
    }
}

impl<T> Ps4oExt<T> for [T] {}
