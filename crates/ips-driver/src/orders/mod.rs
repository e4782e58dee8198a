//! The orders of any elements: by a comparator, by radix keys, and stably by a comparator.

pub(crate) mod compared;
pub(crate) mod keyed;
pub(crate) mod stable;
