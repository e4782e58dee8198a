//! The entry points that only wrap a closure, and pass it to one that the conformance suite covers.
//!
//! Each instantiates a whole sort, which takes far longer to optimise than to run. So this package is built without
//! optimisation.

mod radix;
mod samplesort;
mod stable;
