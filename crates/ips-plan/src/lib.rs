//! The choices of a sort: how many threads it gets, whether its [runs] are merged, and which step or leaf suits a task.
//!
//! A [`Task`] is some elements with their [`Cost`] class, on a [`Machine`]. Each kind of order has a pure function that
//! gives the plan for a task, and an enum of the plans that it can give. Where the plan depends on the keys, the function
//! asks once for the [`Profile`] of a sample. This crate never sees an element: `ips-driver` draws the sample, and runs
//! the plan by an exhaustive `match`.
//!
//! This crate is internal to `ips4o`, `ips2ra` and `ps4o`, and may change in any release.
#![no_std]

mod cost;
mod grain;
mod plans;
pub mod runs;
pub mod selection;
pub mod sizes;
mod task;
mod trace;

pub use cost::{Cost, Key, Weight};
pub use grain::Grain;
pub use ips_classify::internal::Profile;
pub use plans::{
    ComparatorPlan, IndexPlan, KeyPlan, NumberPlan, RankingPlan, Sample, TreeOrQuicksort,
};
pub use task::{Machine, Space, Steps, Task};
pub use trace::trace;
