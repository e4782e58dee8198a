//! Ruling out most of a row when only its few least elements are wanted.
//!
//! The row is seen as a table with a few dozen columns, and vectors find the least key of each column. At least k keys are
//! then no greater than the k-th least of those, and hardly more than k are. To find them without reading the row again,
//! the least keys are also kept for each *band* of a few lines.

use crate::vectors::vectorized;
use std::array::from_fn;

const COLUMNS: usize = u32::BITS as usize;

/// The elements of a band.
const BAND_LEN: usize = 8 * COLUMNS;

/// Whether [`Candidates::find`] leaves few for the least `k` of a row.
pub fn pays(k: usize, row_len: usize) -> bool {
    /// A longer row is better shared by all threads.
    const MAX_ROW_LEN: usize = 1 << 16;
    k <= COLUMNS / 2 && (2 * COLUMNS + 1..=MAX_ROW_LEN).contains(&row_len)
}

/// Some elements of a row, in their order. Its buffers serve one row after another.
pub struct Candidates<B> {
    pub indices: Vec<usize>,
    pub values: Vec<B>,
    least_of_bands: Vec<[u64; COLUMNS]>,
}

impl<B: Copy> Candidates<B> {
    pub fn new() -> Self {
        Self { indices: Vec::new(), values: Vec::new(), least_of_bands: Vec::new() }
    }

    /// Takes a few elements of `row`, among which are those with its `k` least keys and their equals.
    pub fn find(&mut self, row: &[B], k: usize, key: impl Fn(&B) -> u64 + Copy) {
        let (whole_lines, rest) = row.split_at(row.len() - row.len() % COLUMNS);
        let mut least = self.scan(whole_lines, key);
        ips2ra::sort_unstable(&mut least);
        let bar = least[k - 1];

        self.indices.clear();
        for (band, least) in self.least_of_bands.iter().enumerate() {
            let mark = |marks, (&least, column)| marks | u32::from(least <= bar) << column;
            let mut marks = vectorized(
                #[inline(always)]
                || least.iter().zip(0..u32::BITS).fold(0, mark),
            );
            while marks != 0 {
                let first = band * BAND_LEN + marks.trailing_zeros() as usize;
                let column = (first..whole_lines.len().min(first + BAND_LEN)).step_by(COLUMNS);
                self.indices.extend(column.filter(|&index| key(&row[index]) <= bar));
                marks &= marks - 1;
            }
        }
        ips2ra::sort_unstable(&mut self.indices);
        let last_line = (whole_lines.len()..).zip(rest);
        self.indices.extend(last_line.filter(|(_, item)| key(item) <= bar).map(|(index, _)| index));
        self.values.clear();
        self.values.extend(self.indices.iter().map(|&index| row[index]));
    }

    /// Notes the least keys of each band of `lines`, and returns those of the whole columns.
    fn scan(&mut self, lines: &[B], key: impl Fn(&B) -> u64 + Copy) -> [u64; COLUMNS] {
        self.least_of_bands.resize(lines.len().div_ceil(BAND_LEN), [0; COLUMNS]);
        let bands = lines.chunks(BAND_LEN).zip(&mut self.least_of_bands);
        vectorized(
            #[inline(always)]
            move || {
                let mut overall = [u64::MAX; COLUMNS];
                for (band, noted) in bands {
                    let mut least = [u64::MAX; COLUMNS];
                    for line in band.as_chunks::<COLUMNS>().0 {
                        least = from_fn(|column| least[column].min(key(&line[column])));
                    }
                    overall = from_fn(|column| overall[column].min(least[column]));
                    *noted = least;
                }
                overall
            },
        )
    }
}
