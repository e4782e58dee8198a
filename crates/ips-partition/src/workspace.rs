//! The memory that outlives a call, and the threads of one.

use crate::Config;
use crate::threads::Threads;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use ips_core::internal::{Arena, SingleThread, Team, Tuning};

/// Settings, and the memory that is kept between calls.
///
/// With the default settings it stays empty until a call needs memory. So making one and dropping it
/// again costs nothing, which matters for tiny slices.
#[derive(Debug, Default)]
pub struct Workspace {
    contents: ManuallyDrop<Option<Contents>>,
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
    /// The threads that have used `all`.
    threads: Option<&'static dyn Threads>,
}

impl Contents {
    #[inline]
    const fn new(config: Config) -> Self {
        Self { config, first: Arena::new(), all: Vec::new(), spare: Arena::new(), threads: None }
    }
}

impl Drop for Contents {
    fn drop(&mut self) {
        if let Some(threads) = self.threads {
            threads.release(&self.config, &mut self.all);
        }
    }
}

impl Workspace {
    /// A workspace with the default settings. As a constant, it would be copied whole.
    #[inline(always)]
    pub const fn with_defaults() -> Self {
        Self { contents: ManuallyDrop::new(None) }
    }

    /// A workspace that has allocated nothing.
    #[inline]
    pub const fn new(config: Config) -> Self {
        Self { contents: ManuallyDrop::new(Some(Contents::new(config))) }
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
        Call { workspace: self, threads: None }
    }

    /// A call that may use other threads.
    #[cfg(feature = "parallel")]
    #[inline]
    pub fn parallel(&mut self) -> Call<'_> {
        Call { workspace: self, threads: Some(&crate::threads::Pooled) }
    }
}

/// One call of an entry point.
pub struct Call<'a> {
    workspace: &'a mut Workspace,
    threads: Option<&'static dyn Threads>,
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
    pub source: Option<(&'static dyn Threads, &'a Config)>,
}

impl Call<'_> {
    /// The parameters.
    #[inline]
    pub fn tuning(&self) -> Tuning {
        self.workspace.config().tuning
    }

    /// The number of threads that `work` is worth. It counts in the unit of `min_stripe_len`, which is one element of
    /// a comparison sort.
    #[inline]
    pub fn threads_for(&self, work: usize) -> usize {
        match self.threads {
            Some(threads) if work > 0 => self.threads_from(threads, work),
            _ => 1,
        }
    }

    fn threads_from(&self, threads: &dyn Threads, work: usize) -> usize {
        let config = self.workspace.config();
        match work / config.tuning.min_stripe_len {
            wanted @ 2.. => threads.count(config, wanted),
            _ => 1,
        }
    }

    /// The same call for a shorter time.
    #[inline]
    pub fn reborrow(&mut self) -> Call<'_> {
        Call { workspace: self.workspace, threads: self.threads }
    }

    /// The same call on this thread only.
    #[inline]
    pub fn alone(&mut self) -> Call<'_> {
        Call { workspace: self.workspace, threads: None }
    }

    /// Has `count` threads take `items` one after another, and run `body` on each with a call that stays on its thread.
    #[inline]
    pub fn share<X>(
        &mut self,
        count: usize,
        items: impl Iterator<Item = X> + Send,
        body: impl Fn(Call<'_>, X) + Sync,
    ) {
        match count {
            #[cfg(feature = "parallel")]
            2.. => {
                extern crate std;
                let items = std::sync::Mutex::new(items);
                let next = || items.lock().ok()?.next();
                self.on_each_thread(count, &|call| {
                    core::iter::from_fn(next).for_each(|item| body(call.reborrow(), item))
                });
            }
            _ => items.for_each(|item| body(self.alone(), item)),
        }
    }

    /// Each thread gets a workspace with the settings of this one, which borrows that thread's arena.
    #[cfg(feature = "parallel")]
    fn on_each_thread(&mut self, count: usize, body: &(dyn Fn(&mut Call<'_>) + Sync)) {
        let tuning = self.tuning();
        self.scope(count, &mut |scope| {
            scope.team.for_each(scope.arenas, |_, arena| {
                let mut own = Workspace::new(Config { tuning, ..Config::new() });
                core::mem::swap(arena, &mut own.contents().first);
                body(&mut own.sequential());
                core::mem::swap(arena, &mut own.contents().first);
            });
        });
    }

    /// Runs `body` once with `count` threads, a number from [`threads_for`](Self::threads_for).
    pub fn scope(&mut self, count: usize, body: &mut dyn FnMut(Scope<'_>)) {
        let tuning = self.tuning();
        let Contents { config, first, all, spare, threads } = self.workspace.contents();
        if count > 1 {
            let threads = *threads.insert(self.threads.expect("a sequential call has one thread"));
            if all.is_empty() {
                all.push(core::mem::take(first));
            }
            all.resize_with(all.len().max(count), Arena::new);
            return threads.with_team(config, &mut all[..count], &mut |team, arenas| {
                body(Scope { tuning, team, arenas, spare, source: Some((threads, config)) })
            });
        }
        let arenas = core::slice::from_mut(all.first_mut().unwrap_or(first));
        body(Scope { tuning, team: &SingleThread, arenas, spare, source: None });
    }
}
