//! Ownership of a part of the slice, with the element type erased.
//!
//! A [`Part`] stands for a `&mut` borrow of some positions. Its methods check that they stay inside
//! those, so the rest of the recursion is safe code.

use crate::job::{Job, Outcome, Rows};
use core::mem::MaybeUninit;
use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::{SharedSlice, StepInfo, Values, cold_path, swap_elements};
use ips_partition::internal::Resources;

/// What to do with some rows.
enum Request<'a, 'r> {
    Step(StepInfo, &'a mut Resources<'r>, &'a mut Outcome<'r>),
    Finish(Scratch<'a>),
    FinishInConstantSpace,
    MoveGreatestToFront,
    /// Says whether the first element is less than the last.
    CompareEnds(&'a mut bool),
}

/// A job with its elements.
trait Erased: Sync {
    /// # Safety
    /// Nothing else may use the elements in `range` during the call.
    unsafe fn serve(
        &self,
        range: Range<usize>,
        values: Values<'_>,
        spare: Scratch<'_>,
        request: Request<'_, '_>,
    );
}

impl<T: Send, J: Job<T>> Erased for (&J, SharedSlice<'_, T>) {
    unsafe fn serve(
        &self,
        range: Range<usize>,
        values: Values<'_>,
        spare: Scratch<'_>,
        request: Request<'_, '_>,
    ) {
        let job = self.0;
        // SAFETY: the caller has the range to itself, and the borrow ends with this call.
        let v = unsafe { self.1.slice(range.start * self.0.stride()..range.end * self.0.stride()) };
        let rows = |elements| Rows { elements, values, spare };
        match request {
            Request::Step(info, resources, outcome) => {
                *outcome = job.step(rows(v), info, resources)
            }
            Request::Finish(scratch) => job.finish(rows(v), scratch),
            Request::FinishInConstantSpace => job.finish_in_constant_space(rows(v)),
            Request::MoveGreatestToFront => {
                for index in 1..v.len() {
                    if job.is_less(&v[0], &v[index]) {
                        cold_path();
                        swap_elements(v, 0, index);
                    }
                }
            }
            Request::CompareEnds(is_less) => *is_less = job.is_less(&v[0], &v[v.len() - 1]),
        }
    }
}

/// An exclusive borrow of all rows of a sort, together with its job.
pub struct Whole<'a> {
    job: &'a dyn Erased,
    len: usize,
    values: Values<'a>,
    spare: SharedSlice<'a, MaybeUninit<u8>>,
    pub(crate) short_len: usize,
    pub(crate) call_threads: usize,
    /// The bytes of an element and its value.
    pub row_size: usize,
}

impl Whole<'_> {
    /// Lends `job` and its `rows` to `body`, which then need not be compiled for each of their types.
    #[inline]
    pub fn erase<T: Send, J: Job<T>>(job: &J, rows: Rows<'_, T>, body: impl FnOnce(Whole<'_>)) {
        let Rows { elements, values, mut spare } = rows;
        let len = elements.len() / job.stride();
        let spare = spare.take(spare.remaining()).unwrap_or_default();
        body(Whole {
            job: &(job, SharedSlice::new(elements)),
            len,
            spare: SharedSlice::new(spare),
            short_len: J::SHORT_LEN,
            call_threads: 1,
            row_size: job.stride() * size_of::<T>() + values.size(),
            values,
        });
    }

    /// The number of rows.
    #[expect(clippy::len_without_is_empty, reason = "no sort asks")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// All of it, for one thread.
    pub(crate) fn as_part(&mut self) -> Part<'_> {
        Part { whole: self, owned: 0..self.len }
    }

    /// The positions `owned`, for one of several threads.
    ///
    /// # Safety
    /// No other part that overlaps them may be in use while the result lives.
    pub(crate) unsafe fn claim(&self, owned: Range<usize>) -> Part<'_> {
        assert!(owned.end <= self.len);
        Part { whole: self, owned }
    }
}

/// An exclusive borrow of some rows. Positions count from the start of the whole slice.
pub(crate) struct Part<'a> {
    pub(crate) whole: &'a Whole<'a>,
    owned: Range<usize>,
}

impl Part<'_> {
    fn serve(&mut self, range: Range<usize>, request: Request<'_, '_>) {
        assert!(self.owned.start <= range.start && range.end <= self.owned.end);
        let Whole { job, values, spare, len, .. } = self.whole;
        // Every request gets all of the part's spare memory, whose first pages have been touched.
        let offset = |position: usize| match spare.memory().len() {
            0 => 0,
            bytes => (position as u128 * bytes as u128 / *len as u128) as usize,
        };
        // SAFETY: the part owns these positions in all three slices, and is borrowed exclusively.
        unsafe {
            let spare = Scratch::new(spare.slice(offset(self.owned.start)..offset(self.owned.end)));
            job.serve(range.clone(), values.shared_part(range), spare, request);
        }
    }

    pub(crate) fn step<'r>(
        &mut self,
        range: Range<usize>,
        info: StepInfo,
        resources: &mut Resources<'r>,
    ) -> Outcome<'r> {
        let mut outcome = Outcome::Declined;
        self.serve(range, Request::Step(info, resources, &mut outcome));
        outcome
    }

    pub(crate) fn finish(&mut self, range: Range<usize>, scratch: Scratch<'_>) {
        self.serve(range, Request::Finish(scratch));
    }

    pub(crate) fn finish_in_constant_space(&mut self, range: Range<usize>) {
        self.serve(range, Request::FinishInConstantSpace);
    }

    pub(crate) fn move_greatest_to_front(&mut self, range: Range<usize>) {
        self.serve(range, Request::MoveGreatestToFront);
    }

    /// Whether the element at `earlier` is less than the one at `later`.
    pub(crate) fn is_less(&mut self, earlier: usize, later: usize) -> bool {
        let mut is_less = false;
        self.serve(earlier..later + 1, Request::CompareEnds(&mut is_less));
        is_less
    }
}
