//! Ordering keys that have few distinct values, however far apart those lie.
//!
//! A small hash table numbers the values as they come, and counts them. So the time is that of two passes, where
//! partitions would take one for each doubling of the values.

use crate::codec::Codec;
use crate::kernels::Lane;
use crate::unsigned::Unsigned;
use ips_core::RowIndex;
use ips_core::internal::Attempt;

/// Equal keys form a *group*. Groups count from 1, so there are fewer than this. More would fit, but the table is
/// cleared for each attempt.
const GROUPS: usize = 256;
/// So few slots are taken that a search mostly ends at its first one, which the CPU predicts.
const SLOTS: usize = 8 * GROUPS;

struct Tally {
    /// The group in each slot, or 0.
    slots: [u8; SLOTS],
    /// The key of each group, and how often it has come.
    keys: [u64; GROUPS],
    counts: [usize; GROUPS],
    groups: usize,
    /// How many more slots the searches may pass. Any fixed hash has keys that collide.
    patience: usize,
}

impl Tally {
    fn for_len(len: usize) -> Self {
        Self { slots: [0; _], keys: [0; _], counts: [0; _], groups: 0, patience: len }
    }

    /// Counts `key`, and returns its group and how many of that came before. It gives up on too many values.
    #[inline(always)]
    fn count(&mut self, key: u64) -> Option<(usize, usize)> {
        let hash = (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = (hash >> (u64::BITS - SLOTS.ilog2())) as usize;
        loop {
            let group = usize::from(self.slots[slot]);
            if group == 0 {
                self.groups = Some(self.groups + 1).filter(|&groups| groups < GROUPS)?;
                (self.slots[slot], self.keys[self.groups]) = (self.groups as u8, key);
            } else if self.keys[group] == key {
                self.counts[group] += 1;
                return Some((group, self.counts[group] - 1));
            } else {
                slot = (slot + 1) % SLOTS;
                self.patience = self.patience.checked_sub(1)?;
            }
        }
    }

    /// Visits each group in the order of `rank`, which maps its key to a different number.
    fn in_order(&self, rank: impl Fn(u64) -> u64, visit: &mut dyn FnMut(usize)) {
        let own = self.keys.map(rank);
        let mut sorted = [0; GROUPS];
        u64::kernels().sort_into(&own[1..=self.groups], &mut sorted[..self.groups]);
        let mut order = [0; GROUPS];
        for group in 1..=self.groups {
            order[sorted[..self.groups].partition_point(|&other| other < own[group])] = group;
        }
        order[..self.groups].iter().copied().for_each(visit);
    }
}

/// Sorts numbers in the order of `codec`. If they have too many values, it declines and changes nothing.
pub fn sort_by_tally<K: Unsigned>(mut keys: &mut [K], codec: Codec<K>) -> Attempt {
    let mut tally = Tally::for_len(keys.len());
    if !keys.iter().all(|key| tally.count(key.widen()).is_some()) {
        return Attempt::Declined;
    }
    tally.in_order(|key| codec.encode(K::truncate(key)).widen(), &mut |group| {
        let equal = keys.split_off_mut(..tally.counts[group]).expect("so many were counted");
        equal.fill(K::truncate(tally.keys[group]));
    });
    Attempt::Done
}

/// Fills `order` with `first` plus the positions of `words`, in the order of the words and then of the positions.
/// That uses up the words. If they have too many values, it declines and changes nothing.
pub fn order_by_tally<I: RowIndex>(words: &mut [u64], first: usize, order: &mut [I]) -> Attempt {
    let mut tally = Tally::for_len(words.len());
    for seen in 0..words.len() {
        let Some((group, rank)) = tally.count(words[seen]) else {
            words[..seen].iter_mut().for_each(|tag| *tag = tally.keys[*tag as usize % GROUPS]);
            return Attempt::Declined;
        };
        // With its rank in the group noted now, no place of the second pass waits for an earlier one.
        words[seen] = rank as u64 * GROUPS as u64 + group as u64;
    }
    let mut starts = [0; GROUPS];
    let mut end = 0;
    tally.in_order(|word| word, &mut |group| {
        (starts[group], end) = (end, end + tally.counts[group])
    });
    for (position, &tag) in (first..).zip(&*words) {
        order[starts[tag as usize % GROUPS] + (tag / GROUPS as u64) as usize] =
            I::from_position(position);
    }
    Attempt::Done
}
