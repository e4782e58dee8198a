//! Turning the order of the bytes into that of a comparator, which may differ from it only within groups.
//!
//! A *group* is the strings that agree up to their first zero byte. Most groups have one string, or are in order already.

use super::entry::{Entry, fetch, string};
use super::sort::{WINDOW_LEN, cut_into_pieces, take_ties};
use crate::batch::Sorts;
use std::cmp::Ordering;
use std::ffi::CStr;

/// Sorts each group of `entries`, which are in the order of their bytes, on all threads.
pub fn mend(
    text: &[u8],
    entries: &mut [Entry],
    compare: &(dyn Fn(&[u8], &[u8]) -> Ordering + Sync),
    sorts: &mut Sorts,
) {
    let are_grouped = |&a: &Entry, &b: &Entry| {
        let a = string(text, a);
        let b = string(text, b);
        CStr::from_bytes_until_nul(a)
            .map_or_else(|_| a == b, |key| b.starts_with(key.to_bytes_with_nul()))
    };
    // The entries lie from the last string to the first.
    let direction = sorts.direction;
    let against =
        |&a: &Entry, &b: &Entry| direction.apply(compare(string(text, b), string(text, a)));
    let (long_groups, pieces) = cut_into_pieces(entries, &sorts.config, are_grouped);
    sorts.config.for_each(pieces, |mut piece| {
        while let Some(window) = take_ties(&mut piece, WINDOW_LEN, are_grouped) {
            fetch(text, window);
            for group in window.chunk_by_mut(are_grouped) {
                ips4o::sort_unstable_by(group, against);
            }
        }
    });
    let mut sorter = ips4o::Sorter::with_config(sorts.config.clone());
    long_groups.into_iter().for_each(|group| sorter.par_sort_unstable_by(group, against));
}
