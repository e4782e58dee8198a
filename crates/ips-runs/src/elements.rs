//! The loops that must be compiled for each element type, behind one trait object.

use crate::merge::merge;
use crate::scan::{self, Direction, RunOrder, Ties};
use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::{SharedSlice, cold_path, read_ahead, swap_elements};

/// A change to some elements.
pub(crate) enum Change<'a> {
    ReverseTies,
    SortChunk,
    GatherAscending { kept: &'a mut usize },
    Merge { middle: usize, buffer: Scratch<'a> },
}

/// A slice with its order.
pub(crate) trait Elements: Sync {
    /// # Safety
    /// No thread may be changing either element.
    unsafe fn is_less(&self, a: usize, b: usize) -> bool;

    /// # Safety
    /// No thread may be changing the elements in `range`.
    unsafe fn run_len(&self, direction: Direction, range: Range<usize>) -> usize;

    /// # Safety
    /// Nothing else may use the elements in `range` during the call.
    unsafe fn change(&self, range: Range<usize>, change: Change<'_>);
}

impl<T: Send + Sync, O: RunOrder<T>> Elements for (SharedSlice<'_, T>, &O) {
    unsafe fn is_less(&self, a: usize, b: usize) -> bool {
        // SAFETY: they are only read, here and by any other thread.
        let [a, b] = unsafe { [&self.0.read(a..a + 1)[0], &self.0.read(b..b + 1)[0]] };
        self.1.is_less()(a, b)
    }

    unsafe fn run_len(&self, direction: Direction, range: Range<usize>) -> usize {
        // SAFETY: they are only read, here and by any other thread.
        self.1.run_len(direction, unsafe { self.0.read(range) })
    }

    unsafe fn change(&self, range: Range<usize>, change: Change<'_>) {
        // SAFETY: the caller has the range to itself, and the borrow ends with this call.
        let v = unsafe { self.0.slice(range) };
        let is_less = self.1.is_less();
        // The guards keep a sort from compiling what only the other kind needs.
        match change {
            Change::ReverseTies if const { !matches!(O::TIES, Ties::Any) } => {
                scan::reverse_ties(v, is_less)
            }
            Change::GatherAscending { kept } if const { matches!(O::TIES, Ties::Any) } => {
                *kept = gather_ascending(v, is_less);
            }
            Change::ReverseTies | Change::GatherAscending { .. } => {}
            Change::SortChunk => self.1.sort_chunk(v),
            Change::Merge { middle, buffer } => merge(v, middle, buffer, is_less),
        }
    }
}

/// Gathers an ascending subsequence at the front, and returns its length.
///
/// Of two neighbours in the wrong order at least one is misplaced, so dropping both drops at most
/// twice as many as must go. It stops once more than a quarter are dropped, beyond a small
/// allowance.
fn gather_ascending<T>(v: &mut [T], is_less: &impl Fn(&T, &T) -> bool) -> usize {
    let mut kept = 0;
    let allowance = v.len() / 128 + 8;
    for next in 0..v.len() {
        read_ahead(&v[next]);
        if kept > 0 && is_less(&v[next], &v[kept - 1]) {
            cold_path();
            kept -= 1;
            if next - kept > next / 4 + allowance {
                break;
            }
        } else {
            swap_elements(v, kept, next);
            kept += 1;
        }
    }
    kept
}
