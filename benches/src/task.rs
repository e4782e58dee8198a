//! The operations that are timed, and what a right result of each is.

use anyhow::{Result, bail};
use ips_partition::RadixKey;
use ips_testkit::Record;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Sort,
    Stable,
    /// The median.
    Select,
    Top(usize),
    TopTenth,
    Argsort,
    KeysValues,
    /// By the top digit, into this many buckets.
    Partition(usize),
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Top(k) => format!("top-{k}"),
            Self::Partition(k) => format!("partition-{k}"),
            Self::TopTenth => "top-tenth".into(),
            Self::KeysValues => "keys-values".into(),
            other => format!("{other:?}").to_lowercase(),
        })
    }
}

impl Task {
    pub fn parse(name: &str) -> Result<Self> {
        let k: usize = name.rsplit('-').next().and_then(|k| k.parse().ok()).unwrap_or(2);
        let all = [
            Self::Sort,
            Self::Stable,
            Self::Select,
            Self::Top(k.max(1)),
            Self::TopTenth,
            Self::Argsort,
            Self::KeysValues,
            Self::Partition(k.max(2).next_power_of_two()),
        ];
        match all.into_iter().find(|task| task.to_string() == name) {
            Some(task) => Ok(task),
            None => bail!(
                "unknown task `{name}`; there are sort, stable, select, top-K, top-tenth, argsort, keys-values, and partition-K for a power of two"
            ),
        }
    }

    /// How many leading elements end up sorted.
    pub fn sorted_len(self, len: usize) -> usize {
        match self {
            Self::Top(k) => k.min(len),
            Self::TopTenth => len.div_ceil(10),
            _ => len,
        }
    }

    /// Whether `output` has the order that the task asks for.
    pub fn accepts<R: Record>(self, input: &[R], output: &[R]) -> bool {
        let in_order = |a: &R, b: &R| a.compare(b).is_le();
        let split_at = |index: usize| {
            output[..index].iter().all(|a| in_order(a, &output[index]))
                && output[index..].iter().all(|b| in_order(&output[index], b))
        };
        match self {
            Self::Select => split_at(output.len() / 2),
            Self::Partition(k) => {
                output.is_sorted_by_key(|item| item.key().word(0) >> (64 - k.ilog2()))
            }
            Self::Stable => {
                let mut expected = input.to_vec();
                expected.sort_by(R::compare);
                expected.iter().map(R::hash).eq(output.iter().map(R::hash))
            }
            _ => {
                let len = self.sorted_len(output.len());
                output[..len].is_sorted_by(in_order) && split_at(len - 1)
            }
        }
    }
}
