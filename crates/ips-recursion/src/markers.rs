//! The paper's strictly in-place recursion.
//!
//! A pending bucket keeps its greatest element in front, as a marker. All later buckets hold greater
//! elements, so a search finds where it ends. A finished bucket needs no marker, because each of its
//! elements is a greatest one.

use crate::job::Outcome;
use crate::part::Part;
use crate::stack;
use crate::task::Task;
use core::ops::Range;
use ips_partition::internal::Resources;

pub(crate) fn sort(
    part: &mut Part<'_>,
    mut task: Task,
    stacked_len: usize,
    mut resources: Resources<'_>,
) {
    let end = task.elements.end;
    // A marker cannot hold a depth limit, so all steps share a budget of elements to handle.
    let mut budget = task.len().saturating_mul(task.len().max(4).ilog2() as usize / 2);
    loop {
        let mut resources = resources.reborrow();
        let mut next = None;
        if task.len() <= stacked_len {
            stack::sort(part, task.clone(), resources);
        } else {
            budget = budget.saturating_sub(task.len());
            match if budget > 0 { task.step(part, &mut resources) } else { Outcome::Declined } {
                Outcome::Sorted => {}
                Outcome::Declined => part.finish_in_constant_space(task.elements.clone()),
                Outcome::Split(split) => {
                    for bucket in split.tasks(&task) {
                        match next {
                            Some(_) => part.move_greatest_to_front(bucket.elements),
                            None if bucket.len() > stacked_len => next = Some(bucket.elements),
                            None => stack::sort(part, bucket, resources.reborrow()),
                        }
                    }
                }
            }
        }
        task = Task::root(match next {
            Some(bucket) => bucket,
            None if task.elements.end == end => return,
            None => marked_bucket(part, task.elements.end..end),
        });
    }
}

/// The bucket at the front of `rest`, found in time logarithmic in its length.
fn marked_bucket(part: &mut Part<'_>, rest: Range<usize>) -> Range<usize> {
    let mut inside = |offset: usize| !part.is_less(rest.start, rest.start + offset);
    let mut low = 1;
    let mut high = 1;
    while high < rest.len() && inside(high) {
        low = high + 1;
        high *= 2;
    }
    high = high.min(rest.len());
    while low < high {
        let middle = low.midpoint(high);
        if inside(middle) { low = middle + 1 } else { high = middle }
    }
    rest.start..rest.start + low
}
