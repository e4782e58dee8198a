//! The settings, and the choice of order.

use crate::batch::{Direction, Duplicates, Sorts};
use crate::budget::Budget;
use crate::order::order;
use crate::progress::{Progress, Reporter};
use crate::records::Records;
use crate::run::Compression;
use crate::settings::Settings;
use crate::typed::Tagged;
use crate::{BytesSorter, Encode, RadixKey, Sorter};
use ips2ra::{Config, RecordError};
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroUsize;
use std::ops::RangeBounds;
use std::path::PathBuf;
use std::sync::Arc;

/// The settings of an external sort. Its last method names the order, and gives the sorter.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let mut sorter = ips_external::Builder::new(64 << 20)
///     .folder(folder.path())
///     .unique()
///     .on_progress(|progress| eprintln!("{progress:?}"))
///     .by(|a: &String, b| a.len().cmp(&b.len()));
/// for word in ["three", "one", "two"] {
///     sorter.push(word.into())?;
/// }
/// assert_eq!(sorter.finish()?.count(), 2);
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use]
pub struct Builder<const IS_STABLE: bool = false> {
    budget_bytes: usize,
    threads: Option<NonZeroUsize>,
    folder: PathBuf,
    duplicates: Duplicates,
    direction: Direction,
    limit: u64,
    compression: Compression,
    reporter: Reporter,
}

impl Builder {
    /// A sort that takes up to `budget_bytes` of memory as the input needs them, and up to 16 MiB more for
    /// buffers. If the system refuses memory before that, the sort goes on with a smaller budget.
    ///
    /// Each thread beyond the fourth takes 2 MiB out of the budget, up to an eighth of it. Elements of
    /// more than a 32nd of the budget work too, but the peak can then be higher by ten times their size.
    pub fn new(budget_bytes: usize) -> Self {
        Self {
            budget_bytes,
            threads: None,
            folder: std::env::temp_dir(),
            duplicates: Duplicates::Keep,
            direction: Direction::Ascending,
            limit: u64::MAX,
            compression: Compression::None,
            reporter: Reporter(None),
        }
    }

    /// Sorts byte strings by their leading keys, and those with the same key by `compare`. That suits an order such as
    /// a collation, which bytes can mostly express, but not always.
    ///
    /// The key of a string ends with its first zero byte. Strings with different keys must order under `compare` as
    /// `[u8]` does. Otherwise the order is unspecified, and no string is lost. The sort is fastest if the bytes behind
    /// equal keys mostly give the right order too. Strings that `compare` calls equal come in any order, so there is no
    /// stable form.
    pub fn byte_strings_by(
        self,
        compare: impl Fn(&[u8], &[u8]) -> Ordering + Send + Sync + 'static,
    ) -> BytesSorter {
        BytesSorter::of_strings(Some(Arc::new(compare)), self.settings())
    }

    /// Keeps equal elements in the order in which they were pushed. That takes 8 more bytes for each, and for a
    /// record also a copy of its key.
    pub fn stable(self) -> Builder<true> {
        let Self {
            budget_bytes,
            threads,
            folder,
            duplicates,
            direction,
            limit,
            compression,
            reporter,
        } = self;
        Builder {
            budget_bytes,
            threads,
            folder,
            duplicates,
            direction,
            limit,
            compression,
            reporter,
        }
    }
}

impl<const IS_STABLE: bool> Builder<IS_STABLE> {
    /// Puts the greatest element first.
    pub fn descending(self) -> Self {
        Self { direction: Direction::Descending, ..self }
    }

    /// Gives back only the first `count` elements. If they fit in a quarter of the budget, the disk is not touched,
    /// unless the sort is both stable and unique.
    pub fn limit(self, count: u64) -> Self {
        Self { limit: count, ..self }
    }

    /// Compresses the temporary files with LZ4, which pays on a slow or small disk. It needs the feature `lz4`.
    #[cfg(feature = "lz4")]
    pub fn compress(self) -> Self {
        Self { compression: Compression::Lz4, ..self }
    }

    /// Puts the temporary files in `folder`, and not in [`std::env::temp_dir`].
    pub fn folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }

    /// Sorts on at most this many threads. One more thread reads or writes.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Keeps only one of the elements that are equal in the order. A stable sort keeps the first, and any other sort any one.
    pub fn unique(self) -> Self {
        Self { duplicates: Duplicates::Drop, ..self }
    }

    /// Has `callback` called after each batch of elements, on the thread that uses the sorter.
    pub fn on_progress(self, callback: impl FnMut(Progress) + Send + 'static) -> Self {
        Self { reporter: Reporter(Some(Box::new(callback))), ..self }
    }

    /// Sorts elements that are their own radix keys, such as numbers, tuples and strings.
    pub fn by_radix<T>(self) -> Sorter<T>
    where
        T: RadixKey + Encode + Send + Sync + 'static,
    {
        if const { IS_STABLE } {
            return self.by_borrowed_key(|item: &T| item);
        }
        Sorter::new(
            order(T::cmp_words, |sorts, v| sorts.radix.par_sort_unstable(v)),
            self.settings(),
        )
    }

    /// Sorts by the radix key that `key` makes.
    pub fn by_key<T, K, F>(self, key: F) -> Sorter<T>
    where
        T: Encode + Send + Sync + 'static,
        K: RadixKey + 'static,
        F: Fn(&T) -> K + Send + Sync + 'static,
    {
        let key = Arc::new(key);
        let twin = key.clone();
        if const { IS_STABLE } {
            let compare = move |a: &T, b: &T| twin(a).cmp_words(&twin(b));
            return self.stably(compare, move |sorts, v| {
                sorts.radix.par_sort_unstable_by_key(v, |(item, tag)| (key(item), *tag))
            });
        }
        let order = order(
            move |a, b| twin(a).cmp_words(&twin(b)),
            move |sorts, v| sorts.radix.par_sort_unstable_by_key(v, &*key),
        );
        Sorter::new(order, self.settings())
    }

    /// Sorts by the radix key that `key` borrows from the element.
    pub fn by_borrowed_key<T, K, F>(self, key: F) -> Sorter<T>
    where
        T: Encode + Send + Sync + 'static,
        K: RadixKey + ?Sized + 'static,
        F: Fn(&T) -> &K + Send + Sync + 'static,
    {
        let key = Arc::new(key);
        let twin = key.clone();
        if const { IS_STABLE } {
            let compare = move |a: &T, b: &T| twin(a).cmp_words(twin(b));
            return self.stably(compare, move |sorts, v| {
                sorts.comparison.par_sort_unstable_by(v, |a, b| {
                    key(&a.0).cmp_words(key(&b.0)).then(a.1.cmp(&b.1))
                })
            });
        }
        let order = order(
            move |a, b| twin(a).cmp_words(twin(b)),
            move |sorts, v| sorts.radix.par_sort_unstable_by_borrowed_key(v, &*key),
        );
        Sorter::new(order, self.settings())
    }

    /// Sorts by a comparator. If it contradicts itself, the order is unspecified, and no element is lost.
    pub fn by<T, F>(self, compare: F) -> Sorter<T>
    where
        T: Encode + Send + Sync + 'static,
        F: Fn(&T, &T) -> Ordering + Send + Sync + 'static,
    {
        let compare = Arc::new(compare);
        let twin = compare.clone();
        if const { IS_STABLE } {
            return self.stably(
                move |a: &T, b: &T| twin(a, b),
                move |sorts, v| {
                    sorts
                        .comparison
                        .par_sort_unstable_by(v, |a, b| compare(&a.0, &b.0).then(a.1.cmp(&b.1)))
                },
            );
        }
        let order = order(
            move |a, b| twin(a, b),
            move |sorts, v| sorts.comparison.par_sort_unstable_by(v, &*compare),
        );
        Sorter::new(order, self.settings())
    }

    /// `sort` brings tagged elements into the order of `compare`, and then of their tags.
    fn stably<T: Encode + Send + Sync + 'static>(
        self,
        compare: impl Fn(&T, &T) -> Ordering + Clone + Send + Sync + 'static,
        sort: impl Fn(&mut Sorts, &mut [Tagged<T>]) + Send + Sync + 'static,
    ) -> Sorter<T> {
        let twin = compare.clone();
        let order = order(move |a: &Tagged<T>, b| twin(&a.0, &b.0).then(a.1.cmp(&b.1)), sort);
        Sorter::stable(order, Box::new(move |a, b| compare(a, b).is_eq()), self.settings())
    }

    /// Sorts byte strings as `[u8]` orders them. Each takes its length and 16 bytes of the budget, and
    /// none is allocated alone, so this is faster than a sorter of `Vec<u8>`.
    pub fn byte_strings(self) -> BytesSorter {
        BytesSorter::of_strings(None, self.settings())
    }

    /// Sorts records of `width` bytes by their bytes in the range `key`.
    ///
    /// # Errors
    /// If `width` is 0, or `key` does not lie within a record.
    pub fn records(
        self,
        width: usize,
        key: impl RangeBounds<usize>,
    ) -> Result<BytesSorter, RecordError> {
        let records = Records::new(width, (key.start_bound().cloned(), key.end_bound().cloned()))?;
        let sorter =
            if IS_STABLE { BytesSorter::of_stable_records } else { BytesSorter::of_records };
        Ok(sorter(records, self.settings()))
    }

    fn settings(self) -> Settings {
        let Self {
            budget_bytes,
            threads,
            folder,
            duplicates,
            direction,
            limit,
            compression,
            reporter,
        } = self;
        let config = Config::new().max_threads(threads.unwrap_or(NonZeroUsize::MAX));
        let budget = Budget::new(budget_bytes, config.num_threads());
        Settings { budget, folder, duplicates, direction, limit, compression, reporter }
    }
}

impl<const IS_STABLE: bool> fmt::Debug for Builder<IS_STABLE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("budget_bytes", &self.budget_bytes)
            .field("folder", &self.folder)
            .finish_non_exhaustive()
    }
}
