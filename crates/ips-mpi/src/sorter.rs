//! The settings, and the calls that use them.

use crate::exchange::share;
use crate::levels::{Level, Shape, route};
use crate::order::Order;
use crate::team::{Ledger, Setting, Stopped, Team};
use crate::{Classifier, Config, Encode, Error, RadixKey, Traffic, cuts};
use ips_partition::Partitioner;
use mpi::traits::Communicator;
use std::cmp::Ordering;
use std::iter::once;

/// Each end of a rank may be off by this fraction of the mean, so its size by a twentieth.
const TOLERANCE_DIVISOR: u64 = 40;

#[derive(Clone, Copy, Debug)]
enum Balance {
    Near,
    Exact,
}

#[derive(Clone, Copy)]
enum Function {
    Sort,
    SortByKey,
    SortBy,
    Distribute,
}

/// Sorts and distributes with settings of its own. Each method does what the free function of its name does.
///
/// All settings but [`config`](Self::config) must be the same on every rank. One that is out of range
/// makes the call fail on every rank.
///
/// ```no_run
/// # let universe = ips_mpi::mpi::initialize().unwrap();
/// let mut keys = vec![3_u128, 1, 2];
/// ips_mpi::Sorter::new().exact().sort_unstable(&universe.world(), &mut keys)?;
/// # Ok::<(), ips_mpi::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sorter {
    config: Config,
    balance: Balance,
    shape: Shape,
}

impl Sorter {
    /// A sorter with the default settings.
    pub const fn new() -> Self {
        let shape = Shape { fan_out: 64, message_bytes: 256 << 10 };
        Self { config: Config::new(), balance: Balance::Near, shape }
    }

    /// Sets the threads and the tuning of the work within this rank.
    pub fn config(self, config: Config) -> Self {
        Self { config, ..self }
    }

    /// Makes the sizes exact: of `n` sorted elements on `p` ranks, rank `r` starts at `r * n / p`. That
    /// takes a few more rounds of small collective operations.
    pub fn exact(self) -> Self {
        Self { balance: Balance::Exact, ..self }
    }

    /// Has a rank divide its elements into at most this many parts at a time, from 2 to 1024. With more
    /// ranks than that, elements travel in several levels. The default is 64.
    pub fn fan_out(self, fan_out: usize) -> Self {
        Self { shape: Shape { fan_out, ..self.shape }, ..self }
    }

    /// Limits the encoded elements of one message to this many bytes, from 1 to 2^28, but at least one element.
    /// The default is 256 KiB. A rank has two buffers of that size.
    pub fn message_bytes(self, message_bytes: usize) -> Self {
        Self { shape: Shape { message_bytes, ..self.shape }, ..self }
    }

    /// See [`sort_unstable`](crate::sort_unstable).
    pub fn sort_unstable<T>(
        &self,
        ranks: &impl Communicator,
        v: &mut Vec<T>,
    ) -> Result<Traffic, Error>
    where
        T: RadixKey + Encode + Copy + Send + Sync,
    {
        let order = Order {
            is_less: |a: &T, b: &T| a.cmp_words(b).is_lt(),
            sort: |v: &mut [T]| {
                ips2ra::Sorter::with_config(self.local_config()).par_sort_unstable(v)
            },
        };
        self.call::<T>(ranks, Function::Sort, |_| 1, |team, _| self.sort(team, v, &order))
    }

    /// See [`sort_unstable_by_key`](crate::sort_unstable_by_key).
    pub fn sort_unstable_by_key<T, K, F>(
        &self,
        ranks: &impl Communicator,
        v: &mut Vec<T>,
        key: F,
    ) -> Result<Traffic, Error>
    where
        T: Encode + Copy + Send + Sync,
        K: RadixKey,
        F: Fn(&T) -> K + Sync,
    {
        let order = Order {
            is_less: |a: &T, b: &T| key(a).cmp_words(&key(b)).is_lt(),
            sort: |v: &mut [T]| {
                ips2ra::Sorter::with_config(self.local_config()).par_sort_unstable_by_key(v, &key);
            },
        };
        self.call::<T>(ranks, Function::SortByKey, |_| 1, |team, _| self.sort(team, v, &order))
    }

    /// See [`sort_unstable_by`](crate::sort_unstable_by).
    pub fn sort_unstable_by<T, F>(
        &self,
        ranks: &impl Communicator,
        v: &mut Vec<T>,
        compare: F,
    ) -> Result<Traffic, Error>
    where
        T: Encode + Copy + Send + Sync,
        F: Fn(&T, &T) -> Ordering + Sync,
    {
        let order = Order {
            is_less: |a: &T, b: &T| compare(a, b).is_lt(),
            sort: |v: &mut [T]| {
                ips4o::Sorter::with_config(self.local_config()).par_sort_unstable_by(v, &compare);
            },
        };
        self.call::<T>(ranks, Function::SortBy, |_| 1, |team, _| self.sort(team, v, &order))
    }

    /// See [`distribute`](crate::distribute).
    pub fn distribute<T, C>(
        &self,
        ranks: &impl Communicator,
        v: &mut Vec<T>,
        classifier: &C,
    ) -> Result<Traffic, Error>
    where
        T: Encode + Copy + Send + Sync,
        C: Classifier<T> + Sync + ?Sized,
    {
        let buckets = |team: &Team<'_>| team.attempt(|| classifier.num_buckets()).unwrap_or(1);
        self.call::<T>(ranks, Function::Distribute, buckets, |all, k| {
            let bucket_of = |item: &T| {
                let bucket = classifier.classify(item);
                assert!(bucket < k, "the classifier returned bucket index {bucket}, but k is {k}");
                bucket as u128
            };
            if all.ranks.len() == 1 {
                return all.together(|| v.iter().for_each(|item| _ = bucket_of(item)));
            }
            route(all, v, self.shape, |Level { team, groups, .. }, v| {
                let first_bucket =
                    |rank: usize| (rank as u128 * k as u128).div_ceil(all.ranks.len() as u128);
                let firsts: Vec<_> =
                    groups[1..].iter().map(|group| first_bucket(group.start)).collect();
                let parts = team.together(|| {
                    Partitioner::with_config(self.local_config()).par_partition_by(
                        v,
                        groups.len(),
                        |item| {
                            let bucket = bucket_of(item);
                            firsts.partition_point(|&first| first <= bucket)
                        },
                    )
                })?;
                Ok(parts.boundaries()[1..groups.len()].to_vec())
            })
        })
    }

    /// The settings of the work within this rank. Under `MPI_THREAD_SINGLE`, a process may have only one thread.
    fn local_config(&self) -> Config {
        match mpi::environment::threading_support() {
            mpi::Threading::Single => self.config.clone().threads(1).expect("one is in range"),
            _ => self.config.clone(),
        }
    }

    /// Checks that the ranks agree, runs `body` with the number of `buckets`, and gives all the same result.
    fn call<T>(
        &self,
        ranks: &impl Communicator,
        function: Function,
        buckets: impl FnOnce(&Team<'_>) -> usize,
        body: impl FnOnce(&Team<'_>, usize) -> Result<(), Stopped>,
    ) -> Result<Traffic, Error> {
        if ranks.test_inter() {
            return Err(Error::InterCommunicator);
        }
        let ledger = Ledger::default();
        let team = Team::new(ranks, &ledger);
        let buckets = buckets(&team);
        team.verdict()?;
        team.check(&[
            Setting("the function that is called", function as usize, 0..=u64::MAX),
            Setting("the size of an element", size_of::<T>(), 0..=1 << 28),
            Setting("`exact`", self.balance as usize, 0..=u64::MAX),
            Setting("`fan_out`", self.shape.fan_out, 2..=1024),
            Setting("`message_bytes`", self.shape.message_bytes, 1..=1 << 28),
            Setting("the number of buckets", buckets, 1..=u64::MAX),
        ])?;
        // A team that stops has a failed rank, which the verdict finds.
        let _ = body(&team, buckets);
        team.verdict()
    }

    fn sort<T: Encode + Copy + Send + Sync>(
        &self,
        all: &Team<'_>,
        v: &mut Vec<T>,
        order: &Order<impl Fn(&T, &T) -> bool + Sync, impl Fn(&mut [T])>,
    ) -> Result<(), Stopped> {
        let total = all.sum(once(v.len()))[0].total;
        let ranks = all.ranks.len() as u64;
        let tolerance = match self.balance {
            Balance::Near => total / ranks / TOLERANCE_DIVISOR,
            Balance::Exact => 0,
        };
        // Targets are positions in the whole output, so the errors of the levels do not add up.
        route(all, v, self.shape, |Level { team, groups, start }, v| {
            let len = team.sum(once(v.len()))[0];
            let targets: Vec<_> = (groups[1..].iter())
                .map(|group| {
                    share(total, group.start as u64, ranks).saturating_sub(start).min(len.total)
                })
                .collect();
            let partitioner = &mut Partitioner::with_config(self.local_config());
            cuts::find(team, partitioner, v, len, &targets, tolerance, order)
        })?;
        all.attempt(|| (order.sort)(v)).ok_or(Stopped)
    }
}

impl Default for Sorter {
    fn default() -> Self {
        Self::new()
    }
}
