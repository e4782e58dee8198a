//! What the façades call. Each function picks the order for its arguments, and hands it to an operation.

pub(crate) mod custom;
pub mod sequential;
pub mod shared;
pub(crate) mod strategies;
#[cfg(feature = "parallel")]
pub mod unshared;
