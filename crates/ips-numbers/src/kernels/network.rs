//! Sorting networks over up to 32 registers.
//!
//! While they are sorted, the keys are ranked column by column: lane `l` of register `r` has rank
//! `l * R + r`. Most comparators then join whole registers and need no shuffle. The columns are
//! sorted by Batcher's odd-even merge, joined by bitonic merges, and transposed at the end. `R` is a power
//! of two or three times one, so that little of a network is padding.

use super::vector::Vector;
use crate::codec::Codec;
use core::slice;
use num_traits::Bounded;

/// The rows of the table that [`Kernels::sort_columns`](crate::Kernels::sort_columns) takes.
pub const TABLE_ROWS: usize = 16;

/// Repeats `$body` with `$name` as a constant: the optimiser does not unroll loops this large.
macro_rules! unroll {
    ($name:ident in [$($value:expr),*] $body:block) => {
        $({ const $name: usize = $value; $body })*
    };
    ($name:ident < $end:expr, $body:block) => {
        // The optimiser takes quadratic time on straight code. A loop of one round cuts that into pieces until it is short.
        for _ in 0..1 {
            unroll!($name in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
                16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31] {
                if const { $name < $end } $body
            });
        }
    };
}

/// Whether `row` is ordered with the one `gap` further on when runs of `run` rows are merged.
const fn in_odd_even_layer(row: usize, run: usize, gap: usize) -> bool {
    row / (2 * run) == (row + gap) / (2 * run) && (row & gap == 0) == (gap == run)
}

/// The keys of one network.
struct Rows<V: Vector, const R: usize> {
    vector: V,
    rows: [V::Register; R],
}

impl<V: Vector, const R: usize> Rows<V, R> {
    #[cfg_attr(not(unoptimized), inline(always))]
    fn order(&mut self, a: usize, b: usize) {
        (self.rows[a], self.rows[b]) = self.vector.order(self.rows[a], self.rows[b]);
    }

    /// One layer of the odd-even merge of runs of `RUN` rows.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn odd_even_layer<const RUN: usize, const GAP: usize>(&mut self) {
        unroll!(ROW < R, {
            if const { ROW + GAP < R && in_odd_even_layer(ROW, RUN, GAP) } {
                self.order(ROW, ROW + GAP);
            }
        });
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn sort_columns(&mut self) {
        unroll!(RUN in [1, 2, 4, 8, 16] {
            unroll!(GAP in [16, 8, 4, 2, 1] {
                if const { GAP <= RUN && RUN < R } {
                    self.odd_even_layer::<RUN, GAP>();
                }
            });
        });
    }

    /// Orders each lane of a row with lane `lane ^ mask`. The one with `bit` set gets the maximum.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn order_lanes(&mut self, mask: usize, bit: usize) {
        let vector = self.vector;
        unroll!(ROW < R, {
            let (low, high) = vector.order(self.rows[ROW], vector.swap_lanes(self.rows[ROW], mask));
            self.rows[ROW] = vector.blend(low, high, bit);
        });
    }

    /// Merges neighbouring sorted runs of `WIDTH` columns.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn merge_columns<const WIDTH: usize>(&mut self) {
        let vector = self.vector;
        let mirror = 2 * WIDTH - 1;
        if const { R == 1 } {
            self.order_lanes(mirror, WIDTH);
        }
        unroll!(ROW < R / 2, {
            let other = R - 1 - ROW;
            let (low, high) =
                vector.order(self.rows[ROW], vector.swap_lanes(self.rows[other], mirror));
            self.rows[ROW] = vector.blend(low, high, WIDTH);
            self.rows[other] = vector.swap_lanes(vector.blend(high, low, WIDTH), mirror);
        });
        unroll!(GAP in [8, 4, 2, 1] {
            if const { GAP < WIDTH } {
                self.order_lanes(GAP, GAP);
            }
        });
        self.sort_bitonic_columns();
    }

    /// Sorts columns that only rise and then fall, or are a rotation of that.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn sort_bitonic_columns(&mut self) {
        unroll!(PARTS in [2, 4, 8, 16, 32] {
            if const { R.is_multiple_of(PARTS) } {
                self.halve::<PARTS>();
            }
        });
        unroll!(ROW < R, {
            if const { !R.is_power_of_two() && ROW.is_multiple_of(3) } {
                self.order(ROW, ROW + 2);
                self.order(ROW, ROW + 1);
                self.order(ROW + 1, ROW + 2);
            }
        });
    }

    /// Splits bitonic stretches of the columns in two, which leaves `PARTS` of them.
    #[cfg_attr(not(unoptimized), inline(always))]
    #[allow(clippy::erasing_op, clippy::identity_op)] // The unrolled constant is 0 or 1 in some copies.
    fn halve<const PARTS: usize>(&mut self) {
        unroll!(ROW < R, {
            if const { (ROW * PARTS / R).is_multiple_of(2) } {
                self.order(ROW, ROW + R / PARTS);
            }
        });
    }

    /// Transposes each square of `LANES` rows.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn transpose_squares(&mut self) {
        unroll!(STRIDE in [8, 4, 2, 1] {
            unroll!(ROW < R, {
                if const { STRIDE < V::LANES && ROW & STRIDE == 0 } {
                    let other = (ROW + STRIDE) % R;
                    (self.rows[ROW], self.rows[other]) = self.vector.exchange(self.rows[ROW], self.rows[other], STRIDE);
                }
            });
        });
    }

    /// Turns columns into rows. That takes `log2(R)` perfect shuffles, or `log2(LANES)` of their inverse.
    #[cfg_attr(not(unoptimized), inline(always))]
    #[allow(clippy::erasing_op, clippy::identity_op)] // The unrolled constant is 0 or 1 in some copies.
    fn transpose(&mut self) {
        unroll!(DONE in [1, 2, 4, 8, 16] {
            let old = self.rows;
            unroll!(ROW < R / 2, {
                if const { R.is_power_of_two() && R <= V::LANES } {
                    if const { DONE < R } {
                        (self.rows[2 * ROW], self.rows[2 * ROW + 1]) = self.vector.zip(old[ROW], old[ROW + R / 2]);
                    }
                } else if const { DONE < V::LANES } {
                    (self.rows[ROW], self.rows[ROW + R / 2]) = self.vector.unzip(old[2 * ROW], old[2 * ROW + 1]);
                }
            });
        });
    }
}

/// Reads `len` keys at `from`, and writes them in the order of `codec` to `to`, which may be the same place.
///
/// # Safety
/// Both must be valid for `len` keys, which must fit `R` registers and fill at least `R / 2` of them.
#[cfg_attr(not(unoptimized), inline(always))]
#[allow(clippy::erasing_op, clippy::identity_op)] // The unrolled constant is 0 or 1 in some copies.
pub(crate) unsafe fn sort<V: Vector, const R: usize>(
    vector: V,
    from: *const V::Key,
    to: *mut V::Key,
    len: usize,
    codec: Codec<V::Key>,
) {
    // The padding sorts last, so it is never stored.
    let last = codec.decode(V::Key::max_value());
    let padding = vector.splat(last);
    let mut keys = Rows { vector, rows: [padding; R] };
    unroll!(ROW < R, {
        // SAFETY: the lower half of the registers is full. If there are several, so is the first.
        keys.rows[ROW] = unsafe {
            if const { R == 1 } {
                vector.load_short(slice::from_raw_parts(from, len), last)
            } else if const { ROW < R / 2 } {
                vector.load(from.add(ROW * V::LANES))
            } else {
                vector.load_tail(from, len, ROW * V::LANES, padding)
            }
        };
    });
    if !codec.is_identity() {
        unroll!(ROW < R, {
            keys.rows[ROW] = vector.flip_bits(
                vector.flip_negatives(keys.rows[ROW], codec.flip_if_negative),
                codec.flip,
            );
        });
    }
    keys.sort_columns();
    unroll!(WIDTH in [1, 2, 4, 8, 16] {
        if const { WIDTH < V::LANES } {
            keys.merge_columns::<WIDTH>();
        }
    });
    keys.transpose();
    if !codec.is_identity() {
        unroll!(ROW < R, {
            keys.rows[ROW] = vector.flip_negatives(
                vector.flip_bits(keys.rows[ROW], codec.flip),
                codec.flip_if_negative,
            );
        });
    }
    unroll!(FROM_END < R, {
        let row = R - 1 - FROM_END;
        // SAFETY: the lower half of the registers is full. If there are several, so is the first.
        unsafe {
            if const { R == 1 } {
                vector.store_short(slice::from_raw_parts_mut(to, len), keys.rows[row]);
            } else if const { R <= R / 2 + FROM_END } {
                vector.store(to.add(row * V::LANES), keys.rows[row]);
            } else {
                vector.store_tail(to, len, row * V::LANES, keys.rows[row]);
            }
        }
    });
}

/// Sorts the columns of a `table` of [`TABLE_ROWS`] rows, and writes them one after another at `to`. A
/// lane is a column, so the sorting takes no shuffle.
///
/// # Safety
/// Each row must be at least as long as `counts`. `to` must have room for the sum of the counts, and for
/// one whole column more.
#[cfg_attr(not(unoptimized), inline(always))]
#[allow(clippy::erasing_op, clippy::identity_op)] // The unrolled constant is 0 or 1 in some copies.
#[allow(unconditional_panic, clippy::out_of_bounds_indexing)] // The copies for rows past the table are never run.
pub(crate) unsafe fn sort_table<V: Vector>(
    vector: V,
    table: &[V::Key],
    counts: &[u16],
    to: *mut V::Key,
) {
    const R: usize = TABLE_ROWS;
    const { assert!(V::LANES <= R) };
    let width = table.len() / R;
    let mut to = to;
    for (group, counts) in counts.chunks_exact(V::LANES).enumerate() {
        let mut columns = Rows { vector, rows: [vector.splat(V::Key::max_value()); R] };
        unroll!(ROW < R, {
            // SAFETY: the table has `R` rows, and the columns of a group lie within its width.
            columns.rows[ROW] =
                unsafe { vector.load(table.as_ptr().add(ROW * width + group * V::LANES)) };
        });
        columns.sort_columns();
        columns.transpose_squares();
        // Whole columns are stored, and each overwrites the padding of the one before.
        unroll!(LANE < V::LANES, {
            // SAFETY: `R` places follow the start of every column.
            unsafe {
                unroll!(SQUARE < R / V::LANES, {
                    vector.store(to.add(SQUARE * V::LANES), columns.rows[SQUARE * V::LANES + LANE]);
                });
                to = to.add(counts[LANE].into());
            }
        });
    }
}
