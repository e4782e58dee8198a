//! Model checks of the pool and of fork-join. Loom fails a run that deadlocks, leaks, or races on a
//! cell.

use crate::crew::Crew;
use crate::fork_join::{ForkJoin, Offered};
use crate::thread_group::with_team;
use crate::topology::Topology;
use crate::{Pinning, Pool};

use loom::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How often each piece ran, in cells that only the code under test synchronises.
#[derive(Default)]
struct Runs([Cell<usize>; 3]);

// SAFETY: loom runs one thread at a time, and reports every access that is not ordered.
unsafe impl Sync for Runs {}

impl Runs {
    fn add(&self, piece: usize) {
        self.0[piece].set(self.0[piece].get() + 1);
    }

    fn all(&self) -> [usize; 3] {
        self.0.each_ref().map(Cell::get)
    }
}

fn explore(threads: usize, preemptions: usize, test: fn(&std::sync::Arc<Pool>)) {
    let mut model = loom::model::Builder::new();
    // `LOOM_MAX_PREEMPTIONS` overrides the bound.
    model.preemption_bound.get_or_insert(preemptions);
    model.check(move || {
        let pool = Pool::on(Topology::in_a_row(1, threads), threads, Pinning::Off);
        // A pool sets itself up on its first use, behind an atomic pointer that loom does not see.
        ips_core::Executor::enter(&pool, &mut || ());
        test(&pool.into())
    });
}

#[test]
fn a_helper_stays_or_leaves_between_phases_and_its_worker_ends_with_the_pool() {
    explore(2, 3, |pool| {
        let runs = Runs::default();
        with_team(&**pool, 2, |team| (0..2).for_each(|_| team.run(&|piece| runs.add(piece))));
        assert_eq!(runs.all(), [2, 2, 0]);
    });
}

#[test]
fn a_helper_comes_for_each_phase_whether_or_not_it_had_left() {
    explore(2, 2, |pool| {
        with_team(&**pool, 2, |team| {
            for _ in 0..2 {
                // The owner stays in its own piece, so only the worker can end this.
                let done = crate::sync::Monitor::new(false);
                team.run(&|piece| match piece {
                    0 => done.wait(|done| done.then_some(())),
                    _ => done.update(|done| *done = true),
                });
                assert!(*done.lock());
            }
        });
    });
}

#[test]
fn three_seats_each_run_once() {
    explore(3, 2, |pool| {
        let runs = Runs::default();
        with_team(&**pool, 3, |team| team.run(&|piece| runs.add(piece)));
        assert_eq!(runs.all(), [1, 1, 1]);
    });
}

#[test]
fn two_callers_share_one_worker() {
    explore(2, 2, |pool| {
        let call = |pool: &Pool| {
            let runs = Runs::default();
            with_team(pool, 2, |team| team.run(&|piece| runs.add(piece)));
            assert_eq!(runs.all(), [1, 1, 0]);
        };
        let shared = pool.clone();
        let other = loom::thread::spawn(move || call(&shared));
        call(pool);
        other.join().unwrap();
    });
}

#[test]
fn a_piece_that_is_offered_late_still_runs() {
    explore(2, 3, |pool| {
        let runs = Runs::default();
        let crew = Crew::new(&**pool, 2);
        ForkJoin::run(2, Offered::First, &|piece, fork_join| {
            runs.add(piece);
            if runs.0[piece].get() == 1 {
                fork_join.offer(1 - piece);
                if piece == 0 {
                    crew.invite(1, fork_join, 1);
                }
            }
        });
        assert_eq!(runs.all(), [2, 1, 0]);
    });
}

#[test]
fn a_panic_reaches_the_caller_and_the_pool_goes_on() {
    explore(2, 2, |pool| {
        let runs = Runs::default();
        let crew = &Crew::new(&**pool, 2);
        let team: &dyn ips_core::internal::Team =
            &crate::thread_group::ThreadGroup { crew, members: 0..2 };
        let fail = |piece| {
            if piece == 1 {
                resume_unwind(Box::new(7))
            }
        };
        assert_eq!(
            catch_unwind(AssertUnwindSafe(|| team.run(&fail))).unwrap_err().downcast_ref(),
            Some(&7)
        );
        team.run(&|piece| runs.add(piece));
        assert_eq!(runs.all(), [1, 1, 0]);
    });
}
