//! The paper's strictly in-place recursion.
//!
//! A pending bucket keeps its greatest element in front. All later buckets hold greater ones, so a
//! search finds where it ends. Buckets below a fixed size are sorted by the ordinary recursion,
//! whose depth that size bounds.

use super::{Outcome, Task, UnstableJob, recurse, step};
use core::ops::Range;
use ips_core::internal::NO_ALLOC_LEN;
use ips_partition::internal::Resources;

/// Buckets of up to this many times the cache get no marker. Below it, a further step and its
/// markers cost more than the levels of a quicksort that they replace.
pub(crate) const UNMARKED_CACHES: usize = 4;

/// # Safety
/// Nothing else may use the elements.
pub(super) unsafe fn sort(job: &dyn UnstableJob, all: Range<usize>, mut resources: Resources<'_>) {
    let small = (UNMARKED_CACHES * resources.tuning.cache_bytes() / job.element_size().max(1))
        .max(NO_ALLOC_LEN);
    // In place of a depth limit for each bucket: how many elements all steps together may handle.
    let mut budget = all.len().saturating_mul(all.len().max(4).ilog2() as usize / 2);
    let mut current = all.clone();
    // SAFETY: every range below lies inside `all`.
    unsafe {
        loop {
            let (task, mut next) = (Task::root(current.clone()), None);
            if current.len() <= small {
                recurse(job, &task, resources.reborrow());
            } else {
                budget = budget.saturating_sub(current.len());
                let mut resources = resources.reborrow();
                match if budget > 0 { step(job, &task, &mut resources) } else { Outcome::Declined }
                {
                    Outcome::Sorted => {}
                    Outcome::Declined => job.heapsort(current.clone()),
                    Outcome::Split(split) => {
                        // Buckets that need no work are marked as they are: any element is a
                        // greatest.
                        for bucket in split.tasks(&task) {
                            match next {
                                Some(_) => job.mark(bucket.elements),
                                None if bucket.elements.len() > small => {
                                    next = Some(bucket.elements)
                                }
                                None => recurse(job, &bucket, resources.reborrow()),
                            }
                        }
                    }
                }
            }
            current = match next {
                Some(bucket) => bucket,
                None if current.end == all.end => return,
                None => current.end..current.end + job.marked_len(current.end..all.end),
            };
        }
    }
}
