//! Distinct keys, their counts and their ranks.

use crate::{Groups, RadixKey, Sorter};
use ips_driver::{FindGroups, sequential};

impl Sorter {
    /// The stable argsort of `v` by `key`, cut into groups of equal keys.
    ///
    /// ```
    /// let visits = ["fig", "yam", "fig", "kiwi"];
    /// let groups = ips2ra::Sorter::new().groups_by_key(&visits, |&name| name);
    /// let counts: Vec<_> = groups.iter().map(|rows| (visits[rows[0]], rows.len())).collect();
    /// assert_eq!(counts, [("fig", 2), ("kiwi", 1), ("yam", 1)]);
    /// ```
    ///
    /// # Panics
    /// As [`argsort_by_key`](crate::argsort_by_key).
    ///
    /// # Memory
    /// As [`argsort_by_key`](crate::argsort_by_key), and a byte for each element and a `usize` for each group.
    pub fn groups_by_key<'v, T, K, F>(&mut self, v: &'v [T], key: F) -> Groups
    where
        K: RadixKey,
        F: FnMut(&'v T) -> K,
    {
        sequential::rank_by_key(&mut self.0, v, FindGroups, key)
    }

    /// Like [`groups_by_key`](Self::groups_by_key), in parallel and with the same result.
    #[cfg(feature = "parallel")]
    pub fn par_groups_by_key<'v, T, K, F>(&mut self, v: &'v [T], key: F) -> Groups
    where
        T: Sync,
        K: RadixKey,
        F: Fn(&'v T) -> K + Sync,
    {
        ips_driver::shared::rank_by_key(self.0.parallel(), v, FindGroups, key)
    }
}
