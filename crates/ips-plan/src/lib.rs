//! Every choice between the algorithms of a sort.
//!
//! A [`Task`] is some elements with their [`Cost`] class, on a [`Machine`]. The pure function [`plan`] says how to
//! sort it. Where that depends on the keys, it asks once for the [`Profile`] of a sample. This crate never sees an
//! element: `ips-driver` draws the sample and runs the [`Plan`].
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod cost;
mod plan;
mod profile;
pub mod selection;
pub mod sizes;
mod task;
mod trace;

pub use cost::{Cost, Key, SHORT_NUMBERS_LEN, Weight};
pub use plan::{Plan, plan};
pub use profile::Profile;
pub use task::{Machine, Steps, Task};
pub use trace::trace;
