//! The three ways in which one thread can remember the buckets that it has yet to sort.

use crate::part::Part;
use crate::task::Task;
use crate::{markers, stack, worklist};
use ips_partition::internal::Resources;

/// How the buckets that are yet to be sorted are remembered.
///
/// The last two take constant space. They leave buckets of up to `stacked_len` elements to the
/// stack, whose depth that length bounds.
#[derive(Clone, Copy, Debug)]
pub enum Pending {
    /// On the call stack.
    Stack,
    /// By the positions of their greatest elements, as in the paper. The job must keep equal
    /// elements in one bucket, and must not depend on `BucketState::SharedPrefix`.
    Markers {
        /// The longest bucket that is left to the stack.
        stacked_len: usize,
    },
    /// In a list of fixed size, which suits any job.
    Worklist {
        /// The longest bucket that is left to the stack.
        stacked_len: usize,
    },
}

impl Pending {
    /// Sorts `task`, which lies in `part`, on one thread.
    pub(crate) fn sort(self, part: &mut Part<'_>, task: Task, resources: Resources<'_>) {
        match self {
            Self::Stack => stack::sort(part, task, resources),
            Self::Markers { stacked_len } => markers::sort(part, task, stacked_len, resources),
            Self::Worklist { stacked_len } => worklist::sort(part, task, stacked_len, resources),
        }
    }
}
