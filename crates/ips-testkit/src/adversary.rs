//! McIlroy's adversary, a comparator that makes up the worst input for the sort that calls it.

use crate::{Seed, mix};
use std::cmp::Ordering;
use std::sync::Mutex;

const UNDECIDED: usize = usize::MAX;

/// It orders the numbers below some length. It fixes a value only when it must, and so that pivots turn
/// out small.
pub struct Adversary(Mutex<State>);

struct State {
    values: Vec<usize>,
    candidate: usize,
    next_value: usize,
    comparisons: u64,
}

impl Adversary {
    /// An adversary for the numbers below `len`.
    pub fn new(len: usize) -> Self {
        let seed = mix(Seed::from_env().0);
        // Left to itself it makes up a sorted input, so a quarter of the values are random.
        let decided =
            |random: u64| if random.is_multiple_of(4) { random as usize % len } else { UNDECIDED };
        let values = (0..len as u64).map(|index| decided(mix(index ^ seed))).collect();
        Self(Mutex::new(State { values, candidate: 0, next_value: len, comparisons: 0 }))
    }

    /// The order of two numbers.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        let State { values, candidate, next_value, comparisons } = &mut *self.0.lock().unwrap();
        *comparisons += 1;
        if values[a] == UNDECIDED && values[b] == UNDECIDED {
            values[if a == *candidate { a } else { b }] = *next_value;
            *next_value += 1;
        }
        *candidate =
            [a, b].into_iter().find(|&index| values[index] == UNDECIDED).unwrap_or(*candidate);
        values[a].cmp(&values[b])
    }

    /// How often it has been asked.
    pub fn comparisons(&self) -> u64 {
        self.0.lock().unwrap().comparisons
    }
}
