//! The memory that outlives a call, and the threads of one.

use crate::Config;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use ips_core::Executor;
use ips_core::internal::{Arena, Grain, NO_ALLOC_LEN, SingleThread, Space, Team, Tuning};

#[cfg(feature = "parallel")]
use ips_sched::internal::{default_executor, place_on_own_node, seats_on, with_team};

/// Settings, and the memory that is kept between calls.
///
/// With the default settings it stays empty until a call needs memory. So making one and dropping it
/// again costs nothing, which matters for tiny slices.
#[derive(Debug, Default)]
pub struct Workspace {
    contents: ManuallyDrop<Option<Contents>>,
    space: Space,
    /// Whether the operations put the greatest element first.
    descends: bool,
}

// The generated drop is too large to be inlined, so the compiler could not see that it does nothing.
impl Drop for Workspace {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release(contents: &mut Option<Contents>) {
            *contents = None;
        }
        if self.contents.is_some() {
            release(&mut self.contents);
        }
    }
}

#[derive(Debug)]
struct Contents {
    config: Config,
    /// The only arena until a call has several threads. It then moves into `all`.
    first: Arena,
    all: Vec<Arena>,
    /// For the operations that are not in place.
    spare: Arena,
}

impl Contents {
    #[inline]
    const fn new(config: Config) -> Self {
        Self { config, first: Arena::new(), all: Vec::new(), spare: Arena::new() }
    }
}

/// Giving an arena back to the system takes as long as sorting thousands of elements, so many of them
/// are freed in parallel.
#[cfg(feature = "parallel")]
impl Drop for Contents {
    fn drop(&mut self) {
        /// Up to this many, waking a thread would take longer.
        const ARENAS_PER_THREAD: usize = 8;
        if self.all.len() >= 2 * ARENAS_PER_THREAD {
            let executor = executor_of(&self.config);
            with_team(executor, seats_on(executor, self.all.len() / ARENAS_PER_THREAD), |team| {
                team.for_parts(&mut self.all, |_, _, arenas| arenas.fill_with(Arena::new));
            });
        }
    }
}

impl Workspace {
    /// A workspace with the default settings. As a constant, it would be copied whole.
    #[inline(always)]
    pub const fn with_defaults() -> Self {
        Self { contents: ManuallyDrop::new(None), space: Space::Logarithmic, descends: false }
    }

    /// A workspace that has allocated nothing.
    #[inline]
    pub const fn new(config: Config) -> Self {
        Self {
            contents: ManuallyDrop::new(Some(Contents::new(config))),
            space: Space::Logarithmic,
            descends: false,
        }
    }

    /// Sets the space in which sorts remember their pending buckets.
    pub const fn set_space(&mut self, space: Space) {
        self.space = space;
    }

    /// Has the operations put the greatest element first.
    pub const fn set_descending(&mut self) {
        self.descends = true;
    }

    #[inline]
    fn config(&self) -> &Config {
        static DEFAULT: Config = Config::new();
        self.contents.as_ref().map_or(&DEFAULT, |contents| &contents.config)
    }

    fn contents(&mut self) -> &mut Contents {
        self.contents.get_or_insert_with(|| Contents::new(Config::new()))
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
        Call { max_threads: self.config().threads, workspace: self }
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
    pub fn tuning(&self) -> Tuning {
        Tuning { space: self.workspace.space, ..self.workspace.config().tuning }
    }

    /// Whether the operation is to put the greatest element first. Its stages always sort upwards.
    #[inline(always)]
    pub fn descends(&self) -> bool {
        self.workspace.descends
    }

    /// The number of threads that `len` elements are worth.
    #[inline]
    pub fn threads_for(&self, len: usize, grain: Grain) -> usize {
        if self.max_threads == 1 || len <= NO_ALLOC_LEN {
            return 1;
        }
        self.threads_for_long(len, grain)
    }

    fn threads_for_long(&self, len: usize, grain: Grain) -> usize {
        match grain.threads_for(len, self.tuning().min_stripe_len).min(self.max_threads) {
            #[cfg(feature = "parallel")]
            wanted @ 2.. => seats_on(executor_of(self.workspace.config()), wanted),
            _ => 1,
        }
    }

    /// Runs `body` once with `threads` threads, a number from [`threads_for`](Self::threads_for).
    pub fn scope(&mut self, threads: usize, body: &mut dyn FnMut(Scope<'_>)) {
        assert!((1..=self.max_threads).contains(&threads));
        let tuning = self.tuning();
        #[cfg_attr(not(feature = "parallel"), allow(unused_variables))]
        let Contents { config, first, all, spare, .. } = self.workspace.contents();

        #[cfg(feature = "parallel")]
        if threads > 1 {
            if all.is_empty() {
                all.push(core::mem::take(first));
            }
            all.resize_with(all.len().max(threads), Arena::new);
            let executor = executor_of(config);
            let arenas = &mut all[..threads];
            arenas.iter_mut().for_each(|arena| arena.prepare = Some(place_on_own_node));
            return with_team(executor, threads, |team| {
                body(Scope { tuning, team, arenas, spare, executor: Some(executor) })
            });
        }
        let arenas = core::slice::from_mut(all.first_mut().unwrap_or(first));
        body(Scope { tuning, team: &SingleThread, arenas, spare, executor: None });
    }
}
