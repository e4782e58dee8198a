//! Finding the few least elements of many short rows, with each row in one lane of the vectors.
//!
//! A short row is done before a selection has repaid its start. So a group of rows is read column by column, and each
//! element is inserted among the least of its row so far, without a branch.

use crate::vectors::vectorized;
use std::array::from_fn;
use std::hint::select_unpredictable;

/// The rows of a group.
const LANES: usize = 16;

/// Each element is compared with up to this many.
const MAX_K: usize = 16;

/// One number for each row of a group. They are signed, because AVX2 compares no others.
type Lanes = [i64; LANES];

/// Whether [`find`] suits the least `k` of so many `rows`.
pub fn pays(k: usize, row_len: usize, rows: usize) -> bool {
    /// In a longer row, it is faster to rule out most elements first.
    const MAX_ROW_LEN: usize = 256;
    k <= MAX_K && row_len <= MAX_ROW_LEN && rows >= LANES / 2
}

/// The elements of one rank in the rows of a group.
#[derive(Clone, Copy)]
struct Place {
    keys: Lanes,
    indices: Lanes,
}

/// Inserts the elements of one column into the sorted `places`, each behind its equals, and returns those that drop out.
#[inline(always)]
fn insert(places: &mut [Place], column: Place) -> Place {
    let mut carried = column;
    for place in places {
        let old = *place;
        let gives_way = |lane: usize| column.keys[lane] < old.keys[lane];
        let choose = |yes: Lanes, no: Lanes| {
            from_fn(|lane| select_unpredictable(gives_way(lane), yes[lane], no[lane]))
        };
        *place = Place {
            keys: choose(carried.keys, old.keys),
            indices: choose(carried.indices, old.indices),
        };
        carried = Place {
            keys: choose(old.keys, column.keys),
            indices: choose(old.indices, column.indices),
        };
    }
    carried
}

/// Writes the first `k` indices of the stable argsort of each row of `v` to `indices`.
pub fn find<B: Copy>(
    v: &[B],
    row_len: usize,
    k: usize,
    key: impl Fn(&B) -> u64 + Copy,
    indices: &mut [usize],
) {
    let places = &mut [Place { keys: [0; LANES], indices: [0; LANES] }; MAX_K][..k];
    // The lanes that a last group has no rows for keep what they held, and are not read.
    let mut columns = vec![[v[0]; LANES]; row_len];
    for (group, indices) in v.chunks(LANES * row_len).zip(indices.chunks_mut(LANES * k)) {
        for (lane, row) in (0..LANES).zip(group.chunks(row_len)) {
            columns.iter_mut().zip(row).for_each(|(column, &item)| column[lane] = item);
        }
        vectorized(
            #[inline(always)]
            || {
                for (index, column) in columns.iter().enumerate() {
                    let keys = from_fn(|lane| key(&column[lane]).cast_signed() ^ i64::MIN);
                    let column = Place { keys, indices: [index as i64; LANES] };
                    let dropped = insert(&mut places[..index.min(k)], column);
                    if let Some(free) = places.get_mut(index) {
                        *free = dropped;
                    }
                }
            },
        );
        for (lane, indices) in (0..LANES).zip(indices.chunks_mut(k)) {
            for (index, place) in indices.iter_mut().zip(&*places) {
                *index = place.indices[lane] as usize;
            }
        }
    }
}
