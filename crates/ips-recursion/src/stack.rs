//! The ordinary recursion, which keeps its pending buckets on the call stack.

use crate::job::Outcome;
use crate::part::Part;
use crate::task::Task;
use ips_core::internal::Phase;
use ips_partition::internal::Resources;

/// A bucket is large if it has more than one in this many elements of its step.
///
/// The table of a step lies in scratch. Large buckets are copied out of it and sorted after it has
/// been given back, so each table that stays belongs to a step this many times longer than the next.
/// However deep the recursion gets, only a few tables are held.
const LARGE_SHARE: usize = 16;

pub(crate) fn sort(part: &mut Part<'_>, mut task: Task, mut resources: Resources<'_>) {
    loop {
        let mut large = [const { None }; LARGE_SHARE];
        let mut count = 0;
        let mut holding_table = resources.reborrow();
        let split = match task.step(part, &mut holding_table) {
            Outcome::Sorted => return,
            Outcome::Declined => {
                let _phase = Phase::BaseCase.enter();
                return part.finish(task.elements, resources.scratch);
            }
            Outcome::Split(split) => split,
        };
        let _phase = Phase::BaseCase.enter_if(holding_table.fits_in_cache(
            task.len(),
            part.whole.row_size,
            0,
        ));
        for bucket in split.tasks(&task) {
            if bucket.len() <= part.whole.short_len {
                part.finish(bucket.elements, holding_table.scratch.reborrow());
            } else if bucket.len() <= task.len() / LARGE_SHARE {
                sort(part, bucket, holding_table.reborrow());
            } else {
                large[count] = Some(bucket);
                count += 1;
            }
        }
        // The loop goes on with the largest, so each call at least halves the length.
        let largest = large[..count].iter_mut().max_by_key(|bucket| bucket.as_ref().map(Task::len));
        let Some(largest) = largest.and_then(Option::take) else { return };
        for bucket in large.iter_mut().filter_map(Option::take) {
            sort(part, bucket, resources.reborrow());
        }
        task = largest;
    }
}
