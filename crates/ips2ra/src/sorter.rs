//! The reusable entry point.

use crate::Config;
use ips_partition::internal::Workspace;

/// Sorts with its own [`Config`], and keeps its buffers between calls.
///
/// Each method does what the free function of its name does. A repeated sort of the same size
/// allocates no buffer again.
///
/// ```
/// use ips2ra::{Config, Sorter};
///
/// let mut sorter = Sorter::with_config(Config::new().threads(2)?);
/// for mut batch in [[3, 1, 2], [9, 8, 7]] {
///     sorter.par_sort_unstable(&mut batch);
///     assert!(batch.is_sorted());
/// }
/// # Ok::<(), ips2ra::ConfigError>(())
/// ```
#[derive(Debug, Default)]
pub struct Sorter(pub(crate) Workspace);

impl Sorter {
    /// A sorter with the default settings. It allocates when it first needs to.
    #[inline]
    pub const fn new() -> Self {
        Self(Workspace::with_defaults())
    }

    /// A sorter with the given settings.
    #[inline]
    pub const fn with_config(config: Config) -> Self {
        Self(Workspace::new(config))
    }
}
