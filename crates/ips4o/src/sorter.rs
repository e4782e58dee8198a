//! The reusable entry point.

use crate::Config;
use ips_driver::SortState;

/// Sorts with its own [`Config`], and keeps its buffers between calls.
///
/// Each method does what the free function of its name does. A repeated sort of the same size
/// allocates no buffer again.
///
/// ```
/// use ips4o::{Config, Sorter};
///
/// let mut sorter = Sorter::with_config(Config::new().threads(2)?);
/// for mut batch in [[3, 1, 2], [9, 8, 7]] {
///     sorter.par_sort_unstable(&mut batch);
///     assert!(batch.is_sorted());
/// }
/// # Ok::<(), ips4o::ConfigError>(())
/// ```
#[derive(Debug, Default)]
pub struct Sorter(pub(crate) SortState);

impl Sorter {
    /// A sorter with the default settings. It allocates when it first needs to.
    #[inline]
    pub const fn new() -> Self {
        Self(SortState::with_defaults())
    }

    /// A sorter with the given settings.
    #[inline]
    pub const fn with_config(config: Config) -> Self {
        Self(SortState::new(config))
    }

    /// Has every method put the greatest element first, whatever gives the order. Ranks count from the
    /// greatest, and a method that keeps ties in their first order still does.
    ///
    /// ```
    /// let mut v = [(1, 'a'), (3, 'b'), (2, 'c')];
    /// ips4o::Sorter::new().descending().sort_unstable_by_key(&mut v, |row| row.0);
    /// assert_eq!(v, [(3, 'b'), (2, 'c'), (1, 'a')]);
    /// ```
    #[inline]
    #[must_use]
    pub const fn descending(mut self) -> Self {
        self.0.set_descending();
        self
    }

    /// Makes the sorts strictly in place: neither heap nor stack use grows with the length.
    ///
    /// Pending buckets are found by marker elements, not kept on a stack. With a strategy of your own,
    /// they are kept in a list of fixed size. Nearly sorted input is sorted like any other.
    ///
    /// ```
    /// let mut v: Vec<u32> = (0..10_000).map(|i| i * 7919 % 10_007).collect();
    /// ips4o::Sorter::new().strictly_in_place().sort_unstable_by(&mut v, |a, b| b.cmp(a));
    /// assert!(v.iter().rev().is_sorted());
    /// ```
    #[must_use]
    pub const fn strictly_in_place(mut self) -> Self {
        self.0.set_strictly_in_place();
        self
    }
}
