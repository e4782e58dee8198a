//! The suite that every entry point joins with one line of [`conformance!`](crate::conformance!).
//!
//! Every run, honest or not, checks the exact multiset, the drop counts, that no change to an
//! element is lost, and that none was compared with itself. Honest runs check the order too.

use crate::{
    Distribution, Element, Fault, Large, Referee, Seed, Small, Trigger, mix, on_threads, tiny,
};
use ips_partition::Config;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;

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

/// Has `sort` move the number of each key along with it, and checks that it did, also after a panic.
pub fn with_values<'r, E: Element<'r>>(
    keys: &mut [E],
    sort: impl FnOnce(&mut [E], &mut [Box<usize>]),
) {
    let mut values: Vec<_> = keys.iter().map(|key| Box::new(key.id())).collect();
    let result = catch_unwind(AssertUnwindSafe(|| sort(keys, &mut values)));
    assert!(keys.iter().zip(values).all(|(key, value)| key.id() == *value), "a value left its key");
    result.unwrap_or_else(|payload| std::panic::resume_unwind(payload));
}

/// What a run showed.
pub struct Report {
    order: Vec<usize>,
    calls: u64,
    /// The calls on an element outside the slice.
    pub calls_outside: u64,
}

/// Runs `X` once on `keys` as `Small` elements, and checks the contract.
pub fn check_small<X: Entry>(
    config: &Config,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
) -> Report {
    check::<Small<'_>>(&Referee::new(keys.len(), cue), X::PROMISE, keys, cue, &|v| {
        X::call(config.clone(), v)
    })
}

/// Runs `X` once on `keys` as `Large` elements, and checks the contract.
pub fn check_large<X: Entry>(
    config: &Config,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
) -> Report {
    check::<Large<'_>>(&Referee::new(keys.len(), cue), X::PROMISE, keys, cue, &|v| {
        X::call(config.clone(), v)
    })
}

fn check<'r, E: Element<'r>>(
    referee: &'r Referee,
    promise: Promise,
    keys: &[u64],
    cue: Option<(Trigger, Fault)>,
    call: &dyn Fn(&mut [E]),
) -> Report {
    let mut v: Vec<_> =
        keys.iter().enumerate().map(|(id, &key)| E::new(referee, key, id)).collect();
    let context = format!("{} elements of {} bytes, {cue:?}", v.len(), size_of::<E>());
    referee.watch(v.as_ptr_range());
    let result = catch_unwind(AssertUnwindSafe(|| call(&mut v)));

    let order: Vec<_> = v.iter().map(E::id).collect();
    let mut seen = vec![false; v.len()];
    let whole = v.iter().all(|item| {
        item.rank() == keys[item.id()] && !std::mem::replace(&mut seen[item.id()], true)
    });
    if !whole {
        // Dropping them could free a box twice, and hide this message.
        std::mem::forget(v);
        panic!("an element is lost or doubled: {context}");
    }
    assert!(
        referee.drops.iter().all(|drops| drops.load(Relaxed) == 0),
        "an element was dropped: {context}"
    );
    assert!(v.iter().all(E::remembers_visits), "a change to an element is lost: {context}");
    assert!(!referee.self_compared.load(Relaxed), "an element was compared with itself: {context}");
    match (cue.filter(|_| referee.triggered()), result) {
        (None, Ok(())) => assert!(is_kept(promise, keys, &order), "not {promise:?}: {context}"),
        (None, Err(payload)) => std::panic::resume_unwind(payload),
        (Some((_, fault @ (Fault::Panic | Fault::KeepPanicking))), result) => {
            assert_eq!(
                result.err().and_then(|payload| payload.downcast().ok()),
                Some(Box::new(fault)),
                "{context}"
            );
        }
        (Some(_), Ok(())) => {}
        (Some(_), Err(payload)) => {
            let message = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied())
                .unwrap_or_default();
            let causes = ["inconsistent", "bucket index", "ordered its buckets wrongly"];
            assert!(
                causes.iter().any(|cause| message.contains(cause)),
                "`{message}` names no cause: {context}"
            );
        }
    }
    drop(v);
    assert!(
        referee
            .drops
            .iter()
            .all(|drops| drops.load(Relaxed) == u32::from(std::mem::needs_drop::<E>())),
        "wrong drop counts: {context}"
    );
    Report { order, calls: referee.calls(), calls_outside: referee.calls_outside() }
}

/// Compares with the standard library's stable sort.
fn is_kept(promise: Promise, keys: &[u64], order: &[usize]) -> bool {
    let mut expected: Vec<_> = (0..keys.len()).collect();
    expected.sort_by_key(|&id| keys[id]);
    let ranks = |ids: &[usize]| ids.iter().map(|&id| keys[id]).collect::<Vec<_>>();
    let (ours, sorted, index) = (ranks(order), ranks(&expected), index(keys));
    match promise {
        Promise::Sorted => ours == sorted,
        Promise::Stable => order == expected,
        Promise::Prefix => ours[..index] == sorted[..index],
        Promise::Selected => ours.iter().enumerate().all(|(position, key)| {
            [position.cmp(&index), std::cmp::Ordering::Equal].contains(&key.cmp(&sorted[index]))
        }),
        Promise::Partitioned(k) => ours.is_sorted_by_key(|&key| key as usize % k),
    }
}

/// Keys of a distribution, narrowed to fit an element.
fn keys(distribution: Distribution, len: usize, seed: u64) -> Vec<u64> {
    let keys = distribution.generate::<u64>(len, seed);
    let shift = keys.iter().max().map_or(0, |most| 44_u32.saturating_sub(most.leading_zeros()));
    keys.iter().map(|key| key >> shift).collect()
}

type Check = fn(&Config, &[u64], Option<(Trigger, Fault)>) -> Report;

/// An [`Entry`], without its type.
pub struct Suite {
    promise: Promise,
    mode: Mode,
    checks: [Check; 2],
    seed: Seed,
}

impl Suite {
    /// The suite for `X`.
    pub fn of<X: Entry>() -> Self {
        Self {
            promise: X::PROMISE,
            mode: X::MODE,
            checks: [check_small::<X>, check_large::<X>],
            seed: Seed::from_env(),
        }
    }

    fn tiny(&self, variant: u64) -> Config {
        let pick = |choices: &[usize], salt: u64| {
            choices[mix(self.seed.0 ^ mix(variant) ^ salt) as usize % choices.len()]
        };
        tiny(
            if self.mode == Mode::Parallel { pick(&[2, 3, 7, 16], 1) } else { 1 },
            pick(&[1, 32, 64, 256], 2),
        )
    }

    /// Every distribution at many lengths, with tiny blocks.
    pub fn order(&self) {
        let shortest = usize::from(self.promise == Promise::Selected);
        for (variant, distribution) in (0..).zip(Distribution::ALL) {
            let random = |limit: u64| shortest + (mix(self.seed.0 + variant) % limit) as usize;
            for len in
                [shortest + variant as usize, random(257), 257 + random(100), 1000 + random(3000)]
            {
                let (config, keys) =
                    (self.tiny(variant + len as u64), keys(distribution, len, self.seed.0));
                for check in self.checks {
                    let order = check(&config, &keys, None).order;
                    assert!(
                        self.mode == Mode::Parallel || order == check(&config, &keys, None).order,
                        "not deterministic"
                    );
                }
            }
        }
    }

    /// Each fault, at points swept through the whole call, with tiny blocks.
    pub fn faults(&self) {
        use Distribution::*;
        let inputs = [
            (Uniform, 100, 4),
            (Uniform, 700, 24),
            (RootDup, 500, 8),
            (AlmostSorted, 600, 6),
            (FewRuns, 600, 6),
        ];
        for (variant, (distribution, len, points)) in (0..).zip(inputs) {
            for (salt, check) in (0..).zip(self.checks) {
                let (config, keys) =
                    (self.tiny(2 * variant + salt), keys(distribution, len, self.seed.0));
                self.sweep(check, &config, &keys, points, &FAULTS);
            }
        }
    }

    /// The shipped settings, at sizes that enter the block engine and a second thread.
    pub fn shipped(&self) {
        let cheap =
            matches!(self.promise, Promise::Selected | Promise::Prefix | Promise::Partitioned(_));
        let lengths = [if cheap && self.mode == Mode::Parallel { 270_000 } else { 70_000 }, 66_000];
        // One fault would do for each entry point, as they share the engine. The seed varies it.
        let lie = FAULTS[2 + self.seed.0 as usize % 4];
        for ((check, len), fault) in self.checks.into_iter().zip(lengths).zip([lie, Fault::Panic]) {
            self.sweep(
                check,
                &on_threads(7),
                &keys(Distribution::Uniform, len, self.seed.0),
                2,
                &[fault],
            );
        }
    }

    fn sweep(&self, check: Check, config: &Config, keys: &[u64], points: u64, faults: &[Fault]) {
        let Report { calls, calls_outside, .. } = check(config, keys, None);
        for (&fault, salt) in faults.iter().zip(0..) {
            // One point from each of `points` stretches. The squares crowd into the early phases.
            let place = |point: u64, calls: u64| {
                (point * calls + mix(self.seed.0 + point + salt) % calls.max(1)) / points
            };
            let early = (0..points / 2).map(|point| place(point, calls).pow(2) / calls.max(1) / 2);
            let anywhere =
                early.chain((0..points).map(|point| place(point, calls))).map(Trigger::Call);
            let outside = (0..points)
                .step_by(2)
                .filter(|_| calls_outside > 0)
                .map(|point| Trigger::Outside(place(point, calls_outside)));
            anywhere
                .chain(outside)
                .for_each(|trigger| _ = check(config, keys, Some((trigger, fault))));
        }
    }
}

/// All the ways to misbehave.
pub const FAULTS: [Fault; 6] = [
    Fault::Panic,
    Fault::KeepPanicking,
    Fault::Random,
    Fault::Least,
    Fault::Reversed,
    Fault::Beyond,
];

/// Makes a module of tests for each line `name: Mode Promise, |config, v| call;`.
#[macro_export]
macro_rules! conformance {
    ($($name:ident: $mode:ident $promise:expr, |$config:ident, $v:ident| $call:expr;)*) => {$(
        mod $name {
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

            #[test]
            fn order() {
                Suite::of::<Subject>().order();
            }

            #[test]
            fn faults() {
                Suite::of::<Subject>().faults();
            }

            #[test]
            fn shipped() {
                Suite::of::<Subject>().shipped();
            }
        }
    )*};
}
