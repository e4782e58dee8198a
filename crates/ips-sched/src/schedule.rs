//! The paper's static schedule: which threads get a task.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Assignment {
    /// A parallel task for the threads whose stripes end inside it.
    Group(Range<usize>),
    /// A sequential task for the thread whose stripe it starts in.
    Thread(usize),
}

/// A slice of `len` elements in `threads` stripes.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    pub(crate) len: usize,
    pub(crate) threads: usize,
}

impl Schedule {
    /// Assigns a `bucket` of a step that the threads `parent` made.
    pub(crate) fn assign(self, bucket: &Range<usize>, parent: &Range<usize>) -> Assignment {
        let stripe =
            |position: usize| (position as u128 * self.threads as u128 / self.len as u128) as usize;
        let threads = stripe(bucket.start)..stripe(bucket.end);
        if threads.len() > 1 {
            Assignment::Group(threads)
        } else {
            Assignment::Thread(threads.start.min(parent.end - 1))
        }
    }
}
