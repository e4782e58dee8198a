//! The reusable entry point.

use crate::Config;
use ips_driver::SortState;

/// Sorts with its own [`Config`], and keeps its buffers between calls.
///
/// Each method does what the free function of its name does. A repeated sort of the same size
/// allocates no buffer again.
///
/// ```
/// use ps4o::{Config, Sorter};
///
/// let mut sorter = Sorter::with_config(Config::new().threads(2)?);
/// for mut batch in [[3, 1, 2], [9, 8, 7]] {
///     sorter.par_sort(&mut batch);
///     assert!(batch.is_sorted());
/// }
/// # Ok::<(), ps4o::ConfigError>(())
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

    /// Has every method put the greatest element first, whatever gives the order. Ties stay in their
    /// first order.
    ///
    /// ```
    /// let mut v = [(1, 'a'), (3, 'b'), (1, 'c')];
    /// ps4o::Sorter::new().descending().sort_by_key(&mut v, |row| row.0);
    /// assert_eq!(v, [(3, 'b'), (1, 'a'), (1, 'c')]);
    /// ```
    #[inline]
    #[must_use]
    pub const fn descending(mut self) -> Self {
        self.0.set_descending();
        self
    }
}
