//! The comparator of `qsort_r`, as an order of records.

use crate::abi::{Outcome, ips4o_status};
use ips4o::RecordOrder;
use std::ffi::{c_int, c_void};
use std::hint::select_unpredictable;
use std::ops::Range;

type Function = unsafe extern "C" fn(*const c_void, *const c_void, *mut c_void) -> c_int;

/// Whether a comparator may be shown a copy of an element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Copies {
    Accepted,
    Refused,
}

pub struct Comparator {
    function: Function,
    context: *mut c_void,
    copies: Copies,
}

// SAFETY: whoever asks for a parallel sort promises that several threads may call the comparator.
unsafe impl Sync for Comparator {}

impl Comparator {
    /// # Safety
    /// `function` must take `context` and any two records that the result is asked about.
    pub unsafe fn new(
        function: Option<Function>,
        context: *mut c_void,
        copies: Copies,
    ) -> Outcome<Self> {
        Ok(Self { function: function.ok_or(ips4o_status::IPS4O_BAD_POINTER)?, context, copies })
    }
}

impl Comparator {
    /// Like glibc, it only asks whether a result is positive. So the common `return a > b;` sorts too.
    ///
    /// # Safety
    /// Both must point to records.
    #[inline(always)]
    unsafe fn is_greater(&self, a: *const u8, b: *const u8) -> bool {
        // SAFETY: the promise of `new`.
        unsafe { (self.function)(a.cast(), b.cast(), self.context) > 0 }
    }
}

/// The loops walk by pointer. Few registers survive a call of the comparator, and none is left for bounds checks.
impl RecordOrder for Comparator {
    #[inline(always)]
    fn is_less(&self, a: &[u8], b: &[u8]) -> bool {
        // SAFETY: both are records.
        unsafe { self.is_greater(b.as_ptr(), a.as_ptr()) }
    }

    fn mark_less(&self, records: &[u8], _: usize, pivot: &[u8]) -> u64 {
        let Range { start, mut end } = records.as_ptr_range();
        let mut marks = 0;
        while end > start {
            end = end.wrapping_sub(pivot.len());
            // SAFETY: `records` holds whole records, each as long as the pivot.
            marks = 2 * marks + u64::from(unsafe { self.is_greater(pivot.as_ptr(), end) });
        }
        marks
    }

    /// Each comparison is a call through a pointer. So this does not compare all pairs, but finds the place of each
    /// record among the earlier ones by bisection.
    fn rank(&self, records: &[u8], width: usize, ranks: &mut [u8]) {
        assert!(ranks.len() <= 16 && ranks.len() * width <= records.len());
        let record = |position: u64| records.as_ptr().wrapping_add(position as usize * width);
        // The positions in their order, with four bits for each.
        let mut order = 0_u64;
        for late in 1..ranks.len() as u64 {
            let mut place = 0;
            let mut places = late + 1;
            while places > 1 {
                let half = places / 2;
                let early = order >> (4 * (place + half - 1)) & 15;
                // SAFETY: both positions are below the number of ranks.
                let overtakes = unsafe { self.is_greater(record(early), record(late)) };
                place += select_unpredictable(overtakes, 0, half);
                places -= half;
            }
            let before = (1 << (4 * place)) - 1;
            order = (order & !before) << 4 | late << (4 * place) | order & before;
        }
        for rank in 0..ranks.len() {
            ranks[(order >> (4 * rank) & 15) as usize] = rank as u8;
        }
    }

    fn accepts_copies(&self) -> bool {
        self.copies == Copies::Accepted
    }
}
