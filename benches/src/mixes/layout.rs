//! How keys are drawn, and the order in which they lie before the sort.

use fastrand::Rng;
use ips_testkit::{Distribution, mix};
use std::cmp::Ordering;
use strum::{Display, EnumString, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Keys {
    Uniform,
    Zipf,
    Exponential,
    Timestamps,
    HeavyTail,
    /// 0, 1, 2 and so on.
    Counting,
    /// Each key comes about eight times.
    Repeated,
    /// 26 distinct keys.
    Few,
    /// Nine in ten keys are 0.
    MostlyOne,
    Equal,
}

impl Keys {
    /// The numbers that the elements of one slice are made from.
    pub fn draw(self, len: usize, rng: &mut Rng) -> Vec<u64> {
        let seed = rng.u64(1..);
        let from = |distribution: Distribution| distribution.generate(len, seed);
        let mut each = |key: &dyn Fn(&mut Rng) -> u64| (0..len).map(|_| key(rng)).collect();
        match self {
            Self::Uniform => from(Distribution::Uniform),
            Self::Zipf => from(Distribution::Zipf),
            Self::Exponential => from(Distribution::Exponential),
            Self::Timestamps => from(Distribution::Timestamps),
            Self::HeavyTail => from(Distribution::HeavyTail),
            Self::Counting => (0..len as u64).collect(),
            Self::Repeated => each(&|rng| mix(rng.u64(..=len as u64 / 8))),
            Self::Few => each(&|rng| mix(rng.u64(..26))),
            Self::MostlyOne => each(&|rng| if rng.u8(..10) == 0 { rng.u64(..) } else { 0 }),
            Self::Equal => vec![seed; len],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Order {
    Shuffled,
    /// As the keys were drawn.
    Drawn,
    Sorted,
    Falling,
    /// Sorted, with the square root of the length in random swaps.
    Swapped,
    /// Sorted, and then shuffled within short distances.
    Jittered,
    /// Sorted groups of about 200, with unsorted insides.
    Grouped,
    /// Runs of 5% and 95%.
    TwoRuns,
    /// Runs of 40%, ten elements and 60%.
    ThreeRuns,
    /// 64 runs of the same length.
    ManyRuns,
    /// About a dozen runs of any lengths, some of which fall.
    UnevenRuns,
    /// Sorted behind a first hundredth, or a first element.
    NewHead,
    NewTail,
    NewEnds,
}

impl Order {
    pub fn arrange<T>(self, v: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering, rng: &mut Rng) {
        let len = v.len();
        let sort = |v: &mut [T]| v.sort_unstable_by(compare);
        let new = len.div_ceil(100);
        if self != Self::Drawn {
            rng.shuffle(v);
        }
        let mut runs = |cuts: &[usize]| {
            let bounds = [&[0], cuts, &[len]].concat();
            bounds.windows(2).for_each(|run| sort(&mut v[run[0]..run[1]]));
        };
        match self {
            Self::Shuffled | Self::Drawn => {}
            Self::Sorted | Self::Falling | Self::Swapped | Self::Jittered | Self::Grouped => {
                runs(&[])
            }
            Self::TwoRuns => runs(&[len / 20]),
            Self::ThreeRuns => runs(&[len * 2 / 5, len.min(len * 2 / 5 + 10)]),
            Self::ManyRuns => v.chunks_mut(len.div_ceil(64)).for_each(sort),
            Self::UnevenRuns => {
                let mut rest = &mut *v;
                while let Some(run) = rest
                    .split_off_mut(..rng.usize(1..=len / 6 + 1).min(rest.len()))
                    .filter(|run| !run.is_empty())
                {
                    sort(run);
                    if rng.u8(..4) == 0 {
                        run.reverse();
                    }
                }
            }
            Self::NewHead => sort(&mut v[new..]),
            Self::NewTail => sort(&mut v[..len - new]),
            Self::NewEnds => sort(&mut v[new..new.max(len - new)]),
        }
        match self {
            Self::Falling => v.reverse(),
            Self::Swapped => {
                (0..len.isqrt()).for_each(|_| v.swap(rng.usize(..len), rng.usize(..len)))
            }
            Self::Jittered => {
                (0..len).for_each(|index| v.swap(index, index.saturating_sub(rng.usize(..8))))
            }
            Self::Grouped => v.chunks_mut(200).for_each(|group| rng.shuffle(group)),
            _ => {}
        }
    }
}
