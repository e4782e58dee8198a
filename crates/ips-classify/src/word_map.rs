//! An order-preserving map from 64-bit words to buckets, fitted to a sample.
//!
//! If the sampled range is small, each word in it gets a bucket. Otherwise the cheapest of three
//! forms that spreads the sample evenly is taken: a linear map, a lookup table of splitters, or the decision
//! tree. Words outside the sampled range go to the outer buckets.

use crate::tree::{Equality, Tree};
use crate::tree_plan::{PlanMemory, TreePlan};
use ips_core::{BucketState, Classifier};

/// Entries of the table. With the splitters it takes half of an L1 cache.
const CELLS: usize = 4096;
/// The most ranges between splitters.
const MAX_RANGES: usize = 1 << TreePlan::MAX_LEVELS;
/// A bucket with this many times its share of the sample is crowded.
const CROWDED_FACTOR: usize = 3;
/// A form is rejected if crowded buckets hold more than one in this many sample words.
const CROWDED_SHARE: usize = 12;

/// Equal slices of a range of words.
#[derive(Clone, Copy, Debug)]
pub struct Linear {
    low: u64,
    span: u64,
    shift: u32,
    scale: u32,
}

impl Linear {
    /// Cuts `low..=high` into at most `buckets` slices.
    #[inline]
    pub fn new(low: u64, high: u64, buckets: usize) -> Self {
        let span = high.saturating_sub(low);
        // Narrowed to 32 bits, the product is one vector instruction.
        let shift = 32_u32.saturating_sub(span.leading_zeros());
        let scale = (((buckets as u64) << 32) / ((span >> shift) + 1)).min(u32::MAX.into()) as u32;
        Self { low, span, shift, scale }
    }

    /// The slice of a `word` inside the range. For any other the result is unspecified.
    #[inline(always)]
    pub fn slice_inside(self, word: u64) -> usize {
        self.slice_at(word.wrapping_sub(self.low))
    }

    /// The slice of `word`, or the nearest one.
    #[inline(always)]
    pub fn slice(self, word: u64) -> usize {
        self.slice_at(word.saturating_sub(self.low).min(self.span))
    }

    #[inline(always)]
    fn slice_at(self, offset: u64) -> usize {
        ((u64::from((offset >> self.shift) as u32) * u64::from(self.scale)) >> 32) as usize
    }
}

/// How the table is indexed.
#[derive(Clone, Copy, Debug)]
enum Cells {
    Linear(Linear),
    /// 64 cells for each doubling of the distance from `low`, for heavy tails.
    Logarithmic {
        low: u64,
    },
}

#[inline(always)]
fn logarithmic_cell(low: u64, word: u64) -> usize {
    let distance = word.saturating_sub(low).min(1 << 62).cast_signed() + 1;
    (((distance as f64).to_bits() - 1_f64.to_bits()) >> 46) as usize
}

impl Cells {
    #[inline(always)]
    fn of_all(self, words: &[u64], cells: &mut [usize]) {
        let pairs = words.iter().zip(cells);
        match self {
            Self::Linear(line) => pairs.for_each(|(&word, cell)| *cell = line.slice(word)),
            Self::Logarithmic { low } => {
                pairs.for_each(|(&word, cell)| *cell = logarithmic_cell(low, word))
            }
        }
    }
}

/// The memory behind a [`WordMap`].
pub struct WordTables {
    /// For each cell, the first splitter in it or after it.
    first: [u16; CELLS],
    /// Ascending and closed by `u64::MAX`, or the nodes of a tree.
    splitters: [u64; MAX_RANGES],
}

impl WordTables {
    /// Bind it with a `let` of its own, like [`PlanMemory::EMPTY`].
    pub const EMPTY: Self = Self { first: [0; _], splitters: [0; _] };

    /// Fills `splitters` with the distinct quantiles of `sample`, and returns their number.
    fn pick_splitters(&mut self, sample: &[u64], ranges: usize) -> usize {
        let mut count = 0;
        for range in 1..ranges {
            let word = sample[range * sample.len() / ranges];
            if count == 0 || self.splitters[count - 1] != word {
                self.splitters[count] = word;
                count += 1;
            }
        }
        self.splitters[count] = u64::MAX;
        count
    }

    fn index_splitters(&mut self, count: usize, cells: Cells) {
        let mut filled = 0;
        for (index, &splitter) in self.splitters[..count].iter().enumerate() {
            let mut cell = [0];
            cells.of_all(&[splitter], &mut cell);
            self.first[filled..=cell[0]].fill(index as u16);
            filled = cell[0] + 1;
        }
        self.first[filled..].fill(count as u16);
    }
}

#[derive(Clone, Copy, Debug)]
enum Form {
    /// Bucket `i` is the word `(low + i) << shift`. The outer two also take what lies beyond.
    Dense {
        low: u64,
        shift: u32,
    },
    Linear(Linear),
    /// A word is compared with the first splitter of its cell only. More of them in one cell just
    /// make a larger bucket.
    Table(Cells),
    Tree {
        nodes: usize,
    },
}

/// Maps words to buckets so that a greater word never gets an earlier bucket.
#[derive(Clone, Copy)]
pub struct WordMap<'a> {
    form: Form,
    equality: Equality,
    buckets: usize,
    tables: &'a WordTables,
}

impl<'a> WordMap<'a> {
    /// The most ranges that `fit` takes.
    pub const MAX_RANGES: usize = MAX_RANGES;

    /// The length of the sample for `ranges` ranges.
    pub fn sample_len(ranges: usize) -> usize {
        TreePlan::sample_len(ranges.next_power_of_two().ilog2().max(5), 8)
    }

    /// A map with a bucket for each word in the range of the sorted `sample`, if those are at most
    /// `max_buckets`. No word has any of its lowest `unused_bits` set.
    pub fn dense(sample: &[u64], unused_bits: u32, max_buckets: usize) -> Option<Self> {
        let low = sample.first()? >> unused_bits;
        let high = sample.last()? >> unused_bits;
        // An outer bucket is never finished, so it should get no word of the sample.
        let margin = u64::from(high - low < max_buckets as u64 - 2);
        let low = low.saturating_sub(margin);
        let high = high.saturating_add(margin);
        (high - low < max_buckets as u64).then(|| Self {
            form: Form::Dense { low, shift: unused_bits },
            equality: Equality::Without,
            buckets: (high - low) as usize + 1,
            tables: &WordTables::EMPTY,
        })
    }

    /// A map with about `ranges` even buckets, and at most `max_buckets` with those for heavy
    /// words. `sample` is sorted, and has [`sample_len`](Self::sample_len) words.
    pub fn fit(
        sample: &mut [u64],
        ranges: usize,
        max_buckets: usize,
        tables: &'a mut WordTables,
    ) -> Self {
        let ranges = ranges.clamp(2, max_buckets.min(MAX_RANGES));
        let low = sample[0];
        let high = sample[sample.len() - 1];
        let form = Form::Linear(Linear::new(low, high, ranges));
        let equality = Equality::Without;
        if low < high
            && (WordMap { form, equality, buckets: ranges, tables }).spreads(sample, ranges)
        {
            return Self { form, equality, buckets: ranges, tables };
        }

        let share = (sample.len() / ranges).max(2);
        let heavy = sample.windows(share).any(|run| run[0] == run[share - 1]);
        let equality = if heavy { Equality::With } else { Equality::Without };
        let ranges = if heavy { ranges.min(max_buckets / 2) } else { ranges };
        let count = tables.pick_splitters(sample, ranges);
        let buckets = equality.spread(count + 1);
        let line = Linear::new(tables.splitters[0], tables.splitters[count - 1], CELLS);
        for cells in [Cells::Linear(line), Cells::Logarithmic { low }] {
            tables.index_splitters(count, cells);
            let form = Form::Table(cells);
            if (WordMap { form, equality, buckets, tables }).spreads(sample, ranges) {
                return Self { form, equality, buckets, tables };
            }
        }

        let levels = ranges.next_power_of_two().ilog2().min(max_buckets.ilog2());
        let mut memory = PlanMemory::EMPTY;
        let TreePlan { nodes, equality, .. } =
            TreePlan::new(sample, &u64::lt, levels, max_buckets, &mut memory);
        tables.splitters[..nodes].copy_from_slice(&sample[..nodes]);
        Self { form: Form::Tree { nodes }, equality, buckets: equality.spread(nodes + 1), tables }
    }

    fn spreads(&self, sample: &[u64], ranges: usize) -> bool {
        let limit = (CROWDED_FACTOR * sample.len() / ranges).min(sample.len() * 3 / 4);
        let mut crowded = 0;
        let mut run = 0;
        let mut previous = 0;
        let mut buckets = [0; 64];
        for words in sample.chunks(buckets.len()) {
            self.apply(words, &mut buckets[..words.len()]);
            for &bucket in
                buckets[..words.len()].iter().filter(|&&bucket| self.single_word(bucket).is_none())
            {
                run = if bucket == previous { run + 1 } else { 1 };
                previous = bucket;
                crowded += if run == limit { limit } else { usize::from(run > limit) };
            }
        }
        crowded * CROWDED_SHARE <= sample.len()
    }

    /// The number of buckets.
    #[inline]
    pub fn num_buckets(&self) -> usize {
        self.buckets
    }

    /// The one word that `bucket` holds, if it is an equality bucket.
    pub fn single_word(&self, bucket: usize) -> Option<u64> {
        match self.form {
            Form::Dense { low, shift } => {
                let word = low + bucket as u64;
                let takes_less = bucket == 0 && word > 0;
                let takes_greater = bucket + 1 == self.buckets && word < u64::MAX >> shift;
                (!takes_less && !takes_greater).then_some(word << shift)
            }
            Form::Table(_) if self.equality == Equality::With && bucket % 2 == 1 => {
                Some(self.tables.splitters[bucket / 2])
            }
            Form::Tree { nodes } if self.tree(nodes).state(bucket) == BucketState::Finished => {
                let leaf = nodes + 1 + bucket / 2;
                Some(self.tables.splitters[(leaf >> (leaf.trailing_ones() + 1)) - 1])
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn tree(&self, nodes: usize) -> Tree<'a, u64, impl Fn(&u64, &u64) -> bool> {
        Tree::new(&self.tables.splitters[..nodes], self.equality, &u64::lt)
    }

    /// Writes the bucket of each word. Inlined, so that a caller can compile it for wide registers.
    #[inline(always)]
    pub fn apply(&self, words: &[u64], buckets: &mut [usize]) {
        match self.form {
            Form::Dense { low, shift } => {
                let last = self.buckets as u64 - 1;
                for (word, bucket) in words.iter().zip(buckets) {
                    *bucket = (word >> shift).saturating_sub(low).min(last) as usize;
                }
            }
            Form::Linear(line) => Cells::Linear(line).of_all(words, buckets),
            Form::Table(cells) => {
                cells.of_all(words, buckets);
                self.look_up(words, buckets);
            }
            Form::Tree { nodes } => self.tree(nodes).classify_batch(words, buckets),
        }
    }

    /// Turns cells into buckets. Kept out of wide code, where it would become slow gathers.
    #[inline(never)]
    fn look_up(&self, words: &[u64], cells: &mut [usize]) {
        let entry = |cell: usize| {
            let range = usize::from(self.tables.first[cell % CELLS]);
            (range, self.tables.splitters[range % MAX_RANGES])
        };
        let pairs = words.iter().zip(cells);
        match self.equality {
            Equality::Without => pairs.for_each(|(&word, cell)| {
                let (range, splitter) = entry(*cell);
                *cell = range + usize::from(word > splitter);
            }),
            Equality::With => pairs.for_each(|(&word, cell)| {
                let (range, splitter) = entry(*cell);
                *cell = 2 * range + usize::from(word >= splitter) + usize::from(word > splitter);
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, vec, vec::Vec};

    #[test]
    fn a_dense_map_finishes_every_bucket_of_its_sample() {
        for (low, high, shift) in [(0, 1, 63), (7, 7, 0), (0, 61, 48), (u64::MAX - 9, u64::MAX, 0)]
        {
            let map = WordMap::dense(&[low << shift, high << shift], shift, 64).unwrap();
            let near = low.saturating_sub(3)..=high.saturating_add(3).min(u64::MAX >> shift);
            let words: Vec<_> = near.map(|value| value << shift).collect();
            let mut buckets = vec![0; words.len()];
            map.apply(&words, &mut buckets);
            assert!(buckets.is_sorted() && buckets[words.len() - 1] < map.num_buckets());
            for (&word, &bucket) in words.iter().zip(&buckets) {
                let sampled = (low..=high).contains(&(word >> shift));
                assert!(map.single_word(bucket).map_or(!sampled, |single| single == word));
            }
        }
        assert!(WordMap::dense(&[0, 64], 0, 64).is_none());
    }

    #[test]
    fn each_form_is_chosen_and_keeps_the_order() {
        type Shape = fn(u64) -> u64;
        let shapes: [(&str, Shape); 6] = [
            ("Linear", |i| i << 40),
            ("Table(Linear", |i| if i < 500 { i + 9 } else { 1 << 60 }.min(300)),
            ("Table(Linear", |_| 7),
            ("Table(Linear", |_| u64::MAX),
            ("Table(Log", |i| (8 + i % 10) << (i / 10)),
            ("Tree", |i| (i / 128) << 60 | i),
        ];
        for (form, shape) in shapes {
            let mut sample: Vec<_> = (0..WordMap::sample_len(64) as u64).map(shape).collect();
            sample.sort_unstable();
            let near = |&word: &u64| [word.wrapping_sub(1), word, word.wrapping_add(1)];
            let mut words: Vec<_> = sample.iter().chain(&[0]).flat_map(near).collect();
            words.sort_unstable();
            let mut tables = WordTables::EMPTY;
            let map = WordMap::fit(&mut sample, 64, 128, &mut tables);
            assert!(format!("{:?}", map.form).starts_with(form), "{:?} is no {form}", map.form);
            let mut buckets = vec![0; words.len()];
            map.apply(&words, &mut buckets);
            assert!(buckets.is_sorted() && buckets[words.len() - 1] < map.num_buckets());
            for (&word, &bucket) in words.iter().zip(&buckets) {
                assert_eq!(map.single_word(bucket).unwrap_or(word), word);
            }
        }
    }
}
