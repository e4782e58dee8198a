//! Runs a tree of tasks: parallel ones by thread groups, then sequential ones with stealing.
//!
//! Each seat has a handle to its thread group. The group's first seat leads the step, deals out
//! the sequential buckets, and publishes the next handle of every member: a smaller group, or
//! none. A seat without a group never gets one again, and works off its own tasks and then its
//! neighbours'. It does not wait for more: it leaves. Whoever makes or steals a task invites a few idle
//! seats back, so the invitations are in proportion to the tasks.
//!
//! To find those seats, a thread reads the handles of others while leaders replace them. So a replaced
//! handle is freed through an epoch. The epoch and the queues are the scheduler's own and share nothing
//! with crossbeam's default collector, whose garbage a guard of the application could hold up for ever.

use crate::crew::Crew;
use crate::fork_join::{ForkJoin, Offered};
use crate::schedule::{Assignment, Schedule};
use crate::thread_group::ThreadGroup;
use crossbeam_deque::{Injector, Steal};
use crossbeam_epoch::{Atomic, Collector, Guard, LocalHandle, Owned, Shared};
use ips_core::Executor;
use ips_core::internal::{Chain, Event, Fork, Phase, SharedSlice, Team};
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

/// The idle seats that one thread invites at a time. Each that finds work invites as many again.
const INVITED_AT_ONCE: usize = 2;

/// What the scheduler runs. Each task that is emitted is run at most once, after its parent.
pub trait Work: Sync {
    /// A part of the slice, and what is known about it.
    type Task: Clone + Send + Sync + 'static;
    /// What each seat owns.
    type Local: Send;

    /// The elements of `task`. Those of emitted tasks are disjoint, and lie inside their parent's.
    fn elements(task: &Self::Task) -> Range<usize>;

    /// Does `task` with `team`, which has one item of `locals` per piece.
    fn run(
        &self,
        task: Self::Task,
        team: &dyn Team,
        locals: &mut [Self::Local],
        emit: &mut dyn FnMut(Self::Task),
    );
}

/// A task, with the work that had to come before it.
type Ready<Task> = (Task, Chain);

#[derive(Clone)]
struct Group<Task> {
    members: Range<usize>,
    task: Ready<Task>,
}

#[repr(align(128))]
struct SeatState<Task> {
    group: Atomic<Group<Task>>,
    /// Whether the seat's turn is on offer or running.
    invited: AtomicBool,
    tasks: Injector<Ready<Task>>,
    /// The other seats, the nearest first.
    neighbours: OnceLock<Vec<usize>>,
}

impl<Task> SeatState<Task> {
    fn new() -> Self {
        Self {
            group: Atomic::null(),
            invited: AtomicBool::new(false),
            tasks: Injector::new(),
            neighbours: OnceLock::new(),
        }
    }

    /// `guard` must be of the scheduler's collector, as for `publish`.
    fn group<'g>(&self, guard: &'g Guard) -> Option<&'g Group<Task>> {
        // SAFETY: a handle is freed only through that collector, which is pinned for `'g`.
        unsafe { self.group.load(Acquire, guard).as_ref() }
    }

    fn publish(&self, group: Option<Group<Task>>, guard: &Guard) {
        let new = group.map_or(Shared::null(), |group| Owned::new(group).into_shared(guard));
        let old = self.group.swap(new, AcqRel, guard);
        if !old.is_null() {
            // SAFETY: the swap removed the only pointer to it, and a task is `Send` and `'static`.
            unsafe { guard.defer_destroy(old) };
        }
    }

    fn take_task(&self) -> Option<Ready<Task>> {
        std::iter::repeat_with(|| self.tasks.steal())
            .find(|steal| !steal.is_retry())
            .and_then(Steal::success)
    }
}

struct Scheduler<'a, W: Work> {
    work: &'a W,
    crew: &'a Crew<'a>,
    schedule: Schedule,
    seats: Vec<SeatState<W::Task>>,
    collector: Collector,
    locals: SharedSlice<'a, W::Local>,
    failed: AtomicBool,
    start: Fork,
}

/// Runs `root`, whose elements start at 0, and all that it emits, with one seat per item of
/// `locals`. Call it inside [`Executor::enter`].
pub fn run<W: Work>(executor: &dyn Executor, locals: &mut [W::Local], work: &W, root: W::Task) {
    let threads = locals.len();
    let scheduler = Scheduler {
        work,
        crew: &Crew::new(executor, threads),
        schedule: Schedule { len: W::elements(&root).end, threads },
        seats: (0..threads).map(|_| SeatState::new()).collect(),
        collector: Collector::new(),
        locals: SharedSlice::new(locals),
        failed: AtomicBool::new(false),
        start: Fork::here(),
    };
    scheduler.publish_to_all(Some(Group { members: 0..threads, task: (root, Chain::here()) }));
    scheduler.seats[0].invited.store(true, Relaxed);
    ForkJoin::run(threads, Offered::First, &|seat, fork_join| {
        Turn { scheduler: &scheduler, seat, fork_join, epoch: scheduler.collector.register() }
            .take();
    });
    scheduler.start.join();
}

impl<W: Work> Scheduler<'_, W> {
    fn publish_to_all(&self, group: Option<Group<W::Task>>) {
        let epoch = self.collector.register();
        self.seats.iter().for_each(|seat| seat.publish(group.clone(), &epoch.pin()));
    }
}

impl<W: Work> Drop for Scheduler<'_, W> {
    fn drop(&mut self) {
        self.publish_to_all(None);
    }
}

/// Tells the other seats to stop, unless it is forgotten.
struct Alarm<'a>(&'a AtomicBool);

impl Drop for Alarm<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// The time from a seat's invitation until it has run out of work.
struct Turn<'a, W: Work> {
    scheduler: &'a Scheduler<'a, W>,
    seat: usize,
    fork_join: &'a ForkJoin,
    epoch: LocalHandle,
}

impl<W: Work> Turn<'_, W> {
    fn take(&self) {
        let alarm = Alarm(&self.scheduler.failed);
        let own = &self.scheduler.seats[self.seat];
        let group = || own.group(&self.epoch.pin()).cloned();
        while let Some(group) = group() {
            self.lead(group);
        }
        self.work_alone();
        std::mem::forget(alarm);
        own.invited.store(false, Release);
    }

    /// Runs a task, and returns those that it emits.
    ///
    /// # Safety
    /// No other thread may use the locals of `members` during the call.
    unsafe fn run(
        &self,
        (task, chain): Ready<W::Task>,
        members: Range<usize>,
    ) -> (Vec<W::Task>, Chain) {
        let Scheduler { work, crew, locals, start, .. } = self.scheduler;
        // SAFETY: the caller has them to itself, and the borrow ends with this call.
        let locals = unsafe { locals.slice(members.clone()) };
        let mut buckets = Vec::new();
        start.branch(|| {
            chain.resume();
            work.run(task, &ThreadGroup { crew, members }, locals, &mut |bucket| {
                buckets.push(bucket)
            });
        });
        (buckets, Chain::here())
    }

    fn lead(&self, Group { members, task }: Group<W::Task>) {
        let Scheduler { seats, schedule, .. } = self.scheduler;
        // SAFETY: groups are disjoint, and no member but this leader is invited while it has one.
        let (buckets, _) = unsafe { self.run(task, members.clone()) };

        let _serial = Phase::Serial.enter();
        let mut next = vec![None; members.len()];
        for task in buckets {
            match schedule.assign(&W::elements(&task), &members) {
                Assignment::Thread(seat) => seats[seat].tasks.push((task, Chain::here())),
                Assignment::Group(group) => {
                    let places = &mut next[group.start - members.start..group.end - members.start];
                    assert!(places.iter().all(Option::is_none), "buckets overlap");
                    places.fill(Some(Group { members: group, task: (task, Chain::here()) }));
                }
            }
        }
        // From the right, so that a new leader can start only once all its members have its handle.
        for (seat, group) in members.clone().zip(next).rev() {
            seats[seat].publish(group, &self.epoch.pin());
        }
        // A member that is free must come, as nobody else is sure to do its tasks.
        members.for_each(|seat| _ = self.invite_if_idle(seat));
    }

    /// Invites `seat` if it leads a group or has none, and has not been invited.
    fn invite_if_idle(&self, index: usize) -> bool {
        let seat = &self.scheduler.seats[index];
        let is_free =
            || seat.group(&self.epoch.pin()).is_none_or(|group| group.members.start == index);
        let is_idle = !seat.invited.load(Relaxed) && is_free() && !seat.invited.swap(true, AcqRel);
        if is_idle {
            self.fork_join.offer(index);
            // The caller sits in the first seat, and looks for offers by itself.
            if index > 0 {
                self.scheduler.crew.invite(index, self.fork_join, index);
            }
        }
        is_idle
    }

    fn neighbours(&self) -> impl Iterator<Item = usize> {
        let Scheduler { seats, crew, .. } = self.scheduler;
        seats[self.seat].neighbours.get_or_init(|| crew.neighbours(self.seat)).iter().copied()
    }

    /// Invites idle seats, for tasks that are waiting.
    fn call_for_help(&self, tasks: usize) {
        self.neighbours()
            .filter(|&seat| self.invite_if_idle(seat))
            .take(tasks.min(INVITED_AT_ONCE))
            .for_each(drop);
    }

    fn work_alone(&self) {
        let own = &self.scheduler.seats[self.seat];
        while let Some(task) = own.take_task().or_else(|| self.steal()) {
            if self.scheduler.failed.load(Relaxed) {
                return;
            }
            // SAFETY: the seat has no group for good, and `invited` admits one turn at a time.
            let (buckets, chain) = unsafe { self.run(task, self.seat..self.seat + 1) };
            if let Some(spare) = buckets.len().checked_sub(1) {
                buckets.into_iter().for_each(|bucket| own.tasks.push((bucket, chain)));
                self.call_for_help(spare);
            }
        }
    }

    fn steal(&self) -> Option<Ready<W::Task>> {
        self.neighbours().map(|victim| &self.scheduler.seats[victim]).find_map(|victim| {
            let task = victim.take_task()?;
            Event::SharedUpdate.count();
            self.call_for_help(victim.tasks.len());
            Some(task)
        })
    }
}

#[cfg(all(test, not(loom)))]
mod tests;
