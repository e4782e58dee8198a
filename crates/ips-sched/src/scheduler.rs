//! Runs a tree of tasks: parallel ones by thread groups, then sequential ones with stealing.
//!
//! Each seat has a handle to its thread group. The group's first seat leads the step, deals out
//! the sequential buckets, and publishes the next handle of every member: a smaller group, or
//! none. A seat without a group never gets one again, and works off its own tasks and then its
//! neighbours'. It does not wait for more: it leaves, and whoever makes new tasks invites it back.
//!
//! To do that, a thread reads all handles while leaders replace them. So a replaced handle is
//! freed through an epoch.

use crate::fork_join::ForkJoin;
use crate::schedule::{Assignment, Schedule};
use crate::thread_group::ThreadGroup;
use crossbeam_deque::{Steal, Stealer, Worker};
use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use ips_core::Executor;
use ips_core::internal::{Phase, SharedSlice, Team};
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::{Mutex, MutexGuard, PoisonError};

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

#[derive(Clone)]
struct Group<Task> {
    members: Range<usize>,
    task: Task,
}

#[repr(align(128))]
struct SeatState<Task> {
    group: Atomic<Group<Task>>,
    /// Whether the seat's turn is on offer or running.
    invited: AtomicBool,
    tasks: Mutex<Worker<Task>>,
    stealer: Stealer<Task>,
}

impl<Task: Clone> SeatState<Task> {
    fn new() -> Self {
        let tasks = Worker::new_lifo();
        Self {
            group: Atomic::null(),
            invited: AtomicBool::new(false),
            stealer: tasks.stealer(),
            tasks: Mutex::new(tasks),
        }
    }

    fn tasks(&self) -> MutexGuard<'_, Worker<Task>> {
        // The lock only lends the deque to whichever thread has the seat's turn.
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn group(&self) -> Option<Group<Task>> {
        let guard = epoch::pin();
        // SAFETY: a handle is freed only through the epoch, which is pinned until it is cloned.
        unsafe { self.group.load(Acquire, &guard).as_ref() }.cloned()
    }

    fn publish(&self, group: Option<Group<Task>>) {
        let guard = epoch::pin();
        let new = group.map_or(Shared::null(), |group| Owned::new(group).into_shared(&guard));
        let old = self.group.swap(new, AcqRel, &guard);
        if !old.is_null() {
            // SAFETY: the swap removed the only pointer to it, and a task is `Send` and `'static`.
            unsafe { guard.defer_destroy(old) };
        }
    }
}

struct Scheduler<'a, W: Work> {
    work: &'a W,
    threads: ThreadGroup<'a>,
    schedule: Schedule,
    seats: Vec<SeatState<W::Task>>,
    locals: SharedSlice<'a, W::Local>,
    failed: AtomicBool,
}

/// Runs `root`, whose elements start at 0, and all that it emits, with one seat per item of
/// `locals`.
pub fn run<W: Work>(executor: &dyn Executor, locals: &mut [W::Local], work: &W, root: W::Task) {
    let threads = locals.len();
    let scheduler = Scheduler {
        work,
        threads: ThreadGroup::new(executor, threads),
        schedule: Schedule { len: W::elements(&root).end, threads },
        seats: (0..threads).map(|_| SeatState::new()).collect(),
        locals: SharedSlice::new(locals),
        failed: AtomicBool::new(false),
    };
    for seat in &scheduler.seats {
        seat.publish(Some(Group { members: 0..threads, task: root.clone() }));
    }
    scheduler.seats[0].invited.store(true, Relaxed);
    ForkJoin::run(threads, &|seat, fork_join| scheduler.turn(seat, fork_join));
}

/// Tells the other seats to stop, unless it is forgotten.
struct Alarm<'a>(&'a AtomicBool);

impl Drop for Alarm<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

impl<W: Work> Scheduler<'_, W> {
    fn turn(&self, seat: usize, fork_join: &ForkJoin) {
        let alarm = Alarm(&self.failed);
        while let Some(group) = self.seats[seat].group() {
            self.lead(group, fork_join);
        }
        self.work_alone(seat, fork_join);
        std::mem::forget(alarm);
        self.seats[seat].invited.store(false, Release);
    }

    fn lead(&self, Group { members, task }: Group<W::Task>, fork_join: &ForkJoin) {
        let mut buckets = Vec::new();
        // SAFETY: groups are disjoint, and no member but this leader is invited while it has one.
        let locals = unsafe { self.locals.slice(members.clone()) };
        self.work.run(task, &self.threads.subgroup(members.clone()), locals, &mut |bucket| {
            buckets.push(bucket)
        });

        let _serial = Phase::Serial.enter();
        let mut next = vec![None; members.len()];
        // Pushed from the right, so that a thread goes through its stripe from the left.
        for task in buckets.into_iter().rev() {
            match self.schedule.assign(&W::elements(&task), &members) {
                Assignment::Thread(seat) => self.seats[seat].tasks().push(task),
                Assignment::Group(group) => {
                    let places = &mut next[group.start - members.start..group.end - members.start];
                    assert!(places.iter().all(Option::is_none), "buckets overlap");
                    places.fill(Some(Group { members: group, task }));
                }
            }
        }
        // From the right, so that a new leader can start only once all its members have its handle.
        for (seat, group) in members.zip(next).rev() {
            self.seats[seat].publish(group);
        }
        self.invite_idle(fork_join);
    }

    /// Invites the seats that lead a group or have none.
    fn invite_idle(&self, fork_join: &ForkJoin) {
        for (index, seat) in self.seats.iter().enumerate() {
            let free = || seat.group().is_none_or(|group| group.members.start == index);
            if free() && !seat.invited.swap(true, AcqRel) {
                self.threads.invite(fork_join, index);
            }
        }
    }

    fn work_alone(&self, seat: usize, fork_join: &ForkJoin) {
        let (own, team) = (self.seats[seat].tasks(), self.threads.subgroup(seat..seat + 1));
        let neighbours = self.threads.neighbours(seat);
        // SAFETY: the seat has no group for good, and `invited` admits one turn at a time.
        let local = unsafe { self.locals.slice(seat..seat + 1) };
        while let Some(task) = own.pop().or_else(|| self.steal(&neighbours)) {
            if self.failed.load(Relaxed) {
                return;
            }
            let mut buckets = Vec::new();
            self.work.run(task, &team, local, &mut |bucket| buckets.push(bucket));
            if !buckets.is_empty() {
                buckets.into_iter().rev().for_each(|bucket| own.push(bucket));
                self.invite_idle(fork_join);
            }
        }
    }

    fn steal(&self, neighbours: &[usize]) -> Option<W::Task> {
        neighbours.iter().find_map(|&victim| {
            std::iter::repeat_with(|| self.seats[victim].stealer.steal())
                .find(|steal| !steal.is_retry())
                .and_then(Steal::success)
        })
    }
}

impl<W: Work> Drop for Scheduler<'_, W> {
    fn drop(&mut self) {
        self.seats.iter().for_each(|seat| seat.publish(None));
    }
}

#[cfg(all(test, not(loom)))]
mod tests;
