//! Sorting by a comparator that can fail.

use crate::Sorter;
use core::cmp::Ordering;
#[cfg(feature = "parallel")]
use ips_driver::shared;
use ips_driver::{Sort, sequential};

/// Like [`sort_unstable_by`](crate::sort_unstable_by), by a comparator that can fail.
///
/// ```
/// let mut v = [2.5, f64::NAN, 0.5];
/// let result = ips4o::try_sort_unstable_by(&mut v, |a, b| a.partial_cmp(b).ok_or("not a number"));
/// assert_eq!(result, Err("not a number"));
/// ```
///
/// # Errors
/// The first error of the comparator, which is not called again. In a parallel call, other threads may finish a few more
/// comparisons. The slice then holds each element once, in any order. Nothing unwinds, so this also works with
/// `panic = "abort"`.
#[inline]
pub fn try_sort_unstable_by<T, E, F>(v: &mut [T], compare: F) -> Result<(), E>
where
    F: FnMut(&T, &T) -> Result<Ordering, E>,
{
    Sorter::new().try_sort_unstable_by(v, compare)
}

/// Like [`try_sort_unstable_by`], in parallel.
#[cfg(feature = "parallel")]
#[inline]
pub fn par_try_sort_unstable_by<T, E, F>(v: &mut [T], compare: F) -> Result<(), E>
where
    T: Send + Sync,
    E: Send,
    F: Fn(&T, &T) -> Result<Ordering, E> + Sync,
{
    Sorter::new().par_try_sort_unstable_by(v, compare)
}

impl Sorter {
    /// See [`try_sort_unstable_by`].
    #[inline]
    pub fn try_sort_unstable_by<T, E, F>(&mut self, v: &mut [T], compare: F) -> Result<(), E>
    where
        F: FnMut(&T, &T) -> Result<Ordering, E>,
    {
        sequential::try_by_comparison(&mut self.0, v, Sort, compare)
    }

    /// See [`par_try_sort_unstable_by`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_try_sort_unstable_by<T, E, F>(&mut self, v: &mut [T], compare: F) -> Result<(), E>
    where
        T: Send + Sync,
        E: Send,
        F: Fn(&T, &T) -> Result<Ordering, E> + Sync,
    {
        shared::try_by_comparison(self.0.parallel(), v, Sort, compare)
    }
}
