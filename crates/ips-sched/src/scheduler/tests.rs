//! What the paper proves of the schedule, on machines that we do not have.

use super::*;
use crate::topology::Topology;
use crate::{Pinning, Pool};
use ips_core::Seat;
use std::sync::Mutex;

const LEN: usize = 1 << 24;
const MACHINES: [(usize, usize); 3] = [(2, 8), (4, 16), (8, 32)];

/// Cuts a task into skewed buckets, as bad splitters would.
fn buckets(task: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let bounds = [0, 1, 3, 40, 41, 55, 64].map(|share| task.start + task.len() * share / 64);
    (0..6).map(move |bucket| bounds[bucket]..bounds[bucket + 1])
}

fn pool(nodes: usize, cpus: usize) -> Pool {
    Pool::on(Topology::in_a_row(nodes, cpus), nodes * cpus, Pinning::Off)
}

/// Notes each task with the seats that ran it.
#[derive(Default)]
struct Recorder(Mutex<Vec<(Range<usize>, Vec<usize>)>>);

impl Work for Recorder {
    type Task = Range<usize>;
    type Local = usize;

    fn elements(task: &Range<usize>) -> Range<usize> {
        task.clone()
    }

    fn run(
        &self,
        task: Range<usize>,
        team: &dyn Team,
        seats: &mut [usize],
        emit: &mut dyn FnMut(Range<usize>),
    ) {
        let came = Mutex::new(Vec::new());
        team.for_each(seats, |_, seat| came.lock().unwrap().push(*seat));
        let mut came = came.into_inner().unwrap();
        came.sort_unstable();
        if task.len() > LEN >> 10 {
            buckets(&task).for_each(emit);
        }
        self.0.lock().unwrap().push((task, came));
    }
}

#[test]
fn groups_are_in_proportion_and_nest() {
    for (nodes, cpus) in MACHINES {
        let threads = nodes * cpus;
        let recorder = Recorder::default();
        run(&pool(nodes, cpus), &mut (0..threads).collect::<Vec<_>>(), &recorder, 0..LEN);
        let log = recorder.0.into_inner().unwrap();
        let stripe = LEN / threads;
        let groups: Vec<_> = log.iter().filter(|(_, seats)| seats.len() > 1).collect();
        for (task, seats) in &groups {
            assert!(task.len().abs_diff(seats.len() * stripe) < stripe);
            let ending_inside: Vec<_> =
                (0..threads).filter(|seat| task.contains(&((seat + 1) * stripe - 1))).collect();
            assert_eq!(*seats, ending_inside);
        }
        let depth = |task: &Range<usize>| {
            groups.iter().filter(|(outer, _)| outer.contains(&task.start)).count()
        };
        assert!(groups.iter().any(|(task, _)| depth(task) >= 3), "no nested parallel task");
        let leaves = log.iter().map(|(task, _)| task.len()).filter(|&len| len <= LEN >> 10);
        assert_eq!(leaves.sum::<usize>(), LEN, "each element ends in one task");
    }
}

#[test]
fn a_thread_is_dealt_elements_of_its_own_stripe_and_the_next() {
    for (nodes, cpus) in MACHINES {
        let threads = nodes * cpus;
        let schedule = Schedule { len: LEN, threads };
        let stripe = LEN / threads;
        let mut groups = vec![(0..LEN, 0..threads)];
        let mut dealt = 0;
        while let Some((task, members)) = groups.pop() {
            for bucket in buckets(&task) {
                match schedule.assign(&bucket, &members) {
                    Assignment::Group(group) => groups.push((bucket, group)),
                    Assignment::Thread(seat) => {
                        assert!(members.contains(&seat));
                        assert!(seat * stripe <= bucket.start && bucket.end <= (seat + 2) * stripe);
                        dealt += bucket.len();
                    }
                }
            }
        }
        assert_eq!(dealt, LEN);
    }
}

#[test]
fn thieves_try_the_nearest_node_first() {
    for (nodes, cpus) in MACHINES {
        let pool = pool(nodes, cpus);
        let threads = nodes * cpus;
        for seat in 0..threads {
            let victims = Crew::new(&pool, threads).neighbours(seat);
            assert_eq!(victims.len(), threads - 1);
            assert!(victims.is_sorted_by_key(|victim| (victim / cpus).abs_diff(seat / cpus)));
        }
        assert!(pool.distance(Seat::new(0, 2), Seat::new(1, 2)) > 10, "two seats use two nodes");
    }
}
