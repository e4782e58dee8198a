//! Sorting with the user's own classifiers. The functions are the same in both façades.

use crate::{Sorter, Strategy};
#[cfg(feature = "parallel")]
pub use ips_driver::par_sort_unstable_with;
use ips_driver::sequential;
#[cfg(feature = "parallel")]
use ips_driver::shared;
pub use ips_driver::sort_unstable_with;

impl Sorter {
    /// See [`sort_unstable_with`].
    #[inline]
    pub fn sort_unstable_with<T, S>(&mut self, v: &mut [T], strategy: &S)
    where
        S: Strategy<T>,
    {
        sequential::sort_with(&mut self.0, v, strategy);
    }

    /// See [`par_sort_unstable_with`].
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn par_sort_unstable_with<T, S>(&mut self, v: &mut [T], strategy: &S)
    where
        T: Send + Sync,
        S: Strategy<T> + Sync,
    {
        shared::sort_with(self.0.parallel(), v, strategy);
    }
}
