//! The inputs, settings and faults that each entry point is run with.

use super::{Entry, Mode, Promise, Report, check_large, check_owner, check_small};
use crate::{Distribution, Fault, Seed, Trigger, mix, on_threads, tiny};
use ips_partition::Config;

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
    checks: Vec<Check>,
    /// The cache that a step may use in place of blocks, with tiny blocks.
    cache_bytes: [usize; 2],
    /// The most points in a call at which each fault is tried.
    most_points: u64,
    seed: Seed,
}

impl Suite {
    /// The suite for `X`.
    pub fn of<X: Entry>() -> Self {
        Self::new::<X>(&[check_small::<X>, check_large::<X>], [1 << 10; 2])
    }

    /// The suite for `X` on small elements only.
    pub fn of_small<X: Entry>() -> Self {
        Self::new::<X>(&[check_small::<X>], [1 << 10; 2])
    }

    /// The same for an `X` that only wraps another entry point, whose own suite sweeps the faults densely.
    pub fn of_wrapper<X: Entry>() -> Self {
        Self { most_points: 1, ..Self::of_small::<X>() }
    }

    /// The suite for `X` on small elements that own something, out of cache and in it.
    pub fn of_owners<X: Entry>() -> Self {
        Self::new::<X>(&[check_owner::<X> as Check; 2], [1 << 10, 1 << 16])
    }

    fn new<X: Entry>(checks: &[Check], cache_bytes: [usize; 2]) -> Self {
        Self {
            promise: X::PROMISE,
            mode: X::MODE,
            checks: checks.into(),
            cache_bytes,
            most_points: u64::MAX,
            seed: Seed::from_env(),
        }
    }

    /// Each check, with tiny settings that `variant` picks.
    fn tiny_checks(&self, variant: u64) -> impl Iterator<Item = (Check, Config)> {
        let config = move |(salt, bytes)| self.tiny(2 * variant + salt).cache_bytes(bytes).unwrap();
        self.checks.iter().copied().zip((0..).zip(self.cache_bytes).map(config))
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
                let keys = keys(distribution, len, self.seed.0);
                for (check, config) in self.tiny_checks(variant + len as u64) {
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
            (UnsortedTail, 120, 4),
        ];
        for (variant, (distribution, len, points)) in (0..).zip(inputs) {
            let keys = keys(distribution, len, self.seed.0);
            for (check, config) in self.tiny_checks(variant) {
                self.sweep(check, &config, &keys, self.most_points.min(points), &FAULTS);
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
        for ((check, len), fault) in
            self.checks.iter().copied().zip(lengths).zip([lie, Fault::Panic])
        {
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
