//! Small elements that own something. Only they take tree steps in cache, where the whole sorted
//! sample goes to its buckets without a comparison.

use crate::samplesort::{par_sort, sort, strict};
use ips_testkit::conformance::Suite;

fn suites() -> [Suite; 3] {
    [
        Suite::of_owners::<sort::Subject>(),
        Suite::of_owners::<strict::Subject>(),
        Suite::of_owners::<par_sort::Subject>(),
    ]
}

#[test]
fn order() {
    suites().iter().for_each(Suite::order);
}

#[test]
fn faults() {
    suites().iter().for_each(Suite::faults);
}

#[test]
fn shipped() {
    suites().iter().for_each(Suite::shipped);
}
