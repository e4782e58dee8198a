//! Selecting indices by selecting numbers.
//!
//! An *entry* is a key with the index of its element in its low bits, so the vector kernels can select entries. Keys that
//! span too many bits lose their lowest ones. Entries whose keys tie for that reason are then put in order by the whole keys.

use crate::call::select_ranks;
use crate::vectors::{find, vectorized};
use ips2ra::{Config, Sorter};
use std::ops::Range;

/// The threads share a row in pieces of this length.
const PIECE_LEN: usize = 1 << 15;

pub struct Packed<'a> {
    entries: &'a mut [u64],
    /// The bits of an entry that hold its index.
    mask: u64,
    /// The whole key of an index, if the entries have lost some bits.
    whole_key: Option<&'a (dyn Fn(usize) -> u64 + Sync)>,
}

fn for_pieces(config: &Config, entries: &mut [u64], work: impl Fn(usize, &mut [u64]) + Sync) {
    if entries.len() <= PIECE_LEN {
        work(0, entries);
    } else {
        config.for_each(entries.chunks_mut(PIECE_LEN).enumerate(), |(piece, entries)| {
            work(piece * PIECE_LEN, entries)
        });
    }
}

impl<'a> Packed<'a> {
    /// Fills `entries` for a `row` that is not empty. `whole_key` is `key` by index.
    #[inline]
    pub fn new<B: Sync>(
        config: &Config,
        row: &[B],
        key: impl Fn(&B) -> u64 + Copy + Sync,
        whole_key: &'a (dyn Fn(usize) -> u64 + Sync),
        entries: &'a mut [u64],
    ) -> Self {
        let widen =
            |(low, high): (u64, u64), (least, most): (u64, u64)| (low.min(least), high.max(most));
        let read_keys = |(entries, row): (&mut [u64], &[B])| {
            vectorized(
                #[inline(always)]
                move || {
                    let keys = entries.iter_mut().zip(row).map(|(entry, item)| {
                        *entry = key(item);
                        (*entry, *entry)
                    });
                    keys.fold((u64::MAX, 0), widen)
                },
            )
        };
        let (low, high) = if row.len() <= PIECE_LEN {
            read_keys((entries, row))
        } else {
            let ranges =
                config.map(entries.chunks_mut(PIECE_LEN).zip(row.chunks(PIECE_LEN)), read_keys);
            ranges.into_iter().fold((u64::MAX, 0), widen)
        };
        let mask = (row.len() as u64).next_power_of_two() - 1;
        let free_bits = (high - low).leading_zeros().min(u64::BITS - 1);
        for_pieces(config, entries, |first, entries| {
            vectorized(
                #[inline(always)]
                move || {
                    for (offset, entry) in entries.iter_mut().enumerate() {
                        let key = entry.wrapping_sub(low) << free_bits;
                        *entry = key & !mask | (first + offset) as u64;
                    }
                },
            )
        });
        Self { entries, mask, whole_key: (free_bits < mask.count_ones()).then_some(whole_key) }
    }

    /// Puts each of the ascending `ranks` in its place. Equal keys rank by their indices.
    pub fn select(&mut self, sorter: &mut Sorter, ranks: &[usize]) {
        select_ranks(sorter, self.entries, ranks);
        if self.whole_key.is_none() {
            return;
        }
        // The entries that tie with a rank are first brought next to it.
        let mut gap_start = 0;
        for gap_end in ranks.iter().copied().chain([self.entries.len()]) {
            self.gather_ties(gap_start.min(gap_end)..gap_end);
            gap_start = gap_end + 1;
        }
        let mut settled = 0;
        for &rank in ranks {
            if rank >= settled {
                let tie = self.tie_around(rank);
                settled = tie.end;
                self.settle(sorter, tie);
            }
        }
    }

    /// Sorts the first `len` entries.
    pub fn sort_front(&mut self, sorter: &mut Sorter, len: usize) {
        sorter.par_sort_unstable(&mut self.entries[..len]);
        let mut start = 0;
        while self.whole_key.is_some() && start < len {
            let end = start
                + self.entries[start..len]
                    .iter()
                    .take_while(|&&entry| self.tie(entry, self.entries[start]))
                    .count();
            self.settle(sorter, start..end);
            start = end;
        }
    }

    /// Replaces the first `len` entries by their indices.
    pub fn unpack(self, config: &Config, len: usize) {
        for_pieces(config, &mut self.entries[..len], |_, entries| {
            entries.iter_mut().for_each(|entry| *entry &= self.mask)
        });
    }

    #[inline]
    fn tie(&self, a: u64, b: u64) -> bool {
        a ^ b <= self.mask
    }

    /// Moves the entries of `gap` that tie with one of its two neighbours to that end.
    fn gather_ties(&mut self, gap: Range<usize>) {
        let before = gap.start.checked_sub(1).map(|at| self.entries[at]);
        let after = self.entries.get(gap.end).copied();
        let mask = self.mask;
        let entries = &mut self.entries[gap];
        let move_to_front = |entries: &mut [u64], neighbour: u64| {
            let mut count = 0;
            let mut searched = 0;
            while let Some(offset) =
                find(&entries[searched..], move |entry| entry ^ neighbour <= mask)
            {
                entries.swap(count, searched + offset);
                count += 1;
                searched += offset + 1;
            }
            count
        };
        let at_front = before.map_or(0, |neighbour| move_to_front(entries, neighbour));
        if let Some(neighbour) = after {
            let rest = &mut entries[at_front..];
            let count = move_to_front(rest, neighbour);
            let moved = count.min(rest.len() - count);
            let (front, back) = rest.split_at_mut(rest.len() - moved);
            front[..moved].swap_with_slice(back);
        }
    }

    fn tie_around(&self, rank: usize) -> Range<usize> {
        let ties = |entry: &&u64| self.tie(**entry, self.entries[rank]);
        let before = self.entries[..rank].iter().rev().take_while(ties).count();
        rank - before..rank + self.entries[rank..].iter().take_while(ties).count()
    }

    /// Orders the entries of a `tie` by their whole keys, unless those are all equal.
    fn settle(&mut self, sorter: &mut Sorter, tie: Range<usize>) {
        let mask = self.mask;
        let (Some(whole_key), entries @ [_, _, ..]) = (self.whole_key, &mut self.entries[tie])
        else {
            return;
        };
        let key = |entry: &u64| whole_key((entry & mask) as usize);
        let first = key(&entries[0]);
        if entries.iter().any(|entry| key(entry) != first) {
            sorter.par_sort_unstable_by_key(entries, |entry| (key(entry), *entry));
        }
    }
}
