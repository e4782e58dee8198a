//! Ready classifiers, and the [`RadixKey`] trait.
//!
//! `ips-partition` re-exports all of them, and `ips2ra` the keys.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod digit;
mod from_fn;
mod key;
mod profile;
mod record;
mod source;
mod splitters;
mod tree;
mod tree_plan;
mod word_map;
mod words;

pub use digit::Digit;
pub use from_fn::FromFn;
pub use key::{Composite, KeyWidth, NanLast, RadixKey, composite, nan_last};
pub use record::{RecordKey, RecordOrder};
pub use splitters::{Splitters, UnsortedSplitters};

/// Shared between the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::key::{KeyFamily, common_prefix_len, derive, padded_word};
    pub use crate::profile::Profile;
    pub use crate::source::{ByKey, ByParts, ByRef, Keys, MAX_SHORT_WORDS};
    pub use crate::tree::{Equality, Tree};
    pub use crate::tree_plan::{PlanMemory, Sample, TreePlan};
    pub use crate::word_map::{Linear, WordMap, WordTables};
    pub use crate::words::{Difference, PACKED_BYTES, Words, with_words};
}
