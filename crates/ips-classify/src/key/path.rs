//! Paths as keys. They are ordered by their components and not by their bytes: `a/b` equals `a//b/`, and
//! comes before `a.b`.

use super::list::{word_of_list, words_in_list};
use super::{KeyWidth, RadixKey};
use core::cmp::Ordering;
use std::ffi::OsStr;
use std::path::{Component, Path, Prefix};

/// The kind of `component` in the order of its declaration, with its drive letter and its names.
fn key_of(component: Component<'_>) -> ((u8, u8), &OsStr, &OsStr) {
    let none = OsStr::new("");
    match component {
        Component::Prefix(prefix) => match prefix.kind() {
            Prefix::Verbatim(name) => ((0, 0), name, none),
            Prefix::VerbatimUNC(server, share) => ((1, 0), server, share),
            Prefix::VerbatimDisk(letter) => ((2, letter), none, none),
            Prefix::DeviceNS(name) => ((3, 0), name, none),
            Prefix::UNC(server, share) => ((4, 0), server, share),
            Prefix::Disk(letter) => ((5, letter), none, none),
        },
        Component::RootDir => ((6, 0), none, none),
        Component::CurDir => ((7, 0), none, none),
        Component::ParentDir => ((8, 0), none, none),
        Component::Normal(name) => ((9, 0), name, none),
    }
}

impl RadixKey for Path {
    const WIDTH: KeyWidth = KeyWidth::Variable;
    const IS_SCANNED: bool = true;

    fn word(&self, index: usize) -> u64 {
        word_of_list(self.components().map(key_of), index)
    }

    fn num_words(&self) -> usize {
        words_in_list(self.components().map(key_of))
    }

    #[inline]
    fn cmp_words(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
}
