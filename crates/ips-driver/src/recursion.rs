//! The recursion, compiled once for all element types.

#[cfg(feature = "parallel")]
mod bisect;
mod markers;
#[cfg(feature = "parallel")]
mod parallel;
mod strategy_job;
mod strategy_step;

pub(crate) use markers::UNMARKED_CACHES;
pub(crate) use strategy_job::StrategyJob;
pub(crate) use strategy_step::strategy_step;

use core::ops::Range;
use ips_core::internal::{LINE_BYTES, MIN_PASS_BUCKETS, Phase, Recursion, StepInfo};
use ips_core::{BucketState, Scratch};
use ips_partition::internal::{Resources, Scope};

/// A part of the slice that is yet to be sorted.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) elements: Range<usize>,
    prefix: usize,
    /// How many more poor steps are allowed above any element. With the good steps, which take a
    /// quarter off their task, that bounds the depth by O(log n).
    poor_steps_left: u32,
}

impl Task {
    fn root(elements: Range<usize>) -> Self {
        Self { poor_steps_left: elements.len().max(2).ilog2(), elements, prefix: 0 }
    }
}

/// The buckets of a step, counted from its first element.
pub(crate) struct Split<'a> {
    pub(crate) bounds: &'a mut [usize],
    pub(crate) states: &'a [BucketState],
}

impl<'a> Split<'a> {
    /// Takes room for `k` buckets from `tables`, and notes the state of each.
    pub(crate) fn new(
        tables: &mut Scratch<'a>,
        k: usize,
        state: &dyn Fn(usize) -> BucketState,
    ) -> Option<Self> {
        Some(Self { bounds: tables.take_with(k + 1, |_| 0)?, states: tables.take_with(k, state)? })
    }

    /// The buckets that need more work.
    fn tasks(&self, parent: &Task) -> impl Iterator<Item = Task> {
        /// A poor step that finds no longer prefix either is a stronger sign of a bad strategy.
        const NO_PROGRESS_COST: u32 = 4;
        self.bounds.array_windows().zip(self.states).filter_map(|([start, end], state)| {
            let prefix = match *state {
                _ if end - start < 2 => return None,
                BucketState::Finished => return None,
                BucketState::SharedPrefix(prefix) => prefix,
                _ => parent.prefix,
            };
            let poor = end - start > parent.elements.len() / 4 * 3;
            let cost = u32::from(poor) * if prefix > parent.prefix { 1 } else { NO_PROGRESS_COST };
            let elements = parent.elements.start + start..parent.elements.start + end;
            Some(Task {
                elements,
                prefix,
                poor_steps_left: parent.poor_steps_left.saturating_sub(cost),
            })
        })
    }
}

pub(crate) enum Outcome<'a> {
    Sorted,
    Declined,
    Split(Split<'a>),
}

/// A slice with a way to sort it.
///
/// Every unsafe method needs the elements that it names to itself.
pub(crate) trait Job: Sync {
    /// Up to this length, `finish` is faster than a step.
    fn short_len(&self) -> usize;
    fn element_size(&self) -> usize;
    /// Makes one step. A `Split` is taken from `tables`, and tiles the elements.
    unsafe fn step<'t>(
        &self,
        elements: Range<usize>,
        info: StepInfo,
        tables: Scratch<'t>,
        resources: Resources<'_>,
    ) -> Outcome<'t>;
    /// Makes a quicksort step if the job allows it, and returns the elements that are then in
    /// place.
    #[cfg(feature = "parallel")]
    unsafe fn bisect(
        &self,
        _elements: Range<usize>,
        _crew: &dyn ips_core::internal::Team,
    ) -> Option<Range<usize>> {
        None
    }
    /// Sorts with O(n log n) comparisons.
    unsafe fn finish(&self, elements: Range<usize>);
}

/// A job that need not be stable, and so can do without a stack.
pub(crate) trait UnstableJob: Job {
    /// Sorts with O(n log n) comparisons in constant space.
    unsafe fn heapsort(&self, elements: Range<usize>);
    /// Moves a greatest element to the front.
    unsafe fn mark(&self, elements: Range<usize>);
    /// How many elements, from the first on, are not greater than the first. They precede the
    /// others.
    unsafe fn marked_len(&self, elements: Range<usize>) -> usize;
}

/// A job, and how its pending buckets are remembered.
#[derive(Clone, Copy)]
pub(crate) enum Plan<'a> {
    Stack(&'a dyn Job),
    Markers(&'a dyn UnstableJob),
}

impl<'a> Plan<'a> {
    pub(crate) fn new(job: &'a dyn UnstableJob, recursion: Recursion) -> Self {
        match recursion {
            Recursion::Stack => Self::Stack(job),
            Recursion::Markers => Self::Markers(job),
        }
    }

    fn job(self) -> &'a dyn Job {
        match self {
            Self::Stack(job) => job,
            Self::Markers(job) => job,
        }
    }

    /// Sorts the first `len` elements of the job with all threads of `scope`.
    ///
    /// # Safety
    /// Nothing else may use them.
    pub(crate) unsafe fn run(self, len: usize, scope: Scope<'_>) {
        let arena_bytes = scope.tuning.arena_bytes(len, self.job().element_size());
        // SAFETY: the caller's promise.
        unsafe {
            match scope.executor {
                #[cfg(feature = "parallel")]
                Some(executor) => parallel::run(self, len, executor, scope, arena_bytes),
                _ => self.sort_task(
                    Task::root(0..len),
                    Resources::new(&scope.tuning, scope.team, scope.arenas, arena_bytes),
                ),
            }
        }
    }

    unsafe fn sort_task(self, task: Task, resources: Resources<'_>) {
        // SAFETY: the caller has the task's elements to itself.
        unsafe {
            match self {
                Self::Stack(job) => recurse(job, &task, resources),
                Self::Markers(job) => markers::sort(job, task.elements, resources),
            }
        }
    }
}

/// Makes a step on `task` if that is worth it. The split is taken from the scratch of `resources`.
unsafe fn step<'a>(job: &dyn Job, task: &Task, resources: &mut Resources<'a>) -> Outcome<'a> {
    let len = task.elements.len();
    let max_buckets =
        resources.tuning.pass_buckets(len, job.element_size()).min(len / 4).max(MIN_PASS_BUCKETS);
    let table_bytes =
        (max_buckets + 1) * (size_of::<usize>() + size_of::<BucketState>()) + 2 * LINE_BYTES;
    match resources.scratch.take(table_bytes) {
        Some(tables) if len > job.short_len() && task.poor_steps_left > 0 => {
            let (threads, cache_bytes) = (resources.team.size(), resources.tuning.cache_bytes());
            let info = StepInfo { max_buckets, prefix: task.prefix, threads, cache_bytes };
            // SAFETY: the caller has the task's elements to itself.
            unsafe {
                job.step(task.elements.clone(), info, Scratch::new(tables), resources.reborrow())
            }
        }
        _ => Outcome::Declined,
    }
}

unsafe fn recurse(job: &dyn Job, task: &Task, mut resources: Resources<'_>) {
    // SAFETY: the caller has the task's elements to itself, and the buckets lie inside them.
    unsafe {
        match step(job, task, &mut resources) {
            Outcome::Sorted => {}
            Outcome::Declined => {
                let _phase = Phase::BaseCase.enter();
                job.finish(task.elements.clone());
            }
            Outcome::Split(split) => {
                let short_len = job.short_len();
                let _phase = Phase::BaseCase.enter_if(resources.fits_in_cache(
                    task.elements.len(),
                    job.element_size(),
                    0,
                ));
                for bucket in split.tasks(task) {
                    if bucket.elements.len() <= short_len {
                        job.finish(bucket.elements);
                    } else {
                        recurse(job, &bucket, resources.reborrow());
                    }
                }
            }
        }
    }
}
