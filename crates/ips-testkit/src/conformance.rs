//! The suite that every entry point joins with one line of [`conformance!`](crate::conformance!).
//!
//! Every run, honest or not, checks the exact multiset, the drop counts, that no change to an
//! element is lost, and that none was compared with itself. Honest runs check the order too.

mod check;
mod suite;
mod user_code;

pub use check::{Report, assert_named, check_large, check_owner, check_small, is_kept};
pub use suite::{FAULTS, Suite};
pub use user_code::{Pivot, itself};

use crate::Element;
use ips_partition::Config;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What an entry point promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// Ascending order.
    Sorted,
    /// Ascending order, with ties as in the input.
    Stable,
    /// The element of rank [`index`] is in place.
    Selected,
    /// The first [`index`] elements are sorted.
    Prefix,
    /// The first fortieth is as after a stable sort.
    Least,
    /// Ascending [`Element::bucket`] among this many.
    Partitioned(usize),
}

/// Whether an entry point uses other threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// It does not, and gives the same order on every run.
    Sequential,
    /// It does.
    Parallel,
}

/// An entry point under test.
pub trait Entry {
    /// What it promises.
    const PROMISE: Promise;
    /// Whether it uses other threads.
    const MODE: Mode;
    /// Calls it.
    fn call<'r, E: Element<'r>>(config: Config, v: &mut [E]);
}

/// The rank to select in `v`.
pub fn index<E>(v: &[E]) -> usize {
    v.len() / 3
}

/// Puts `v` in the order of the indices that an argsort gave.
pub fn apply<E>(mut order: Vec<usize>, v: &mut [E]) {
    let mut seen = vec![false; v.len()];
    assert!(
        order.len() == v.len()
            && order.iter().all(|&index| !std::mem::replace(&mut seen[index], true))
    );
    for first in 0..v.len() {
        let mut position = first;
        while order[position] != first {
            v.swap(position, order[position]);
            position = std::mem::replace(&mut order[position], position);
        }
        order[position] = position;
    }
}

/// Like [`apply`], for only the first indices of an argsort.
pub fn apply_front<E>(mut order: Vec<usize>, v: &mut [E]) {
    let front: std::collections::HashSet<_> = order.iter().copied().collect();
    order.extend((0..v.len()).filter(|index| !front.contains(index)));
    apply(order, v);
}

/// The positions below `len`, after `sort` has reordered them as `u32`.
pub fn filled(len: usize, sort: impl FnOnce(&mut [u32])) -> Vec<usize> {
    let mut order: Vec<_> = (0..len as u32).collect();
    sort(&mut order);
    order.into_iter().map(|index| index as usize).collect()
}

/// Has `sort` move the number of each key along with it, and checks that it did, also after a
/// panic.
pub fn with_values<'r, E: Element<'r>>(
    keys: &mut [E],
    sort: impl FnOnce(&mut [E], &mut [Box<usize>]),
) {
    let mut values: Vec<_> = keys.iter().map(|key| Box::new(key.id())).collect();
    let result = catch_unwind(AssertUnwindSafe(|| sort(keys, &mut values)));
    assert!(keys.iter().zip(values).all(|(key, value)| key.id() == *value), "a value left its key");
    result.unwrap_or_else(|payload| std::panic::resume_unwind(payload));
}

/// Makes a module of tests for each line `name: Mode Promise, |config, v| call;`.
///
/// It tests small and large elements. Compiling a sort takes long, so a block that starts with `small:` tests only small
/// ones. One that starts with `wrappers:` also leaves out the long inputs, and sweeps fewer points. That is for entry points that just wrap a
/// closure, and pass it to another.
#[macro_export]
macro_rules! conformance {
    (small: $($line:tt)*) => {
        $crate::conformance! { @of_small [order faults shipped] $($line)* }
    };
    (wrappers: $($line:tt)*) => {
        $crate::conformance! { @of_wrapper [order faults] $($line)* }
    };
    (@tests $suite:ident [$($test:ident)*]) => {$(
        #[test]
        fn $test() {
            Suite::$suite::<Subject>().$test();
        }
    )*};
    (@$suite:ident $tests:tt $($name:ident: $mode:ident $promise:expr, |$config:ident, $v:ident| $call:expr;)*) => {$(
        pub mod $name {
            use super::*;
            use $crate::conformance::{Entry, Mode, Promise::{self, *}, Suite};

            pub struct Subject;

            impl Entry for Subject {
                const PROMISE: Promise = $promise;
                const MODE: Mode = Mode::$mode;

                fn call<'r, E: $crate::Element<'r>>($config: ips_partition::Config, $v: &mut [E]) {
                    let _ = $call;
                }
            }

            $crate::conformance! { @tests $suite $tests }
        }
    )*};
    ($($line:tt)*) => {
        $crate::conformance! { @of [order faults shipped] $($line)* }
    };
}
