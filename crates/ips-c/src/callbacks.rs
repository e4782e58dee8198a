//! Orders and keys whose inner loops the caller has compiled.

use crate::abi::{Outcome, ips4o_status};
use ips2ra::RecordKey;
use ips4o::RecordOrder;
use std::ffi::c_void;

/// The inner loops of a comparison sort. Each gets `context` first and writes its answer to its last argument. It returns
/// whether it has succeeded; if not, the sort ends with `IPS4O_FAILED`. None may be null, throw or `longjmp`.
#[repr(C)]
pub struct ips4o_order {
    pub context: *mut c_void,
    /// Sets bit `i` if element `i` is less than the pivot. There are at most 64.
    pub mark_less: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            elements: *const c_void,
            len: usize,
            pivot: *const c_void,
            marks: *mut u64,
        ) -> bool,
    >,
    /// Sets bit `i` if element `i` is greater than the pivot. There are at most 64.
    pub mark_greater: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            elements: *const c_void,
            len: usize,
            pivot: *const c_void,
            marks: *mut u64,
        ) -> bool,
    >,
    /// Writes the position that each of a few elements has in their stable order. The ranks start as zeros.
    pub rank: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            elements: *const c_void,
            len: usize,
            ranks: *mut u8,
        ) -> bool,
    >,
    /// Writes how many splitters are less than each element. They form a complete search tree of so many levels, in which
    /// splitter `i`, counted from 1, has the children `2i` and `2i + 1`.
    pub descend: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            elements: *const c_void,
            len: usize,
            splitters: *const c_void,
            levels: u32,
            leaves: *mut usize,
        ) -> bool,
    >,
}

/// A radix key, as words that are compared in turn.
#[repr(C)]
pub struct ips4o_key {
    pub context: *mut c_void,
    /// The length of the key. Its bits fill the words from the top, and the rest of the last word is zero.
    pub bits: usize,
    /// Writes word `index` of the key of each record. It fails as the callbacks of `ips4o_order` do.
    pub words: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            records: *const c_void,
            len: usize,
            index: usize,
            words: *mut u64,
        ) -> bool,
    >,
}

/// Ends the sort unless a callback has succeeded. A sort that unwinds keeps all its elements.
#[inline(always)]
fn check(has_succeeded: Option<bool>) {
    if has_succeeded != Some(true) {
        // Unlike a panic, this prints nothing.
        std::panic::resume_unwind(Box::new(()));
    }
}

fn address(bytes: &[u8]) -> *const c_void {
    bytes.as_ptr().cast()
}

pub(crate) struct Order(ips4o_order);

// SAFETY: whoever asks for a parallel sort promises that several threads may make the calls.
unsafe impl Sync for Order {}

impl Order {
    /// # Safety
    /// The callbacks must take the context and any records that the result is asked about, and write only their answers.
    pub(crate) unsafe fn new(order: ips4o_order) -> Outcome<Self> {
        match order {
            ips4o_order {
                mark_less: Some(_),
                mark_greater: Some(_),
                rank: Some(_),
                descend: Some(_),
                ..
            } => Ok(Self(order)),
            _ => Err(ips4o_status::IPS4O_BAD_POINTER),
        }
    }

    #[inline(always)]
    fn mark(&self, callback: Option<Mark>, records: &[u8], len: usize, pivot: &[u8]) -> u64 {
        let mut marks = 0;
        // SAFETY: the promise of `new`, for `len` records.
        check(callback.map(|mark| unsafe {
            mark(self.0.context, address(records), len, address(pivot), &mut marks)
        }));
        marks
    }
}

type Mark =
    unsafe extern "C" fn(*mut c_void, *const c_void, usize, *const c_void, *mut u64) -> bool;

impl RecordOrder for Order {
    fn is_less(&self, a: &[u8], b: &[u8]) -> bool {
        self.mark(self.0.mark_less, a, 1, b) != 0
    }

    fn mark_less(&self, records: &[u8], len: usize, pivot: &[u8]) -> u64 {
        self.mark(self.0.mark_less, records, len, pivot)
    }

    fn mark_greater(&self, records: &[u8], len: usize, pivot: &[u8]) -> u64 {
        self.mark(self.0.mark_greater, records, len, pivot)
    }

    fn rank(&self, records: &[u8], _: usize, ranks: &mut [u8]) {
        // SAFETY: the promise of `new`. There is a rank for each record.
        check(self.0.rank.map(|rank| unsafe {
            rank(self.0.context, address(records), ranks.len(), ranks.as_mut_ptr())
        }));
    }

    fn descend(&self, records: &[u8], width: usize, splitters: &[u8], leaves: &mut [usize]) {
        let levels = (splitters.len() / width + 1).ilog2();
        let records = address(records);
        let splitters = address(splitters);
        // SAFETY: the promise of `new`. There is a leaf for each record, and the tree has so many levels.
        check(self.0.descend.map(|descend| unsafe {
            descend(self.0.context, records, leaves.len(), splitters, levels, leaves.as_mut_ptr())
        }));
    }
}

pub(crate) struct Key(ips4o_key);

// SAFETY: whoever asks for a parallel sort promises that several threads may make the call.
unsafe impl Sync for Key {}

impl Key {
    /// # Safety
    /// The callback must take the context and any records that the result is asked about, and write only their words.
    pub(crate) unsafe fn new(key: ips4o_key) -> Outcome<Self> {
        key.words.map(|_| Self(key)).ok_or(ips4o_status::IPS4O_BAD_POINTER)
    }
}

impl RecordKey for Key {
    fn bits(&self) -> usize {
        self.0.bits
    }

    #[inline]
    fn word(&self, record: &[u8], index: usize) -> u64 {
        let mut word = [0];
        self.words(record, record.len(), index, &mut word);
        word[0]
    }

    #[inline]
    fn words(&self, records: &[u8], width: usize, index: usize, words: &mut [u64]) {
        assert!(words.len() * width <= records.len());
        if index >= self.num_words() {
            return words.fill(0);
        }
        // SAFETY: the promise of `new`. There is a record for each word, and its key has word `index`.
        check(self.0.words.map(|read| unsafe {
            read(self.0.context, address(records), words.len(), index, words.as_mut_ptr())
        }));
    }
}
