//! A strictly in-place recursion for any strategy.
//!
//! Markers cannot show a border that has equal elements on both sides, and cannot hold a shared
//! prefix. A user's strategy may need both, so its pending buckets go to a list of fixed size.

use crate::job::Outcome;
use crate::part::Part;
use crate::stack;
use crate::task::Task;
use ips_core::internal::MAX_PASS_BUCKETS;
use ips_partition::internal::Resources;

/// Only long buckets are listed, so two steps of the greatest width are rarely pending at once. A
/// bucket that finds the list full is finished without steps.
const CAPACITY: usize = 2 * MAX_PASS_BUCKETS;

pub(crate) fn sort(
    part: &mut Part<'_>,
    root: Task,
    stacked_len: usize,
    mut resources: Resources<'_>,
) {
    let capacity = CAPACITY.min(root.len() / stacked_len);
    let list = resources.scratch.take_with(capacity, |_| Task::default()).unwrap_or_default();
    let mut pending = 0;
    let mut first = Some(root);
    while let Some(task) = first.take().or_else(|| {
        pending = usize::checked_sub(pending, 1)?;
        Some(list[pending].clone())
    }) {
        let mut resources = resources.reborrow();
        if task.len() <= stacked_len {
            stack::sort(part, task, resources);
            continue;
        }
        match task.step(part, &mut resources) {
            Outcome::Sorted => {}
            Outcome::Declined => part.finish_in_constant_space(task.elements),
            Outcome::Split(split) => {
                for bucket in split.tasks(&task) {
                    if bucket.len() <= stacked_len {
                        stack::sort(part, bucket, resources.reborrow());
                    } else if let Some(entry) = list.get_mut(pending) {
                        (*entry, pending) = (bucket, pending + 1);
                    } else {
                        part.finish_in_constant_space(bucket.elements);
                    }
                }
            }
        }
    }
}
