//! Sorting the entries of strings, a head at a time.
//!
//! The strings lie all over the buffer, so reading one misses the cache. A sort that follows each tie as it meets it waits
//! for those misses one by one. Here the entries are sorted by their heads alone. Those that tie then get the next bytes
//! of their strings as new heads, in one loop whose misses overlap, and are sorted again.

use super::entry::{Entry, HEAD_BYTES, goes_on, head, string};
use crate::batch::Direction;
use ips2ra::{Config, Sorter};
use std::cmp::Ordering;

/// The threads share the entries in pieces of about this length.
const PIECE_LEN: usize = 1 << 14;

/// So many entries get new heads together, and their strings then stay in the L2 cache.
pub const WINDOW_LEN: usize = 1024;

/// Strings that agree in so many bytes may agree in far more, which the sort by whole keys passes faster.
const MAX_DEPTH: usize = 12 * HEAD_BYTES;

/// Some entries whose strings agree in their first `depth` bytes, and whose heads start there.
#[derive(Clone, Copy)]
pub struct Level<'a> {
    text: &'a [u8],
    depth: usize,
    direction: Direction,
}

fn tie(a: &Entry, b: &Entry) -> bool {
    a[0] == b[0]
}

fn is_open(tie: &[Entry]) -> bool {
    tie.len() > 1 && goes_on(tie[0][0])
}

/// Takes whole ties of about `len` entries off `entries`. A tie of more than `len` is taken alone.
pub fn take_ties<'a>(
    entries: &mut &'a mut [Entry],
    len: usize,
    tie: impl Fn(&Entry, &Entry) -> bool,
) -> Option<&'a mut [Entry]> {
    let Some(&cut) = entries.get(len) else {
        return Some(std::mem::take(entries)).filter(|rest| !rest.is_empty());
    };
    let end = match entries[..len].partition_point(|entry| !tie(entry, &cut)) {
        0 => entries.partition_point(|entry| tie(entry, &cut)),
        start => start,
    };
    entries.split_off_mut(..end)
}

/// Cuts `entries` into the ties that are too long for one thread of `config`, and pieces of the other ties.
pub fn cut_into_pieces<'a>(
    mut entries: &'a mut [Entry],
    config: &Config,
    tie: impl Fn(&Entry, &Entry) -> bool,
) -> (Vec<&'a mut [Entry]>, Vec<&'a mut [Entry]>) {
    /// With fewer pieces for each thread, the threads would not finish together.
    const PIECES_PER_THREAD: usize = 8;
    let piece_len = (entries.len() / PIECES_PER_THREAD / config.num_threads()).max(PIECE_LEN);
    let pieces = std::iter::from_fn(|| take_ties(&mut entries, piece_len, &tie));
    pieces.partition(|piece| piece.len() > piece_len)
}

impl<'a> Level<'a> {
    pub fn first(text: &'a [u8], direction: Direction) -> Self {
        Self { text, depth: 0, direction }
    }

    fn next(self) -> Self {
        Self { depth: self.depth + HEAD_BYTES, ..self }
    }

    /// The entries lie from the last string to the first, so they are sorted against the direction.
    fn sorter(self, config: Config) -> Sorter {
        let sorter = Sorter::with_config(config);
        if self.direction == Direction::Ascending { sorter.descending() } else { sorter }
    }

    #[inline]
    fn load_head(self, entry: &mut Entry) {
        entry[0] = head(&string(self.text, *entry)[self.depth..]);
    }

    #[inline]
    fn compare(self, a: &Entry, b: &Entry) -> Ordering {
        let rest = |entry: &Entry| &string(self.text, *entry)[self.depth..];
        a[0].cmp(&b[0]).then_with(|| rest(a).cmp(rest(b)))
    }

    fn sort_by_heads(sorter: &mut Sorter, entries: &mut [Entry]) {
        sorter.par_sort_unstable_by_key(entries, |entry| entry[0]);
    }

    fn sort_by_strings(self, sorter: &mut Sorter, entries: &mut [Entry]) {
        sorter.par_sort_unstable_by_key(entries, |&entry| &string(self.text, entry)[self.depth..]);
    }

    /// Sorts `entries` on all threads of `config`. Their heads are the same afterwards.
    pub fn sort(self, entries: &mut [Entry], config: &Config) {
        if self.depth >= MAX_DEPTH {
            return self.sort_by_strings(&mut self.sorter(config.clone()), entries);
        }
        Self::sort_by_heads(&mut self.sorter(config.clone()), entries);
        let (long_ties, pieces) = cut_into_pieces(entries, config, tie);
        config.for_each(pieces, |piece| {
            let alone = Config::new().max_threads(std::num::NonZeroUsize::MIN);
            self.sort_ties(piece, &mut self.sorter(alone));
        });
        for tie in long_ties.into_iter().filter(|tie| is_open(tie)) {
            let shared_head = tie[0][0];
            config.for_each(tie.chunks_mut(PIECE_LEN), |piece| {
                piece.iter_mut().for_each(|entry| self.next().load_head(entry))
            });
            self.next().sort(tie, config);
            config.for_each(tie.chunks_mut(PIECE_LEN), |piece| {
                piece.iter_mut().for_each(|entry| entry[0] = shared_head)
            });
        }
    }

    /// Sorts the ties among `entries`, which are in the order of their heads, on this thread.
    fn sort_ties(self, mut entries: &mut [Entry], sorter: &mut Sorter) {
        /// The strings of a shorter tie are in the cache by now, and are better compared.
        const COMPARED_LEN: usize = 8;
        let next = self.next();
        let mut ties = Vec::new();
        while let Some(window) = take_ties(&mut entries, WINDOW_LEN, tie) {
            ties.extend(
                window.chunk_by_mut(tie).filter(|tie| is_open(tie)).map(|tie| (tie[0][0], tie)),
            );
            ties.iter_mut()
                .flat_map(|(_, tie)| tie.iter_mut())
                .for_each(|entry| next.load_head(entry));
            for (shared_head, tie) in ties.drain(..) {
                if tie.len() <= COMPARED_LEN {
                    tie.sort_unstable_by(|a, b| self.direction.apply(next.compare(b, a)));
                } else if next.depth >= MAX_DEPTH {
                    next.sort_by_strings(sorter, tie);
                } else {
                    Self::sort_by_heads(sorter, tie);
                    next.sort_ties(tie, sorter);
                }
                tie.iter_mut().for_each(|entry| entry[0] = shared_head);
            }
        }
    }
}
