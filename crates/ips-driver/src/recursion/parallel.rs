//! The recursion as work for the scheduler.

use super::{Outcome, Plan, Split, Task, step};
use core::ops::Range;
use ips_core::internal::{Arena, NO_ALLOC_LEN, SingleThread, Team, Tuning};
use ips_core::{BucketState, Executor};
use ips_partition::internal::{Resources, Scope};
use ips_sched::internal::Work;

/// A sequential task is split for thieves if a stripe holds fewer than this many of its size.
const TASKS_PER_STRIPE: usize = 8;

struct Sort<'a> {
    plan: Plan<'a>,
    tuning: Tuning,
    arena_bytes: usize,
    /// Tasks up to this length are done in one go.
    private_len: usize,
}

/// # Safety
/// Nothing else may use the first `len` elements of the job.
pub(super) unsafe fn run(
    plan: Plan<'_>,
    len: usize,
    executor: &dyn Executor,
    scope: Scope<'_>,
    arena_bytes: usize,
) {
    let private_len = match plan {
        Plan::Stack(_) => len / scope.arenas.len() / TASKS_PER_STRIPE,
        Plan::Markers(_) => len,
    };
    let sort = Sort { plan, tuning: scope.tuning, arena_bytes, private_len };
    ips_sched::internal::run(executor, scope.arenas, &sort, Task::root(0..len));
    // A seat whose tasks were all stolen has no buffers yet, and a repeated sort must find them.
    scope.arenas.iter_mut().for_each(|arena| _ = arena.scratch(arena_bytes));
}

impl Sort<'_> {
    /// Where the strategy declines, quicksort steps keep all threads busy. Returns the bounds.
    unsafe fn bisect(&self, task: &Task, team: &dyn Team) -> Option<[usize; 4]> {
        let len = task.elements.len();
        (task.poor_steps_left > 0 && len > NO_ALLOC_LEN).then_some(())?;
        // SAFETY: the caller has the task's elements to itself.
        let placed = unsafe { self.plan.job().bisect(task.elements.clone(), team) }?;
        Some([0, placed.start, placed.end, len])
    }
}

impl Work for Sort<'_> {
    type Task = Task;
    type Local = Arena;

    fn elements(task: &Task) -> Range<usize> {
        task.elements.clone()
    }

    fn run(&self, task: Task, team: &dyn Team, arenas: &mut [Arena], emit: &mut dyn FnMut(Task)) {
        let mut resources = Resources::new(&self.tuning, team, arenas, self.arena_bytes);
        // SAFETY: the scheduler runs a task once, after its parent, and tasks that are not parent
        // and child are disjoint.
        unsafe {
            let task = if team.size() == 1 && task.elements.len() <= self.private_len {
                task
            } else {
                match step(self.plan.job(), &task, &mut resources.reborrow()) {
                    Outcome::Sorted => return,
                    Outcome::Split(split) => return split.tasks(&task).for_each(emit),
                    Outcome::Declined => match self.bisect(&task, team) {
                        Some(mut bounds) => {
                            let states = &[
                                BucketState::Unsorted,
                                BucketState::Finished,
                                BucketState::Unsorted,
                            ];
                            return Split { bounds: &mut bounds, states }
                                .tasks(&task)
                                .for_each(emit);
                        }
                        None => Task { poor_steps_left: 0, ..task },
                    },
                }
            };
            self.plan
                .sort_task(task, Resources { team: &SingleThread, others: &mut [], ..resources });
        }
    }
}
