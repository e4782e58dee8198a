//! Replacing wide words that repeat by their ranks.
//!
//! Prices, readings and hashed ids have few values, but vary in more bits than a round can pack. Each tie would then be
//! read again, all over the column, only to find that its rows are equal. A rank tells the values apart in a few bits.

use crate::rows::{BLOCK_LEN, Rows};
use crate::threads::Threads;
use foldhash::{HashMap, HashSet};

/// Each thread collects the words of its stripe, which pays if it meets each of them this often.
const MIN_REPEATS: usize = 16;

/// A larger table would miss the cache as often as a further round does.
const MAX_RANK_BITS: u32 = 17;

/// Writes one word for each of some rows.
type Read<'a> = &'a (dyn Fn(&Rows<'_>, &mut [u64]) + Sync);

/// The distinct words of a field, each with its rank among them.
pub(crate) struct DistinctWords(HashMap<u64, u32>);

impl DistinctWords {
    /// The words that `read` gives for `rows`, if they are few and their ranks fit `max_bits`.
    pub(crate) fn of(
        rows: &Rows<'_>,
        read: Read<'_>,
        max_bits: u32,
        threads: Threads,
    ) -> Option<Self> {
        let stripe_len = threads.stripe_len(rows.len());
        let limit = (stripe_len / MIN_REPEATS).min(1 << max_bits.min(MAX_RANK_BITS));
        if estimate_count(rows, read) > limit {
            return None;
        }
        let mut all = Vec::new();
        for of_stripe in threads.map(rows.chunks(stripe_len), |rows| collect(&rows, read, limit)) {
            all.extend(of_stripe?);
        }
        threads.sorter().par_sort_unstable(&mut all);
        all.dedup();
        // The stripes may hold different words, and so more together than the limit.
        Some(Self(all.into_iter().zip(0..).collect())).filter(|all| all.bits() <= max_bits)
    }

    /// The width of a rank.
    pub(crate) fn bits(&self) -> u32 {
        self.0.len().next_power_of_two().ilog2()
    }

    /// Puts the rank of each of `words` behind its key.
    pub(crate) fn append(&self, words: &[u64], keys: &mut [u64]) {
        let bits = self.bits();
        for (key, word) in keys.iter_mut().zip(words) {
            *key = *key << bits | u64::from(self.0[word]);
        }
    }
}

/// Chao's estimate of the number of distinct words. The more words of a sample come once, and the fewer twice, the more
/// it has missed.
fn estimate_count(rows: &Rows<'_>, read: Read<'_>) -> usize {
    // An odd step does not follow a period of a power of two.
    let step = (rows.len().isqrt() / 2) | 1;
    let sample: Vec<u32> = (0..rows.len()).step_by(step).map(|place| rows.get(place)).collect();
    let mut words = vec![0; sample.len()];
    read(&Rows::List(&sample), &mut words);
    ips2ra::sort_unstable(&mut words);
    let counts = words.chunk_by(u64::eq).map(<[u64]>::len);
    let once = counts.clone().filter(|&count| count == 1).count();
    let twice = counts.clone().filter(|&count| count == 2).count();
    counts.count() + once.saturating_mul(once) / (2 * (twice + 1))
}

/// The distinct words of `rows`, unless they turn out to be more than `limit`.
fn collect(rows: &Rows<'_>, read: Read<'_>, limit: usize) -> Option<HashSet<u64>> {
    let mut distinct = HashSet::default();
    let mut words = Vec::new();
    for block in rows.chunks(BLOCK_LEN) {
        words.resize(block.len(), 0);
        read(&block, &mut words);
        for &word in &words {
            // Nearly all words are known, and looking one up is faster than inserting it again.
            if !distinct.contains(&word) {
                distinct.insert(word);
            }
        }
        if distinct.len() > limit {
            return None;
        }
    }
    Some(distinct)
}
