//! What a sorter keeps between calls, and one call of it.

use core::ops::{Deref, DerefMut};
use ips_partition::Config;
use ips_partition::internal::{Call, Workspace};
use ips_plan::{Cost, Space, Task};

/// The settings that concern only sorting, and not the engine below it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mode {
    /// Whether the operations put the greatest element first.
    descends: bool,
    space: Space,
}

impl Mode {
    /// A call of the engine in this mode.
    #[inline(always)]
    pub(crate) fn on(self, call: Call<'_>) -> SortCall<'_> {
        SortCall { call, mode: self }
    }
}

/// The settings and the memory of a sorter. The `Sorter` of each façade wraps one.
#[derive(Debug, Default)]
pub struct SortState {
    workspace: Workspace,
    mode: Mode,
}

impl SortState {
    const DEFAULT_MODE: Mode = Mode { descends: false, space: Space::Logarithmic };

    /// The state with the default settings.
    #[inline(always)]
    pub const fn with_defaults() -> Self {
        Self { workspace: Workspace::with_defaults(), mode: Self::DEFAULT_MODE }
    }

    /// A state that has allocated nothing.
    #[inline]
    pub const fn new(config: Config) -> Self {
        Self { workspace: Workspace::new(config), mode: Self::DEFAULT_MODE }
    }

    /// Has the operations put the greatest element first.
    #[inline]
    pub const fn set_descending(&mut self) {
        self.mode.descends = true;
    }

    /// Has the sorts remember their pending buckets in constant space.
    #[inline]
    pub const fn set_strictly_in_place(&mut self) {
        self.mode.space = Space::Constant;
    }

    /// A call that stays on this thread.
    #[inline(always)]
    pub fn sequential(&mut self) -> SortCall<'_> {
        self.mode.on(self.workspace.sequential())
    }

    /// A call that may use other threads.
    #[cfg(feature = "parallel")]
    #[inline(always)]
    pub fn parallel(&mut self) -> SortCall<'_> {
        self.mode.on(self.workspace.parallel())
    }
}

/// One call of a sorter. It is a call of the engine, with the settings for sorting.
pub struct SortCall<'a> {
    call: Call<'a>,
    mode: Mode,
}

impl SortCall<'_> {
    #[inline(always)]
    pub(crate) fn mode(&self) -> Mode {
        self.mode
    }

    /// Whether the operation is to put the greatest element first. Its stages always sort upwards.
    #[inline(always)]
    pub(crate) fn descends(&self) -> bool {
        self.mode.descends
    }

    #[inline(always)]
    pub(crate) fn space(&self) -> Space {
        self.mode.space
    }

    /// The task of sorting `len` elements in this call, on as many threads as they are worth.
    #[inline]
    pub(crate) fn task(&self, len: usize, cost: Cost) -> Task {
        let threads = self.threads_for(cost.grain().weigh(len));
        Task::of_call(len, cost, self.tuning().cache_bytes(), threads, self.space())
    }

    /// The same call on this thread only.
    #[inline]
    pub(crate) fn alone(&mut self) -> SortCall<'_> {
        self.mode.on(self.call.alone())
    }

    /// Has `count` threads take `items` one after another, and run `body` on each with a call that stays on its thread.
    #[inline]
    pub(crate) fn share<X>(
        &mut self,
        count: usize,
        items: impl Iterator<Item = X> + Send,
        body: impl Fn(&mut SortCall<'_>, X) + Sync,
    ) {
        let mode = self.mode;
        self.call.share(count, items, |call, item| body(&mut mode.on(call), item));
    }
}

impl<'a> Deref for SortCall<'a> {
    type Target = Call<'a>;

    #[inline(always)]
    fn deref(&self) -> &Call<'a> {
        &self.call
    }
}

impl DerefMut for SortCall<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.call
    }
}
