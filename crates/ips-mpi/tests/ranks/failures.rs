//! A failure on one rank is an error on all, and loses nothing.

use crate::sorting::random;
use crate::{ALLOCATOR, World, digest, gather};
use ips_mpi::mpi::traits::Communicator;
use ips_mpi::{Encode, Error, Sorter};
use ips_partition::FromFn;
use ips_testkit::mix;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How many more calls of user code succeed on this rank.
static CALLS_LEFT: AtomicU64 = AtomicU64::new(u64::MAX);

fn tick() {
    assert!(CALLS_LEFT.fetch_sub(1, Relaxed) != 0, "planned");
}

#[derive(Clone, Copy)]
struct Ticking(u64);

impl Encode for Ticking {
    fn encode(&self, output: &mut Vec<u8>) {
        tick();
        self.0.encode(output);
    }
    fn decode(input: &mut &[u8]) -> Option<Self> {
        tick();
        u64::decode(input).map(Self)
    }
}

pub fn a_panic_at_any_point(world: &World) {
    const POINTS: u64 = 12;
    let input: Vec<_> = random(world, 500).into_iter().map(Ticking).collect();
    let expected = digest(world, &input);
    let sorter = Sorter::new().fan_out(3).message_bytes(400);
    // Without the ticks of the comparator, the points fall into the sampling and the exchanges.
    for compare_tick in [tick, || ()] {
        let sort = |calls_left| {
            let mut v = input.clone();
            CALLS_LEFT.store(calls_left, Relaxed);
            let result = sorter.sort_unstable_by(world, &mut v, |a, b| {
                compare_tick();
                a.0.cmp(&b.0)
            });
            let calls = calls_left.wrapping_sub(CALLS_LEFT.swap(u64::MAX, Relaxed));
            assert_eq!(digest(world, &v), expected);
            result.map(|_| calls)
        };
        let calls = gather(world, &[sort(u64::MAX).unwrap()]).concat();
        for point in 0..=POINTS {
            let rank = point as usize % calls.len();
            let Some(last) = calls[rank].checked_sub(1) else { continue };
            // The order in which messages arrive changes the number of calls a little.
            let call = last * 9 / 10 * point / POINTS;
            let result = sort(if rank == world.rank() as usize { call } else { u64::MAX });
            assert_eq!(
                result,
                Err(Error::Panic { rank, message: "planned".into() }),
                "call {call}"
            );
        }
    }
}

pub fn a_comparator_that_contradicts_itself(world: &World) {
    let input = random(world, 500);
    let calls = AtomicU64::new(world.rank() as u64 * 999_983);
    let lies: [&(dyn Fn() -> bool + Sync); 2] =
        [&|| mix(calls.fetch_add(1, Relaxed)).is_multiple_of(2), &|| true];
    for lie in lies {
        let mut v = input.clone();
        let result =
            Sorter::new().fan_out(4).sort_unstable_by(world, &mut v, |_, _| false.cmp(&lie()));
        let outcomes = gather(world, &[result.is_ok()]).concat();
        assert!(outcomes.iter().all(|&is_ok| is_ok == result.is_ok()));
        assert_eq!(digest(world, &v), digest(world, &input));
    }
}

pub fn a_failed_allocation(world: &World) {
    // The last rank starts empty, so its first large request is for what it is to receive.
    let rank = world.size() as usize - 1;
    let is_last = world.rank() as usize == rank;
    let input = random(world, if is_last { 0 } else { 80_000 });
    let mut v = input.clone();
    ALLOCATOR.allow_large(if is_last { 0 } else { usize::MAX });
    let result = ips_mpi::sort_unstable(world, &mut v);
    ALLOCATOR.allow_large(usize::MAX);
    assert!(
        rank == 0 || matches!(result, Err(Error::OutOfMemory { rank: found, .. }) if found == rank)
    );
    assert_eq!(digest(world, &v), digest(world, &input));
}

pub fn an_inter_communicator(world: &World) {
    use ips_mpi::mpi::raw::{AsRaw, FromRaw};
    use ips_mpi::mpi::topology::{Color, InterCommunicator};
    if world.size() == 1 {
        return;
    }
    let side = world.rank() % 2;
    let group = world.split_by_color(Color::with_value(side)).unwrap();
    let mut handle = world.as_raw();
    // SAFETY: both communicators are live, and the first rank of each side leads it. The call writes a new
    // handle, which nothing else owns.
    let both = unsafe {
        ips_mpi::mpi::ffi::MPI_Intercomm_create(
            group.as_raw(),
            0,
            world.as_raw(),
            1 - side,
            7,
            &raw mut handle,
        );
        InterCommunicator::from_raw(handle)
    };
    let mut v = vec![2, 1];
    assert_eq!(ips_mpi::sort_unstable(&both, &mut v), Err(Error::InterCommunicator));
    assert_eq!(v, [2, 1]);
}

pub fn ranks_that_disagree(world: &World) {
    let input = random(world, 10);
    let is_first = world.rank() == 0;
    let mut v = input.clone();
    let error = Sorter::new().fan_out(1).sort_unstable(world, &mut v).unwrap_err();
    assert_eq!(error.to_string(), "`fan_out` is 1, but must be from 2 to 1024");
    if world.size() == 1 {
        return;
    }
    let mut check = |odd: &dyn Fn(&mut Vec<u64>) -> Result<_, Error>, expected: &str| {
        let result = if is_first { odd(&mut v) } else { ips_mpi::sort_unstable(world, &mut v) };
        let message = result.unwrap_err().to_string();
        assert!(message.starts_with(&format!("the ranks disagree on {expected}")), "{message}");
        assert_eq!(v, input);
    };
    let size = "the size of an element: it is 4 on some and 8 on others";
    check(&|_| ips_mpi::sort_unstable(world, &mut vec![1_u32]), size);
    check(&|v| Sorter::new().exact().sort_unstable(world, v), "`exact`");
    check(&|v| Sorter::new().fan_out(0).sort_unstable(world, v), "`fan_out`");
    check(&|v| Sorter::new().message_bytes(9).sort_unstable(world, v), "`message_bytes`");
    check(&|v| ips_mpi::distribute(world, v, &FromFn::new(2, |_: &u64| 0)), "the function");
}

pub fn a_classifier_out_of_range(world: &World) {
    let error =
        ips_mpi::distribute(world, &mut vec![7_u8], &FromFn::new(3, |&key: &u8| key.into()));
    let message = "rank 0 panicked: the classifier returned bucket index 7, but k is 3";
    assert_eq!(error.unwrap_err().to_string(), message);
}
