//! What a sample shows about the keys of a task.

use ips_core::internal::neighbours;

/// What a sample shows about the keys of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Profile {
    /// An estimate of how many distinct keys there are.
    pub distinct: usize,
    /// Whether over two thirds of the keys are the same.
    pub is_dominated: bool,
    /// The greatest key less the least, or `u64::MAX` if the keys are no numbers.
    pub range: u64,
    /// Whether the keys are spread over that range without clusters.
    pub is_even: bool,
}

impl Profile {
    /// The longest sample for a plan. It shows repeats among up to a few hundred distinct values.
    pub const MAX_SAMPLE_LEN: usize = 32;

    /// Keys with up to this many distinct values take only a few partitions, and fit a tally with room to spare.
    pub const FEW_VALUES: usize = 100;

    /// With up to this many, the partitions are done before vectors could gain from packing or narrowing the keys.
    pub const FEWEST_VALUES: usize = 12;

    /// The length of the sample of `len` elements. A short slice can afford only a few.
    #[inline]
    pub fn sample_len(len: usize) -> usize {
        (len / 24).clamp(Self::MAX_SAMPLE_LEN / 4, Self::MAX_SAMPLE_LEN).min(len)
    }

    /// Whether eight pairs of neighbours go both ways. `falls` compares the pair at a position. Where one network sorts
    /// all keys, this stands in for a search for runs, which would take a third as long as the sort.
    #[inline(always)]
    pub fn looks_shuffled(len: usize, falls: impl Fn(usize) -> bool) -> bool {
        const PROBES: usize = 8;
        if len < 2 * PROBES {
            return false;
        }
        let mut falling = 0;
        for probe in 0..PROBES {
            falling += usize::from(falls(probe * (len / PROBES)));
        }
        (1..PROBES).contains(&falling)
    }

    /// The profile of `len` numbers, from a `sorted` sample that is not empty.
    #[inline]
    pub fn of_numbers(len: usize, sorted: &[u64]) -> Self {
        let range = sorted[sorted.len() - 1] - sorted[0];
        // Among even keys, neighbours in the sample are rarely a thousand times closer than the whole range.
        let close = neighbours(sorted).filter(|[a, b]| b - a <= range / 1024).count();
        Self { range, is_even: close <= sorted.len() / 8, ..Self::of_ranks(len, sorted) }
    }

    /// The profile of any `len` keys, from `sorted` numbers that are equal where the sampled keys are.
    #[inline]
    pub fn of_ranks(len: usize, sorted: &[u64]) -> Self {
        // How many values come at least once, twice and three times.
        let mut seen = [1, 0, 0];
        let mut copies = 1;
        let mut most_copies = 1;
        for [a, b] in neighbours(sorted) {
            copies = copies * usize::from(a == b) + 1;
            seen = [0, 1, 2].map(|earlier| seen[earlier] + usize::from(copies == earlier + 1));
            most_copies = most_copies.max(copies);
        }
        // This is Chao's estimate: the values that came only once or twice tell how many did not come at all.
        let once = seen[0] - seen[1];
        let twice = seen[1] - seen[2];
        let distinct = match seen[1] {
            0 => len,
            _ => len.min(seen[0] + once * once.saturating_sub(1) / (2 * twice + 2)),
        };
        Self {
            distinct,
            is_dominated: most_copies > sorted.len() * 2 / 3,
            range: u64::MAX,
            is_even: false,
        }
    }
}
