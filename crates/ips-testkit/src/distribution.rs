//! The paper's ten distributions, and shapes that real keys have.

use crate::{Record, mix};
use fastrand::Rng;

/// A kind of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distribution {
    /// Every key is as likely.
    Uniform,
    /// Hashes of numbers whose bit length, up to `log n`, is uniform.
    Exponential,
    /// Key `k` up to 10^6 has a weight of `k^-0.75`.
    Zipf,
    /// `i mod sqrt(n)`.
    RootDup,
    /// `i^2 + n/2 mod n`.
    TwoDup,
    /// `i^8 + n/2 mod n`.
    EightDup,
    /// Sorted, with `sqrt(n)` random swaps.
    AlmostSorted,
    /// Sorted uniform keys.
    Sorted,
    /// Reversed uniform keys.
    Reversed,
    /// One key.
    Constant,
    /// Times in bursts, over a year.
    Timestamps,
    /// A rare tenant, a day and a serial number in one word, with unused bits between them.
    PackedIds,
    /// The standard normal distribution.
    Normal,
    /// The Pareto distribution with an index of 1/2.
    HeavyTail,
    /// Small keys, and one in ten thousand anywhere.
    Outliers,
    /// Sorted, with an unsorted last hundredth.
    UnsortedTail,
    /// Four sorted runs.
    FewRuns,
}

use Distribution::*;

impl Distribution {
    /// All of them.
    pub const ALL: [Self; 17] = [
        Uniform,
        Exponential,
        Zipf,
        RootDup,
        TwoDup,
        EightDup,
        AlmostSorted,
        Sorted,
        Reversed,
        Constant,
        Timestamps,
        PackedIds,
        Normal,
        HeavyTail,
        Outliers,
        UnsortedTail,
        FewRuns,
    ];
    /// The seven that the paper averages over.
    pub const HARD: &[Self] = Self::ALL.split_at(7).0;
    /// The paper's other three.
    pub const EASY: &[Self] = &[Sorted, Reversed, Constant];
    /// Those without existing order or a tiny range.
    pub const SCATTERED: &[Self] = &[
        Uniform,
        Exponential,
        Zipf,
        TwoDup,
        EightDup,
        Timestamps,
        PackedIds,
        Normal,
        HeavyTail,
        Outliers,
    ];
    /// Those with existing order.
    pub const PRESORTED: &[Self] =
        &[AlmostSorted, Sorted, Reversed, Constant, UnsortedTail, FewRuns];
    /// The shapes of real keys.
    pub const SHAPES: &[Self] = &[Timestamps, PackedIds, Normal, HeavyTail, Outliers];

    /// `len` elements. The seed also moves the start of the distributions that are formulas.
    pub fn generate<R: Record>(self, len: usize, seed: u64) -> Vec<R> {
        let rng = &mut Rng::with_seed(mix(seed));
        if self == Normal {
            let mut normal = || {
                (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
            };
            return (0..len as u64).map(|tag| R::from_real(normal(), tag)).collect();
        }
        let n = len.max(1) as u64;
        let spare_bits = 64 - R::BITS;
        let start = if seed == 0 { 0 } else { rng.u64(..n) };
        let power = |index: u64, squarings| {
            let square = |value: u64, _| (u128::from(value).pow(2) % u128::from(n)) as u64;
            ((0..squarings).fold(index + start, square) + n / 2) % n
        };
        let mut value = |index: u64| match self {
            Exponential => {
                let bits = rng.u32(..=n.ilog2());
                mix(rng.u64(1 << bits..2 << bits)) >> spare_bits
            }
            // The inverse of the integral of the weights, from 1/2 to 10^6 + 1/2.
            Zipf => (0.5_f64.powf(0.25)
                + rng.f64() * (1_000_000.5_f64.powf(0.25) - 0.5_f64.powf(0.25)))
            .powi(4)
            .round() as u64,
            RootDup => (index + start) % n.isqrt(),
            TwoDup => power(index, 1),
            EightDup => power(index, 3),
            Constant => 0,
            Timestamps => {
                const NANOS: u64 = 1_000_000_000;
                let burst = mix(rng.u64(..5000)) % (365 * 86_400);
                let time =
                    (1_700_000_000 + burst) * NANOS + (-(1.0 - rng.f64()).ln() * 600e9) as u64;
                if spare_bits == 0 { time } else { time / NANOS }
            }
            PackedIds => {
                let tenant = (rng.f64().powi(3) * 40.0) as u64;
                let day = rng.u64(..30);
                tenant << (R::BITS - 8) | day << (R::BITS / 2) | rng.u64(..1 << (R::BITS / 3))
            }
            HeavyTail => ((1000.0 / (1.0 - rng.f64()).powi(2)) as u64).min(u64::MAX >> spare_bits),
            Outliers if rng.u32(..10_000) > 0 => rng.u64(..1 << 26),
            _ => rng.u64(..) >> spare_bits,
        };
        let mut values: Vec<_> = (0..len as u64).map(&mut value).collect();
        match self {
            Sorted | AlmostSorted => values.sort_unstable(),
            Reversed => values.sort_unstable_by(|a, b| b.cmp(a)),
            UnsortedTail => values[..len - len / 100].sort_unstable(),
            FewRuns => values.chunks_mut(len / 4 + 1).for_each(<[u64]>::sort_unstable),
            _ => {}
        }
        if self == AlmostSorted {
            (0..len.isqrt()).for_each(|_| values.swap(rng.usize(..len), rng.usize(..len)));
        }
        values.into_iter().zip(0..).map(|(value, tag)| R::new(value, tag)).collect()
    }
}
