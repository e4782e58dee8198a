//! The ranks that work on one range of keys, their collective operations, and how they fail together.
//!
//! A rank that fails must not leave, or the others would wait for it for ever. It notes the failure,
//! runs no more user code, and goes on answering until the next [`Team::agree`] stops its whole team.

use crate::Error;
use ips_encode::Encode;
use mpi::collective::SystemOperation;
use mpi::datatype::PartitionMut;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::{Communicator, CommunicatorCollectives, Root};
use std::cell::{Cell, OnceCell};
use std::ops::{Range, RangeInclusive};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What one rank sent in one call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The bytes of the messages that carry elements.
    pub bytes: u64,
    /// The number of those messages. Each gets an answer of one byte.
    pub messages: u64,
    /// The number of collective operations, which carry samples, counts and agreements.
    pub collectives: u64,
    /// The bytes of their results on this rank.
    pub collective_bytes: u64,
}

enum Failure {
    Panic(String),
    OutOfMemory(u64),
}

/// What a rank remembers through all levels of a call.
#[derive(Default)]
pub struct Ledger {
    failure: OnceCell<Failure>,
    traffic: Cell<Traffic>,
}

/// Some rank of the team has failed, and all of the team know it.
pub struct Stopped;

/// A number that must be the same on all ranks, and in a range.
pub struct Setting(pub &'static str, pub usize, pub RangeInclusive<u64>);

/// A count, added up over the ranks of a team.
#[derive(Clone, Copy)]
pub struct Sum {
    pub total: u64,
    /// The part of the ranks before this one.
    pub before: u64,
}

pub struct Team<'a> {
    pub communicator: SimpleCommunicator,
    /// Its ranks, as the user's communicator numbers them.
    pub ranks: Range<usize>,
    ledger: &'a Ledger,
}

impl<'a> Team<'a> {
    /// All `ranks`, on a communicator of their own so that no message mixes with the user's.
    pub fn new(ranks: &impl Communicator, ledger: &'a Ledger) -> Self {
        let team =
            Self { communicator: ranks.duplicate(), ranks: 0..ranks.size() as usize, ledger };
        team.count_collective(0);
        team
    }

    /// The team of `ranks`, among which this rank is. All ranks of `self` must call it.
    pub fn split(&self, ranks: Range<usize>) -> Self {
        self.count_collective(0);
        let communicator = self.communicator.split_by_color(Color::with_value(ranks.start as i32));
        Self {
            communicator: communicator.expect("the colour is defined"),
            ranks,
            ledger: self.ledger,
        }
    }

    /// This rank, as the user's communicator numbers it.
    pub fn rank(&self) -> usize {
        self.ranks.start + self.communicator.rank() as usize
    }

    fn count_collective(&self, bytes: usize) {
        self.ledger.traffic.update(|traffic| Traffic {
            collectives: traffic.collectives + 1,
            collective_bytes: traffic.collective_bytes + bytes as u64,
            ..traffic
        });
    }

    pub fn count_message(&self, bytes: usize) {
        self.ledger.traffic.update(|traffic| Traffic {
            messages: traffic.messages + 1,
            bytes: traffic.bytes + bytes as u64,
            ..traffic
        });
    }

    /// Runs `work`, which may panic, unless this rank has failed already.
    pub fn attempt<R>(&self, work: impl FnOnce() -> R) -> Option<R> {
        if self.ledger.failure.get().is_some() {
            return None;
        }
        let note = |payload: Box<dyn std::any::Any + Send>| {
            let formatted = payload.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(payload.downcast_ref::<&str>().copied());
            _ = self.ledger.failure.set(Failure::Panic(message.unwrap_or("no message").into()));
            // The payload is the user's too, and dropping it may panic.
            _ = catch_unwind(AssertUnwindSafe(|| drop(payload))).map_err(std::mem::forget);
        };
        catch_unwind(AssertUnwindSafe(work)).map_err(note).ok()
    }

    /// Makes room for `len` items in all, or notes the failure.
    pub fn reserve<T>(&self, items: &mut Vec<T>, len: u64) {
        let more = usize::try_from(len).unwrap_or(usize::MAX).saturating_sub(items.len());
        if items.try_reserve_exact(more).is_err() {
            _ = self
                .ledger
                .failure
                .set(Failure::OutOfMemory(len.saturating_mul(size_of::<T>() as u64)));
        }
    }

    fn reduce(&self, values: &[u64], operation: SystemOperation) -> Vec<u64> {
        let mut results = vec![0; values.len()];
        self.count_collective(size_of_val(values));
        self.communicator.all_reduce_into(values, &mut results[..], operation);
        results
    }

    /// The first rank of the team that has failed.
    fn first_failed(&self) -> Option<usize> {
        let own = if self.ledger.failure.get().is_some() { self.rank() } else { self.ranks.end };
        let first = self.reduce(&[own as u64], SystemOperation::min())[0] as usize;
        self.ranks.contains(&first).then_some(first)
    }

    /// Stops the team if any of its ranks has failed.
    pub fn agree(&self) -> Result<(), Stopped> {
        self.first_failed().map_or(Ok(()), |_| Err(Stopped))
    }

    /// Runs `work` on each rank, and stops the team if it fails on any.
    pub fn together<R>(&self, work: impl FnOnce() -> R) -> Result<R, Stopped> {
        let result = self.attempt(work);
        self.agree().and(result.ok_or(Stopped))
    }

    pub fn sum(&self, counts: impl Iterator<Item = usize>) -> Vec<Sum> {
        let counts: Vec<_> = counts.map(|count| count as u64).collect();
        let mut before = vec![0; counts.len()];
        self.count_collective(size_of_val(&*counts));
        self.communicator.exclusive_scan_into(&counts[..], &mut before[..], SystemOperation::sum());
        if self.communicator.rank() == 0 {
            // MPI leaves this result undefined.
            before.fill(0);
        }
        let totals = self.reduce(&counts, SystemOperation::sum());
        totals.into_iter().zip(before).map(|(total, before)| Sum { total, before }).collect()
    }

    /// The `bytes` of all ranks, one after another.
    pub fn gather(&self, bytes: &[u8]) -> Result<Vec<u8>, Stopped> {
        let mut lens = vec![0_u64; self.ranks.len()];
        let mut all = Vec::new();
        self.count_collective(size_of_val(&*lens));
        self.communicator.all_gather_into(&(bytes.len() as u64), &mut lens[..]);
        let total = lens.iter().sum();
        if i32::try_from(total).is_err() {
            _ = self.ledger.failure.set(Failure::OutOfMemory(total));
        }
        // An empty `Vec<u8>` has the address 1, which Open MPI takes for `MPI_IN_PLACE`.
        let bytes = if bytes.is_empty() { &[0][..0] } else { bytes };
        self.reserve(&mut all, total.max(1));
        self.agree()?;
        all.resize(total as usize, 0);
        let lens: Vec<_> = lens.into_iter().map(|len| len as i32).collect();
        let starts: Vec<_> =
            lens.iter().scan(0, |end, len| Some(std::mem::replace(end, *end + len))).collect();
        self.count_collective(all.len());
        let mut parts = PartitionMut::new(&mut all[..], lens, starts);
        self.communicator.all_gather_varcount_into(bytes, &mut parts);
        Ok(all)
    }

    /// Checks the `settings` of all ranks. Every kind of call must give as many.
    pub fn check(&self, settings: &[Setting]) -> Result<(), Error> {
        let values: Vec<_> = settings.iter().map(|setting| setting.1 as u64).collect();
        let [least, greatest] = [SystemOperation::min(), SystemOperation::max()]
            .map(|operation| self.reduce(&values, operation));
        for (index, Setting(setting, _, range)) in settings.iter().enumerate() {
            let least = least[index];
            let greatest = greatest[index];
            if least != greatest {
                return Err(Error::Disagreement { setting, least, greatest });
            } else if !range.contains(&least) {
                return Err(Error::Setting { setting, value: least, range: range.clone() });
            }
        }
        Ok(())
    }

    /// Ends the call, with the same result on every rank. This must be the team of all ranks.
    pub fn verdict(&self) -> Result<Traffic, Error> {
        const MOST_CHARS: usize = 1000;
        let Some(rank) = self.first_failed() else { return Ok(self.ledger.traffic.get()) };
        let mut report = Vec::new();
        match self.ledger.failure.get() {
            Some(Failure::OutOfMemory(bytes)) => (Some(*bytes), String::new()),
            Some(Failure::Panic(message)) => (None, message.chars().take(MOST_CHARS).collect()),
            None => Default::default(),
        }
        .encode(&mut report);
        report.resize(8 * MOST_CHARS, 0);
        self.communicator.process_at_rank(rank as i32).broadcast_into(&mut report[..]);
        Err(match Encode::decode(&mut &report[..]).unwrap_or_default() {
            (Some(bytes), _) => Error::OutOfMemory { rank, bytes },
            (None, message) => Error::Panic { rank, message },
        })
    }
}
