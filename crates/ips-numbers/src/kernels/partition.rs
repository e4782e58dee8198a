//! An in-place two-way partition.
//!
//! A few registers are loaded from both ends first. That opens a gap at each end, and every later
//! load is taken next to the smaller gap, so that whole registers can be stored into both.
//!
//! ```text
//! | below | gap |      unread      | gap | not below |
//!        low   next               last  high
//! ```

use super::vector::Vector;
use crate::unsigned::Unsigned;
use ips_core::internal::{LINE_BYTES, READ_AHEAD_BYTES, prefetch};
use num_traits::Zero;

struct Ends<V: Vector> {
    vector: V,
    pivot: V::Register,
    flip: V::Key,
    low: *mut V::Key,
    next: *mut V::Key,
    last: *mut V::Key,
    high: *mut V::Key,
}

impl<V: Vector> Ends<V> {
    /// # Safety
    /// Both gaps must hold a register.
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn put(&mut self, keys: V::Register) {
        // SAFETY: both gaps hold a register, which is all that `split` writes.
        // The pointers move by what was stored, so inside the gaps.
        unsafe {
            let ranks = self.vector.flip_bits(keys, self.flip);
            let below = self.vector.split(keys, ranks, self.pivot, self.low, self.high);
            self.low = self.low.add(below);
            self.high = self.high.sub(V::LANES).add(below);
        }
    }

    /// # Safety
    /// `N` registers must be readable at `from`.
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn load<const N: usize>(&self, from: *const V::Key) -> [V::Register; N] {
        let mut registers = [self.pivot; N];
        for (index, register) in registers.iter_mut().enumerate() {
            // SAFETY: register `index` is one of the `N` that are readable.
            *register = unsafe { self.vector.load(from.add(index * V::LANES)) };
        }
        registers
    }

    /// Partitions `N` registers at a time, while that many are unread. It stores `held`, and holds
    /// what it has just loaded instead, so that the next choice of side need not wait for that.
    ///
    /// # Safety
    /// The gaps together must hold `2 * N` registers.
    #[cfg_attr(not(unoptimized), inline(always))]
    unsafe fn advance<const N: usize>(&mut self, held: &mut [V::Register; N]) {
        // SAFETY: the loads are of unread keys. The larger gap holds `N` registers, and the smaller
        // one grows by as many. A round leaves the sum of the gaps as it was.
        unsafe {
            while self.last.offset_from_unsigned(self.next) >= N * V::LANES {
                let (from, ahead);
                if self.next.offset_from_unsigned(self.low)
                    <= self.high.offset_from_unsigned(self.last)
                {
                    from = self.next;
                    ahead = self.next.wrapping_byte_add(READ_AHEAD_BYTES);
                    self.next = self.next.add(N * V::LANES);
                } else {
                    self.last = self.last.sub(N * V::LANES);
                    from = self.last;
                    ahead = self.last.wrapping_byte_sub(READ_AHEAD_BYTES);
                }
                for line in 0..(N * size_of::<V::Register>()).div_ceil(LINE_BYTES) {
                    prefetch(ahead.cast::<u8>().wrapping_add(line * LINE_BYTES));
                }
                for keys in core::mem::replace(held, self.load(from)) {
                    self.put(keys);
                }
            }
        }
    }
}

/// Partitions from the front without a branch. The first key is held back, and leaves a gap that
/// trails the scan, so that each key costs two moves and not a swap.
#[inline(never)]
fn partition_scalar<K: Unsigned>(keys: &mut [K], pivot: K, flip: K) -> usize {
    let Some(&first) = keys.first() else { return 0 };
    let len = keys.len();
    let base = keys.as_mut_ptr();
    let mut below = 0;
    // SAFETY: `below` is at most the position of the gap, which is below the length.
    let mut place = |gap: usize, key: K| unsafe {
        *base.add(gap) = *base.add(below);
        *base.add(below) = key;
        below += usize::from(key ^ flip < pivot);
    };
    for next in 1..len {
        // SAFETY: `next` is below the length.
        place(next - 1, unsafe { *base.add(next) });
    }
    place(len - 1, first);
    below
}

/// Moves the keys that are below `pivot` once the bits `flip` are flipped to the front, and returns how many there are.
///
/// It takes `UNROLL` registers per choice of side, which cannot be predicted, and holds three times
/// as many.
#[cfg_attr(not(unoptimized), inline(always))]
pub(crate) fn partition<V: Vector, const UNROLL: usize>(
    vector: V,
    keys: &mut [V::Key],
    pivot: V::Key,
    flip: V::Key,
) -> usize {
    let held = UNROLL * V::LANES;
    if V::LANES == 1 || keys.len() < 2 * held {
        return partition_scalar(keys, pivot, flip);
    }
    if pivot.is_zero() {
        return 0;
    }
    let range = keys.as_mut_ptr_range();
    // SAFETY: the slice holds the `2 * UNROLL` registers that open the gaps. Once nothing is
    // unread there is one gap, and it is as long as the keys still in registers: after the partial
    // register, a whole number of them.
    unsafe {
        let low = range.start;
        let high = range.end;
        let pivot = vector.splat(pivot);
        let mut ends =
            Ends { vector, pivot, flip, low, next: low.add(held), last: high.sub(held), high };
        let front = ends.load::<UNROLL>(ends.low);
        let mut back = ends.load::<UNROLL>(ends.last);
        ends.advance(&mut back);
        ends.advance(core::array::from_mut(&mut back[0]));
        // A whole register can be loaded there, as the gap behind it is part of the slice.
        // The least key pads the partial register. Its copies come last among the keys below, and are taken back.
        let unread = ends.last.offset_from_unsigned(ends.next);
        ends.put(vector.keep_first(vector.load(ends.next), unread, vector.splat(flip)));
        ends.low = ends.low.sub(V::LANES - unread);
        for keys in front {
            ends.put(keys);
        }
        for keys in back {
            ends.put(keys);
        }
        ends.low.offset_from_unsigned(range.start)
    }
}
