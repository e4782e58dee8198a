//! Which method sorts which numbers. Every threshold of this crate stands here.

use crate::columns;
use ips_classify::internal::Profile;
use ips_simd::Isa;

/// With fewer values in their range, counters would wait for each other, and vector partitions are faster.
const MIN_COUNTED_RANGE: u64 = 16;

/// The widest vectors, those of AVX-512.
const WIDEST_VECTOR_BYTES: usize = 64;

/// With more lanes, a few vector partitions are faster than a tally.
const MAX_TALLIED_LANES: usize = 4;

/// Without vectors, fewer keys are compared faster than they are distributed.
const MIN_SCALAR_PASS_LEN: usize = 80;

/// Fewer keys do not repay the sample of the column sort or, without vectors, a second try at a pass.
const LONG_LEN: usize = 512;

/// The numbers of one width on this CPU.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// The size of a number.
    pub(crate) bytes: usize,
    /// How many numbers a register holds.
    pub(crate) lanes: usize,
}

/// How the quicksort goes on with a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Partition it in two with the kernels, and choose anew for each side.
    Halve,
    /// Leave it to the standard library.
    Compare,
    /// Count it, with a counter for each value in its range.
    Count,
    /// Sort it as numbers of half the width, so that a register holds twice as many.
    Narrow,
    /// Put each number in the column of a table that its value names, and sort the columns side by side.
    Columns,
    /// Distribute it by counting passes, and finish with networks or, without vectors, by insertion.
    Scatter,
    /// Try [`Columns`](Self::Columns), and go on to [`Scatter`](Self::Scatter) if it is not even enough for that.
    ColumnsOrScatter,
}

/// How a whole task is sorted without moving a number, if it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    /// With a counter for each value in the range, on all threads.
    ByValue,
    /// With a small hash table of counters, on one thread.
    ByHash,
}

/// Whether a part may be sorted as numbers of half the width. A program links the kernels of that width only if so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Narrowing {
    Allowed,
    Never,
}

impl Shape {
    #[inline(always)]
    pub(crate) fn of<K>() -> Self {
        let bytes = size_of::<K>();
        Self { bytes, lanes: Isa::best().lanes(bytes.max(2)) }
    }

    fn has_vectors(self) -> bool {
        self.lanes > 1
    }

    fn has_widest_vectors(self) -> bool {
        self.lanes * self.bytes == WIDEST_VECTOR_BYTES
    }

    /// Counting pays if `len` numbers have fewer values than this in their range. The wider the vectors, the more it
    /// takes to beat their partitions.
    fn counted_range(self, len: usize) -> u64 {
        let keys_per_value = match self.lanes * self.bytes {
            ..32 => 1,
            32 => 2,
            _ => 8,
        };
        len as u64 / keys_per_value
    }

    /// Up to this length, vector partitions beat any pass that takes one key at a time.
    fn halved_len(self) -> usize {
        8 * self.lanes * self.lanes.max(4)
    }

    /// Above this length, a distribution beats the partitions of evenly spread keys.
    fn distributed_len(self) -> usize {
        let margin = if self.has_widest_vectors() { 6 } else { 2 };
        margin * self.halved_len()
    }

    /// How `threads` with `cache_bytes` each count a task of `len` numbers, if that pays.
    pub(crate) fn counting(
        self,
        len: usize,
        threads: usize,
        cache_bytes: usize,
        profile: Profile,
    ) -> Option<Counting> {
        // Each thread clears and reads all counters, so they must stay in its cache.
        let cached_counters = (cache_bytes / size_of::<u64>()) as u64;
        let most_counters = self.counted_range(len / threads).min(cached_counters);
        let partitions_are_faster =
            profile.range < MIN_COUNTED_RANGE && self.has_vectors() && threads == 1;
        if profile.range < most_counters && !partitions_are_faster {
            return Some(Counting::ByValue);
        }
        let has_few_values = (self.lanes..=Profile::FEW_VALUES).contains(&profile.distinct);
        let suits_tally =
            has_few_values && !profile.is_dominated && self.lanes <= MAX_TALLIED_LANES;
        (suits_tally && threads == 1).then_some(Counting::ByHash)
    }

    /// The method for a part of `len` numbers, if it is too short for a pass to pay, whatever they are.
    #[inline(always)]
    pub(crate) fn short_method(self, len: usize) -> Option<Method> {
        if self.has_vectors() {
            (len <= self.halved_len()).then_some(Method::Halve)
        } else {
            (len < MIN_SCALAR_PASS_LEN).then_some(Method::Compare)
        }
    }

    /// The method for a longer part, whose sample spans so many `steps` without the low bits in which it agrees.
    #[inline(always)]
    pub(crate) fn method(
        self,
        len: usize,
        profile: Profile,
        steps: u64,
        scratch_bytes: usize,
        narrowing: Narrowing,
    ) -> Method {
        // The sample misses some of the range, so it may fill only half of the scratch with counters.
        let fitting_counters = (scratch_bytes / size_of::<u32>() / 2) as u64;
        let most_counters = self.counted_range(len).min(fitting_counters);
        if (MIN_COUNTED_RANGE..most_counters).contains(&profile.range) {
            return Method::Count;
        }

        let has_halves = self.has_vectors() && self.bytes > 2;
        // One bit is kept free for the part of the range that the sample misses.
        let fits_half = steps >> (4 * self.bytes - 1) == 0;
        let has_enough_values = profile.distinct > Profile::FEWEST_VALUES;
        if narrowing == Narrowing::Allowed && has_halves && fits_half && has_enough_values {
            return Method::Narrow;
        }

        let fits_scratch = len < scratch_bytes / self.bytes;
        let suits_a_pass = profile.is_even && len > self.distributed_len() && fits_scratch;
        if !self.has_vectors() {
            let is_short_and_distinct = len < LONG_LEN && profile.distinct == len;
            return if suits_a_pass {
                Method::Scatter
            } else if is_short_and_distinct {
                Method::Compare
            } else {
                Method::Halve
            };
        }
        if !suits_a_pass || !has_halves {
            Method::Halve
        } else if len < LONG_LEN {
            Method::Scatter
        } else if len > columns::max_len(self.bytes, scratch_bytes) {
            Method::Halve
        } else if self.has_widest_vectors() {
            Method::Columns
        } else {
            Method::ColumnsOrScatter
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVEN: Profile =
        Profile { distinct: usize::MAX, is_dominated: false, range: u64::MAX, is_even: true };
    const CLUSTERED: Profile = Profile { is_even: false, ..EVEN };
    const FEW: Profile = Profile { distinct: 26, ..CLUSTERED };
    const DENSE: Profile = Profile { distinct: 900, range: 1000, ..EVEN };

    #[test]
    fn each_kind_of_part_has_its_method() {
        use Method::*;
        // Each row has the logarithm of the length, the bytes, the lanes, the profile and the method.
        let table = [
            (8, 8, 8, EVEN, Halve),
            (13, 8, 4, EVEN, ColumnsOrScatter),
            (13, 2, 16, Profile { range: 60_000, ..EVEN }, Halve),
            (12, 8, 8, DENSE, Narrow),
            (13, 8, 8, EVEN, Columns),
            (13, 8, 8, CLUSTERED, Halve),
            (13, 8, 8, DENSE, Count),
            (13, 8, 1, EVEN, Scatter),
            (6, 8, 1, EVEN, Compare),
        ];
        for row @ (log_len, bytes, lanes, profile, expected) in table {
            let shape = Shape { bytes, lanes };
            let len = 1 << log_len;
            let longer = || shape.method(len, profile, profile.range, 1 << 20, Narrowing::Allowed);
            assert_eq!(shape.short_method(len).unwrap_or_else(longer), expected, "{row:?}");
        }
    }

    #[test]
    fn close_numbers_are_counted_and_few_are_tallied_on_narrow_vectors() {
        let counting = |lanes, threads, profile| {
            Shape { bytes: 8, lanes }.counting(1 << 20, threads, 1 << 20, profile)
        };
        assert_eq!(counting(8, 1, DENSE), Some(Counting::ByValue));
        assert_eq!(counting(8, 16, DENSE), Some(Counting::ByValue));
        assert_eq!(counting(4, 1, FEW), Some(Counting::ByHash));
        assert_eq!(counting(8, 1, FEW), None);
        assert_eq!(counting(4, 1, EVEN), None);
    }
}
