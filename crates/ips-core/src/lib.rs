//! The traits that the IPS4o and IPS2Ra crates share, and their block geometry.
//!
//! Use the items through `ips4o`, `ips2ra`, `ps4o` or `ips-partition`, which re-export them.
#![no_std]

extern crate alloc;

mod cache;
mod cached;
mod classifier;
mod element;
mod executor;
mod forward;
mod geometry;
mod input;
mod local;
mod phase;
mod polyfill;
mod prefetch;
mod raw;
mod rng;
mod row_index;
mod scratch;
mod shared_slice;
mod stateless;
mod strategy;
mod team;
mod tuning;
mod values;

pub use classifier::Classifier;
pub use executor::{Executor, Helper, Seat};
pub use row_index::RowIndex;
pub use scratch::Scratch;
pub use strategy::{BucketState, Rest, Step, Strategy};
pub use tuning::ConfigError;

/// Shared between the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cache::LINE_BYTES;
    pub use crate::cached::Cached;
    pub use crate::classifier::{BATCH_LEN, Descent, index_out_of_range};
    pub use crate::element::{is_bulky, looks_cheap, looks_indirect};
    pub use crate::executor::Offer;
    pub use crate::geometry::{Geometry, Layout};
    pub use crate::input::{Input, RecordClassifier};
    pub use crate::local::{Local, LocalFn};
    pub use crate::phase::*;
    pub use crate::polyfill::{assume_init, cold_path, neighbours};
    pub use crate::prefetch::{
        READ_AHEAD_BYTES, prefetch, prefetch_pointees, read_ahead, read_ahead_of,
    };
    pub use crate::raw::{MAX_STACKED_BYTES, RawSlice, copy_element, element_size, swap_elements};
    pub use crate::rng::Rng;
    pub use crate::scratch::{Arena, OutOfScratch};
    pub use crate::shared_slice::SharedSlice;
    pub use crate::stateless::Stateless;
    pub use crate::strategy::{Attempt, Engine, Splitters, Stability, StepInfo};
    pub use crate::team::{SingleThread, Team, even_part, even_part_at};
    pub use crate::tuning::*;
    pub use crate::values::Values;
}
