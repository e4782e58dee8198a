//! A stable merge sort of handles that stand for elements, such as references or positions.
//!
//! It reads a handle after it has copied it, which an element itself would not allow: a comparator
//! may change an element, and the change would be lost.
//!
//! Of two pieces that are to be merged, the second lies reversed. Whichever of them a merge takes from, its two
//! cursors then come one place closer. So it keeps only one, which saves a third of its instructions.

use core::hint::select_unpredictable;
use core::mem::{self, MaybeUninit};
use ips_core::internal::cold_path;

/// The most handles that are sorted without a merge.
const FEW_LEN: usize = 4;

/// Returns `handle(0)` to `handle(len - 1)` in order. They lie in one of the `buffers`.
///
/// All pieces of a level are merged in one loop, because a call for each would cost as much as its merge.
#[inline(always)]
pub(crate) fn merge_sort<'a, H: Copy, const N: usize>(
    len: usize,
    handle: impl Fn(usize) -> H,
    buffers: &'a mut [[MaybeUninit<H>; N]; 2],
    is_less: &impl Fn(H, H) -> bool,
) -> &'a [H] {
    assert!(len <= N);
    let [mut from, mut to] = buffers.each_mut().map(|buffer| buffer.as_mut_ptr().cast::<H>());
    // Piece `i` starts at `i * len >> levels`, so the pieces of a level differ in length by at most one.
    let mut levels = (len.saturating_sub(1) / FEW_LEN * 2 + 1).ilog2();
    // SAFETY: the pieces of each level tile the first `len` places, and each is written whole before the
    // next level reads it. The buffers are distinct.
    unsafe {
        let mut start = 0;
        let mut scaled = 0;
        let mut step = 1;
        while start < len {
            scaled += len;
            let end = scaled >> levels;
            let output = Output::new(from.add(start), end - start, step);
            sort_few(end - start, |offset| handle(start + offset), output, is_less);
            start = end;
            step = -step;
        }
        while levels > 0 {
            let mut start = 0;
            let mut scaled = 0;
            let mut step = 1;
            while start < len {
                scaled += 2 * len;
                let middle = (scaled - len) >> levels;
                let end = scaled >> levels;
                let output = Output::new(to.add(start), end - start, step);
                merge(from.add(start), middle - start, end - start, output, is_less);
                start = end;
                step = -step;
            }
            mem::swap(&mut from, &mut to);
            levels -= 1;
        }
        core::slice::from_raw_parts(from, len)
    }
}

/// The free places of a piece, which are filled from both ends.
struct Output<H> {
    least: *mut H,
    greatest: *mut H,
    /// 1 if the piece ascends, and -1 if it lies reversed.
    step: isize,
}

impl<H> Output<H> {
    #[inline(always)]
    fn new(start: *mut H, len: usize, step: isize) -> Self {
        let last = start.wrapping_add(len - 1);
        let [least, greatest] = if step > 0 { [start, last] } else { [last, start] };
        Self { least, greatest, step }
    }

    /// # Safety
    /// Two places must be free.
    #[inline(always)]
    unsafe fn write_ends(&mut self, least: H, greatest: H) {
        // SAFETY: both are free places of the piece.
        unsafe { (self.least.write(least), self.greatest.write(greatest)) };
        self.least = self.least.wrapping_offset(self.step);
        self.greatest = self.greatest.wrapping_offset(-self.step);
    }
}

/// Writes `len` handles to `to` in order, with the fewest comparisons and without a branch on any of them.
///
/// # Safety
/// `len` must be from 1 to [`FEW_LEN`], and `to` must have room for so many.
#[inline(always)]
unsafe fn sort_few<H: Copy>(
    len: usize,
    handle: impl Fn(usize) -> H,
    mut to: Output<H>,
    is_less: &impl Fn(H, H) -> bool,
) {
    let pair = |swap: bool, a: H, b: H| {
        [select_unpredictable(swap, b, a), select_unpredictable(swap, a, b)]
    };
    let ordered = |a, b| pair(is_less(b, a), a, b);
    // SAFETY: each arm writes `len` handles.
    unsafe {
        if len == 1 {
            return to.least.write(handle(0));
        }
        let [a, b] = ordered(handle(0), handle(1));
        if len == 4 {
            let [c, d] = ordered(handle(2), handle(3));
            let c_is_least = is_less(c, a);
            let b_is_greatest = is_less(d, b);
            let [least, low] = pair(c_is_least, a, c);
            let [high, greatest] = pair(b_is_greatest, b, d);
            // The two in the middle are compared in their first order, which is reversed for `c` and `b`.
            let [earlier, later] = pair(!c_is_least & !b_is_greatest, low, high);
            let [second, third] = ordered(earlier, later);
            to.write_ends(least, greatest);
            to.write_ends(second, third);
        } else if len == 3 {
            let [b, c] = ordered(b, handle(2));
            let [a, b] = ordered(a, b);
            to.write_ends(a, c);
            to.least.write(b);
        } else {
            to.write_ends(a, b);
        }
    }
}

/// Merges the `len` handles at `from`, of which the first `left_len` ascend and the others descend. It
/// takes the least and the greatest at once, so that two loads are in flight and neither half can run out.
///
/// # Safety
/// The halves must be readable, not empty, and differ in length by at most one. `to` must have room for
/// both, apart from them.
#[inline(always)]
unsafe fn merge<H: Copy>(
    from: *mut H,
    left_len: usize,
    len: usize,
    mut to: Output<H>,
    is_less: &impl Fn(H, H) -> bool,
) {
    // SAFETY: each end moves at most as often as the shorter half is long, and reads only before it moves.
    unsafe {
        // What is left of the first half. The same indices find the ends of the second from `outer` and `inner`.
        let mut left = 0..left_len;
        let mut outer = from.add(len - 1);
        let mut inner = from;
        loop {
            let a = *from.add(left.start);
            let b = *outer.add(left.start);
            let y = *from.add(left.end - 1);
            let z = *inner.add(left.end);
            let right_first = is_less(b, a);
            let least = select_unpredictable(right_first, b, a);
            left.start += usize::from(!right_first);
            let left_last = is_less(z, y);
            left.end -= usize::from(left_last);
            to.write_ends(least, select_unpredictable(left_last, y, z));
            outer = outer.sub(1);
            inner = inner.add(1);
            if inner >= outer {
                break;
            }
        }
        if left.end.wrapping_sub(left.start) > len % 2 {
            // The ends have passed each other, which takes an inconsistent order.
            cold_path();
            let start = if to.step > 0 { to.least } else { to.greatest };
            from.copy_to_nonoverlapping(start.sub(len / 2), len);
        } else if len % 2 == 1 {
            *to.least = *select_unpredictable(left.is_empty(), outer, from).add(left.start);
        }
    }
}
