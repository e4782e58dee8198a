//! Threads for IPS4o: a pool that knows the machine's NUMA nodes, fork-join on any executor, and
//! the paper's task scheduler.
//!
//! Use the items through `ips4o`, `ips2ra`, `ps4o` or `ips-partition`, which re-export them.

mod booking;
mod conditions;
mod crew;
mod default;
mod fork_join;
mod layout;
mod mailbox;
mod os;
mod pages;
mod payload;
mod per_process;
mod placement;
mod pool;
mod schedule;
mod scheduler;
mod signals;
mod sync;
mod thread_group;
mod topology;
mod workers;

pub use layout::Pinning;
pub use pages::prefer_huge_pages;
pub use placement::Placement;
pub use pool::Pool;

/// Shared between the crates of this workspace. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::default::default_executor;
    pub use crate::placement::place_on_own_node;
    pub use crate::scheduler::{Work, run};
    pub use crate::thread_group::{seats_on, with_team};
}

#[cfg(all(test, loom))]
mod model;
