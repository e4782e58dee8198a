//! The user code of the conformance suite: it answers for the elements, misbehaves on cue, and
//! keeps the books.

use crate::mix;
use std::cmp::Ordering;
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

/// How user code misbehaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It panics once, with this value as the payload.
    Panic,
    /// It panics on every call from then on, so on several threads.
    KeepPanicking,
    /// It answers at random.
    Random,
    /// It always says less, the least key, or the first bucket.
    Least,
    /// It turns the order around.
    Reversed,
    /// It always says greater, the greatest key, or a bucket that does not exist.
    Beyond,
}

impl Fault {
    /// What a comparator with this fault says in place of the `honest` answer.
    pub fn order(self, honest: Ordering, random: u64) -> Ordering {
        match self {
            Self::Least => Ordering::Less,
            Self::Reversed => honest.reverse(),
            Self::Beyond => Ordering::Greater,
            _ => (random % 3).cmp(&1),
        }
    }

    /// The same for a key function whose honest keys have up to 20 bits.
    pub fn key(self, honest: u64, random: u64) -> u64 {
        const GREATEST: u64 = (1 << 20) - 1;
        match self {
            Self::Least => 0,
            Self::Reversed => GREATEST - honest,
            Self::Beyond => u64::MAX,
            _ => random & GREATEST,
        }
    }
}

/// When it starts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// At the call with this number.
    Call(u64),
    /// At the call with this number among those on an element outside the slice. In a block step,
    /// only the permutation makes such calls.
    Outside(u64),
}

/// The state that all elements of one run share.
#[derive(Debug)]
pub struct Referee {
    cue: Option<(Trigger, Fault)>,
    slice: [AtomicU64; 2],
    calls: AtomicU64,
    calls_outside: AtomicU64,
    triggered: AtomicBool,
    pub(crate) self_compared: AtomicBool,
    /// How often user code saw each element.
    pub(crate) visits: Vec<AtomicU32>,
    pub(crate) drops: Vec<AtomicU32>,
}

impl Referee {
    /// A referee for `len` elements.
    pub fn new(len: usize, cue: Option<(Trigger, Fault)>) -> Self {
        let counters = || (0..len).map(|_| AtomicU32::new(0)).collect();
        Self {
            cue,
            slice: Default::default(),
            calls: AtomicU64::new(0),
            calls_outside: AtomicU64::new(0),
            triggered: AtomicBool::new(false),
            self_compared: AtomicBool::new(false),
            visits: counters(),
            drops: counters(),
        }
    }

    pub(crate) fn watch<E>(&self, slice: Range<*const E>) {
        self.slice[0].store(slice.start.addr() as u64, Relaxed);
        self.slice[1].store(slice.end.addr() as u64, Relaxed);
    }

    /// How often user code was called.
    pub fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }

    pub(crate) fn calls_outside(&self) -> u64 {
        self.calls_outside.load(Relaxed)
    }

    /// Whether the fault has started.
    pub fn triggered(&self) -> bool {
        self.triggered.load(Relaxed)
    }

    /// Books a call on the elements at `addresses`. Returns the lie that is due, with a random
    /// number.
    pub fn call(&self, addresses: &[usize]) -> Option<(Fault, u64)> {
        let call = self.calls.fetch_add(1, Relaxed);
        let slice = self.slice[0].load(Relaxed)..self.slice[1].load(Relaxed);
        let outside = addresses.iter().any(|&address| !slice.contains(&(address as u64)));
        let outside = outside.then(|| Trigger::Outside(self.calls_outside.fetch_add(1, Relaxed)));
        let (trigger, fault) = self.cue?;
        let now = trigger == Trigger::Call(call) || Some(trigger) == outside;
        if now {
            self.triggered.store(true, Relaxed);
        }
        match fault {
            _ if !self.triggered() => None,
            Fault::Panic if !now => None,
            // Unlike `panic!`, this prints nothing.
            Fault::Panic | Fault::KeepPanicking => resume_unwind(Box::new(fault)),
            lie => Some((lie, mix(call))),
        }
    }
}
