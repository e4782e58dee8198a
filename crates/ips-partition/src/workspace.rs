//! The memory that outlives a call, and the threads of one.

use crate::Config;
use alloc::vec::Vec;
use ips_core::Executor;
use ips_core::internal::{Arena, NO_ALLOC_LEN, Recursion, SingleThread, Team, Tuning};

#[cfg(feature = "parallel")]
use ips_sched::internal::{ThreadGroup, default_executor, leave_to_first_touch};

/// Settings, and one arena for each thread that has been used.
#[derive(Debug, Default)]
pub struct Workspace {
    config: Config,
    /// The only arena until a call has several threads. It then moves into `all`.
    first: Arena,
    all: Vec<Arena>,
    /// For the operations that are not in place.
    spare: Arena,
}

impl Workspace {
    /// A workspace that has allocated nothing.
    #[inline]
    pub const fn new(config: Config) -> Self {
        Self { config, first: Arena::new(), all: Vec::new(), spare: Arena::new() }
    }

    /// Sets how sorts remember their pending buckets.
    pub const fn set_recursion(&mut self, recursion: Recursion) {
        self.config.tuning.recursion = recursion;
    }

    /// A call that stays on this thread.
    #[inline]
    pub fn sequential(&mut self) -> Call<'_> {
        Call { workspace: self, max_threads: 1 }
    }

    /// A call that may use other threads.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn parallel(&mut self) -> Call<'_> {
        Call { max_threads: self.config.threads, workspace: self }
    }
}

/// One call of an entry point.
pub struct Call<'a> {
    workspace: &'a mut Workspace,
    max_threads: usize,
}

/// The threads and the memory of one part of a call.
pub struct Scope<'a> {
    /// The parameters.
    pub tuning: Tuning,
    /// The threads.
    pub team: &'a dyn Team,
    /// One for each thread.
    pub arenas: &'a mut [Arena],
    /// Memory that may grow with the input.
    pub spare: &'a mut Arena,
    /// Where the threads come from, if there are several.
    pub executor: Option<&'a dyn Executor>,
}

#[cfg(feature = "parallel")]
fn executor_of(config: &Config) -> &dyn Executor {
    config.executor.as_deref().unwrap_or_else(|| default_executor())
}

impl Call<'_> {
    /// The parameters.
    #[inline]
    pub fn tuning(&self) -> &Tuning {
        &self.workspace.config.tuning
    }

    /// The threads that `len` elements are worth, if `grain` of them take as long as one takes
    /// in a comparison sort.
    pub fn threads_for(&self, len: usize, grain: usize) -> usize {
        if self.max_threads == 1 || len <= NO_ALLOC_LEN {
            return 1;
        }
        match (len / grain / self.tuning().min_stripe_len).min(self.max_threads) {
            #[cfg(feature = "parallel")]
            wanted @ 2.. => ThreadGroup::seats_on(executor_of(&self.workspace.config), wanted),
            _ => 1,
        }
    }

    /// Runs `body` once with `threads` threads, a number from [`threads_for`](Self::threads_for).
    pub fn scope(&mut self, threads: usize, body: &mut dyn FnMut(Scope<'_>)) {
        assert!((1..=self.max_threads).contains(&threads));
        let Workspace { config, first, all, spare } = &mut *self.workspace;
        let tuning = config.tuning;
        #[cfg(feature = "parallel")]
        if threads > 1 {
            if all.is_empty() {
                all.push(core::mem::take(first));
            }
            all.resize_with(all.len().max(threads), Arena::new);
            let executor = executor_of(config);
            let (team, arenas) = (&ThreadGroup::new(executor, threads), &mut all[..threads]);
            arenas.iter_mut().for_each(|arena| arena.prepare = Some(leave_to_first_touch));
            return team
                .enter(|| body(Scope { tuning, team, arenas, spare, executor: Some(executor) }));
        }
        let arenas = core::slice::from_mut(all.first_mut().unwrap_or(first));
        body(Scope { tuning, team: &SingleThread, arenas, spare, executor: None });
    }
}
