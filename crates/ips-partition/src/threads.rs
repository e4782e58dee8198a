//! Everything by which a call reaches other threads.
//!
//! Only a parallel call names `Pooled`. So a program without one links no thread pool.

use crate::Config;
use core::ops::Range;
use ips_core::internal::{Arena, Team};

/// A part of the slice that is yet to be sorted, as threads pass it on.
#[derive(Clone, Debug)]
pub struct SharedTask {
    /// Its positions.
    pub elements: Range<usize>,
    /// How much of their keys the elements share.
    pub prefix: usize,
    /// How many more steps with little progress it is allowed.
    pub poor_steps_left: u32,
}

/// Does a task with a team, which has one arena for each thread, and passes on the tasks that follow from it.
pub type TaskRunner<'a> =
    &'a (dyn Fn(SharedTask, &dyn Team, &mut [Arena], &mut dyn FnMut(SharedTask)) + Sync);

/// The threads that a [`Config`] names.
pub trait Threads: Sync + core::fmt::Debug + core::panic::RefUnwindSafe {
    /// How many of `wanted` threads a call gets.
    fn count(&self, config: &Config, wanted: usize) -> usize;

    /// Runs `body` once with a team of one thread for each of `arenas`.
    fn with_team(
        &self,
        config: &Config,
        arenas: &mut [Arena],
        body: &mut dyn FnMut(&dyn Team, &mut [Arena]),
    );

    /// Runs `root` and all tasks that follow from it, on one thread for each of `arenas`.
    fn schedule(
        &self,
        config: &Config,
        arenas: &mut [Arena],
        root: SharedTask,
        runner: TaskRunner<'_>,
    );

    /// Frees `arenas`, or leaves that to the caller.
    fn release(&self, config: &Config, arenas: &mut [Arena]);
}

#[cfg(feature = "parallel")]
pub(crate) use pooled::Pooled;

#[cfg(feature = "parallel")]
mod pooled {
    use super::*;
    use ips_core::Executor;
    use ips_sched::internal::{
        Work, default_executor, place_on_own_node, run, seats_on, with_team,
    };

    #[derive(Debug)]
    pub(crate) struct Pooled;

    fn executor_of(config: &Config) -> &dyn Executor {
        config.executor.as_deref().unwrap_or_else(|| default_executor())
    }

    impl Pooled {
        /// Runs `body` once on each of up to `wanted` threads.
        pub(crate) fn on_each_thread(config: &Config, wanted: usize, body: &(dyn Fn() + Sync)) {
            match Self.count(config, wanted) {
                1 => body(),
                count => with_team(executor_of(config), count, |team| team.run(&|_| body())),
            }
        }
    }

    impl Threads for Pooled {
        fn count(&self, config: &Config, wanted: usize) -> usize {
            match wanted.min(config.threads) {
                allowed @ 2.. => seats_on(executor_of(config), allowed),
                _ => 1,
            }
        }

        fn with_team(
            &self,
            config: &Config,
            arenas: &mut [Arena],
            body: &mut dyn FnMut(&dyn Team, &mut [Arena]),
        ) {
            arenas.iter_mut().for_each(|arena| arena.prepare = Some(place_on_own_node));
            with_team(executor_of(config), arenas.len(), |team| body(team, arenas));
        }

        fn schedule(
            &self,
            config: &Config,
            arenas: &mut [Arena],
            root: SharedTask,
            runner: TaskRunner<'_>,
        ) {
            run(executor_of(config), arenas, &Tasks(runner), root);
        }

        /// Giving an arena back to the system takes as long as sorting thousands of elements, so many of them are
        /// freed in parallel.
        fn release(&self, config: &Config, arenas: &mut [Arena]) {
            /// Up to this many, waking a thread would take longer.
            const ARENAS_PER_THREAD: usize = 8;
            if arenas.len() >= 2 * ARENAS_PER_THREAD {
                with_team(
                    executor_of(config),
                    self.count(config, arenas.len() / ARENAS_PER_THREAD),
                    |team| {
                        team.for_parts(arenas, |_, _, arenas| arenas.fill_with(Arena::new));
                    },
                );
            }
        }
    }

    struct Tasks<'a>(TaskRunner<'a>);

    impl Work for Tasks<'_> {
        type Task = SharedTask;
        type Local = Arena;

        fn elements(task: &SharedTask) -> Range<usize> {
            task.elements.clone()
        }

        fn run(
            &self,
            task: SharedTask,
            team: &dyn Team,
            arenas: &mut [Arena],
            emit: &mut dyn FnMut(SharedTask),
        ) {
            self.0(task, team, arenas, emit);
        }
    }
}
