//! The comparator of `qsort_r`, as an order of records.

use crate::abi::{Outcome, ips4o_status};
use ips4o::RecordOrder;
use std::ffi::{c_int, c_void};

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

impl RecordOrder for Comparator {
    /// Like glibc, it only asks whether a result is positive. So the common `return a > b;` sorts too.
    #[inline(always)]
    fn is_less(&self, a: &[u8], b: &[u8]) -> bool {
        // SAFETY: the promise of `new`.
        unsafe { (self.function)(b.as_ptr().cast(), a.as_ptr().cast(), self.context) > 0 }
    }

    fn accepts_copies(&self) -> bool {
        self.copies == Copies::Accepted
    }
}
