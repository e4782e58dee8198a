//! The order of words that have few distinct values, however far apart those lie.
//!
//! A small hash table numbers the values as they come, and counts them. So the time is that of two passes, where
//! partitions would take one for each doubling of the values.

use ips_core::internal::Attempt;
use ips_simd::Isa;

/// The equal words form a *group*. Groups count from 1, so there are fewer than this. More would fit, but the
/// table is cleared for each attempt.
const GROUPS: usize = 128;
/// So few slots are taken that a search mostly ends at its first one, which the CPU predicts.
const SLOTS: usize = 8 * GROUPS;
/// Any fixed hash has inputs that collide, so an attempt ends after this many further slots per word.
const MAX_PROBES: usize = 2;
/// The first words are mostly new. Past this many new ones, at most every second may be.
const NEW_AT_FIRST: usize = 10;

struct Table {
    /// The group in each slot, or 0.
    slots: [u8; SLOTS],
    /// The word of each group.
    words: [u64; GROUPS],
    /// The slots that searches have passed.
    probes: usize,
}

impl Table {
    /// The slot that has `word` and its group, or else the free slot that is to get it.
    #[inline(always)]
    fn find(&mut self, word: u64) -> (usize, Option<usize>) {
        let mut slot = slot_of(word);
        loop {
            match usize::from(self.slots[slot]) % GROUPS {
                0 => return (slot, None),
                group if self.words[group] == word => return (slot, Some(group)),
                _ => (slot, self.probes) = ((slot + 1) % SLOTS, self.probes + 1),
            }
        }
    }
}

fn slot_of(word: u64) -> usize {
    ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOTS.ilog2()))
        as usize
}

/// Fills `order` with `first` plus the positions of `words`, in the order of the words and then of the positions.
/// That uses up the words. If they have too many values, it declines and changes nothing.
pub fn order_by_groups(words: &mut [u64], first: usize, order: &mut [usize]) -> Attempt {
    let mut table = Table { slots: [0; _], words: [0; _], probes: 0 };
    let (mut lens, mut groups) = ([0; GROUPS], 0);
    for seen in 0..words.len() {
        let (slot, found) = table.find(words[seen]);
        let has_room = || groups < (GROUPS - 1).min(NEW_AT_FIRST + seen / 2);
        let group = match found {
            Some(group) if table.probes <= MAX_PROBES * words.len() => group,
            None if has_room() => {
                groups += 1;
                (table.slots[slot], table.words[groups]) = (groups as u8, words[seen]);
                groups
            }
            _ => {
                words[..seen].iter_mut().for_each(|tag| *tag = table.words[*tag as usize % GROUPS]);
                return Attempt::Declined;
            }
        };
        // With its rank in the group noted now, no place of the second pass waits for an earlier one.
        words[seen] = (lens[group] * GROUPS as u64) + group as u64;
        lens[group] += 1;
    }
    let (mut distinct, mut starts, mut start) = (table.words, [0; GROUPS], 0);
    Isa::best().kernels_64().sort(&mut distinct[1..=groups]);
    for &word in &distinct[1..=groups] {
        let group = table.find(word).1.expect("it was put there");
        (starts[group], start) = (start, start + lens[group]);
    }
    for (position, &tag) in (first..).zip(&*words) {
        order[(starts[tag as usize % GROUPS] + tag / GROUPS as u64) as usize] = position;
    }
    Attempt::Sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEN: usize = 2000;

    fn attempt(word: impl FnMut(usize) -> u64) -> Attempt {
        let input: [u64; LEN] = core::array::from_fn(word);
        let (mut words, mut order) = (input, [0; LEN]);
        let attempt = order_by_groups(&mut words, 7, &mut order);
        match attempt {
            Attempt::Sorted => {
                assert!(order.is_sorted_by(|a, b| (input[a - 7], a) < (input[b - 7], b)))
            }
            Attempt::Declined => assert!(words == input && order == [0; LEN]),
        }
        attempt
    }

    #[test]
    fn words_are_ordered_until_the_groups_run_out() {
        for values in [1, 2, 26, GROUPS - 1, GROUPS, 500] {
            let word =
                |position: usize| ((position / 3 % values) as u64).wrapping_mul(u64::MAX / 77);
            assert_eq!(attempt(word) == Attempt::Sorted, values < GROUPS, "{values} values");
        }
    }

    #[test]
    fn words_that_collide_are_declined() {
        let mut colliding = (0..).filter(|&word| slot_of(word) == SLOTS - 1);
        let values: [u64; 20] = core::array::from_fn(|_| colliding.next().unwrap());
        assert_eq!(attempt(|position| values[position / 3 % 2]), Attempt::Sorted);
        assert_eq!(attempt(|position| values[position / 3 % 20]), Attempt::Declined);
    }
}
