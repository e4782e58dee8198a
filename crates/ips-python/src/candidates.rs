//! Ruling out most of a row when only its few least elements are wanted.
//!
//! The row is seen as a table with a few dozen columns, and vectors find the least key of each column. At least k keys are
//! then no greater than the k-th least of those, and hardly more than k are.

use crate::vectors::vectorized;

const COLUMNS: usize = u32::BITS as usize;

/// Whether [`find`] leaves few candidates for the least `k` of a row.
pub fn pays(k: usize, row_len: usize) -> bool {
    /// A longer row is better shared by all threads.
    const MAX_ROW_LEN: usize = 1 << 16;
    k <= COLUMNS / 2 && (2 * COLUMNS + 1..=MAX_ROW_LEN).contains(&row_len)
}

/// Replaces `candidates` by ascending indices of `row`, among which are those of its `k` least keys and their equals.
pub fn find<B>(row: &[B], k: usize, key: impl Fn(&B) -> u64 + Copy, candidates: &mut Vec<usize>) {
    let (lines, rest) = row.as_chunks::<COLUMNS>();
    let mut least = [u64::MAX; COLUMNS];
    vectorized(
        #[inline(always)]
        || {
            for line in lines {
                least = std::array::from_fn(|column| least[column].min(key(&line[column])));
            }
        },
    );
    ips2ra::sort_unstable(&mut least);
    let bar = least[k - 1];

    candidates.clear();
    let mut add = |first: usize, mut marks: u32| {
        while marks != 0 {
            candidates.push(first + marks.trailing_zeros() as usize);
            marks &= marks - 1;
        }
    };
    vectorized(
        #[inline(always)]
        move || {
            let mark = |marks, (item, column)| marks | u32::from(key(item) <= bar) << column;
            for (number, line) in lines.iter().enumerate() {
                add(number * COLUMNS, line.iter().zip(0..u32::BITS).fold(0, mark));
            }
            add(lines.len() * COLUMNS, rest.iter().zip(0..u32::BITS).fold(0, mark));
        },
    );
}
