//! Sorting keys and values in two slices.

use crate::{RadixKey, Sorter};
use ips_driver::sequential;
#[cfg(feature = "parallel")]
use ips_driver::shared;

/// Sorts `keys` in place, and moves each of `values` along with its key. Equal keys may be
/// reordered.
///
/// ```
/// let (mut ages, mut pets) = ([9, 2, 5], ["cat", "dog", "eel"]);
/// ips2ra::sort_keys_values(&mut ages, &mut pets);
/// assert_eq!((ages, pets), ([2, 5, 9], ["dog", "eel", "cat"]));
/// ```
///
/// # Panics
/// If the lengths differ, before anything moves. If a [`RadixKey`] of your own panics, and possibly
/// if it is inconsistent. Each key is then still there, with its value.
///
/// # Memory
/// As [`sort_unstable`](crate::sort_unstable) on pairs of a key and a value. No such pair is made.
#[track_caller]
pub fn sort_keys_values<K, V>(keys: &mut [K], values: &mut [V])
where
    K: RadixKey,
{
    Sorter::new().sort_keys_values(keys, values);
}

/// Like [`sort_keys_values`], in parallel.
///
/// ```
/// let (mut ages, mut pets) = ([9, 2, 5], ["cat", "dog", "eel"]);
/// ips2ra::par_sort_keys_values(&mut ages, &mut pets);
/// assert_eq!((ages, pets), ([2, 5, 9], ["dog", "eel", "cat"]));
/// ```
///
/// # Panics
/// As [`sort_keys_values`], with the payload of the first thread that panicked.
///
/// # Memory
/// As [`sort_keys_values`], with its buffers of fixed size once per thread.
#[cfg(feature = "parallel")]
#[track_caller]
pub fn par_sort_keys_values<K, V>(keys: &mut [K], values: &mut [V])
where
    K: RadixKey + Send + Sync,
    V: Send + Sync,
{
    Sorter::new().par_sort_keys_values(keys, values);
}

impl Sorter {
    /// See [`sort_keys_values`].
    #[track_caller]
    pub fn sort_keys_values<K, V>(&mut self, keys: &mut [K], values: &mut [V])
    where
        K: RadixKey,
    {
        sequential::sort_keys_values(&mut self.0, keys, values);
    }

    /// See [`par_sort_keys_values`].
    #[cfg(feature = "parallel")]
    #[track_caller]
    pub fn par_sort_keys_values<K, V>(&mut self, keys: &mut [K], values: &mut [V])
    where
        K: RadixKey + Send + Sync,
        V: Send + Sync,
    {
        shared::sort_keys_values(self.0.parallel(), keys, values);
    }
}
