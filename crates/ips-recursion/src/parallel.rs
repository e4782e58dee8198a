//! The recursion as work for the scheduler.

use crate::job::Outcome;
use crate::part::Whole;
use crate::pending::Pending;
use crate::task::Task;
use ips_core::internal::{Arena, SingleThread, Team, Tuning};
use ips_partition::Config;
use ips_partition::internal::{Resources, Scope, SharedTask, Threads};

/// A sequential task is split for thieves if a stripe holds fewer than this many of its size.
const TASKS_PER_STRIPE: usize = 8;

struct Sort<'a> {
    whole: Whole<'a>,
    pending: Pending,
    tuning: Tuning,
    arena_bytes: usize,
    /// Tasks up to this length are done in one go.
    private_len: usize,
}

pub(crate) fn run(
    Scope { tuning, arenas, .. }: Scope<'_>,
    (threads, config): (&dyn Threads, &Config),
    arena_bytes: usize,
    pending: Pending,
    whole: Whole<'_>,
) {
    let len = whole.len();
    let private_len = match pending {
        Pending::Stack => len / arenas.len() / TASKS_PER_STRIPE,
        // The deque of tasks for thieves would grow with the length.
        Pending::Markers { .. } | Pending::Worklist { .. } => len,
    };
    let sort = Sort { whole, pending, tuning, arena_bytes, private_len };
    threads.schedule(config, arenas, Task::root(0..len).into(), &|task, team, arenas, emit| {
        sort.run(task.into(), team, arenas, emit)
    });
    // A thread whose tasks were all stolen has no buffers yet, and a repeated sort must find them.
    arenas.iter_mut().for_each(|arena| _ = arena.scratch(arena_bytes));
}

impl Sort<'_> {
    fn run(
        &self,
        mut task: Task,
        team: &dyn Team,
        arenas: &mut [Arena],
        emit: &mut dyn FnMut(SharedTask),
    ) {
        let mut resources = Resources::new(&self.tuning, team, arenas, self.arena_bytes);
        // SAFETY: the scheduler runs a task once, after its parent has returned, and tasks that are
        // not parent and child are disjoint.
        let part = &mut unsafe { self.whole.claim(task.elements.clone()) };
        if team.size() > 1 || task.len() > self.private_len {
            match task.step(part, &mut resources.reborrow()) {
                Outcome::Sorted => return,
                Outcome::Split(split) => return split.tasks(&task).map(Into::into).for_each(emit),
                Outcome::Declined => task = task.without_steps(),
            }
        }
        self.pending.sort(
            part,
            task,
            Resources { team: &SingleThread, others: &mut [], ..resources },
        );
    }
}
