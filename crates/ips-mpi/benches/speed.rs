//! Times the sort in turn with two peers, or with the argument `traffic` counts what it sends.

use ips_mpi::mpi::datatype::{Partition, PartitionMut};
use ips_mpi::mpi::topology::SimpleCommunicator as World;
use ips_mpi::mpi::traits::{Communicator, CommunicatorCollectives};
use ips_mpi::{Config, Sorter, mpi};
use ips_testkit::Distribution;
use std::time::{Duration, Instant};

const ROUNDS: usize = 5;

/// The textbook's sample sort: the standard library's sort, one all-to-all, and a merge.
fn plain_sample_sort(world: &World, v: &mut Vec<u64>) {
    const SAMPLE_LEN: usize = 256;
    let ranks = world.size() as usize;
    v.sort_unstable();
    let own: Vec<_> = (0..SAMPLE_LEN).map(|index| v[index * v.len() / SAMPLE_LEN]).collect();
    let mut sample = vec![0; ranks * SAMPLE_LEN];
    world.all_gather_into(&own[..], &mut sample[..]);
    sample.sort_unstable();
    let cut = |rank| {
        sample.get(rank * SAMPLE_LEN).map_or(v.len(), |cut| v.partition_point(|key| key < cut))
    };
    let counts: Vec<_> = (0..ranks).map(|rank| (cut(rank + 1) - cut(rank)) as i32).collect();
    let mut incoming = vec![0; ranks];
    world.all_to_all_into(&counts[..], &mut incoming[..]);
    let starts =
        |counts: &[i32]| Vec::from_iter((0..ranks).map(|rank| counts[..rank].iter().sum()));
    let mut received = vec![0; incoming.iter().sum::<i32>() as usize];
    world.all_to_all_varcount_into(
        &Partition::new(&v[..], &*counts, starts(&counts)),
        &mut PartitionMut::new(&mut received[..], &*incoming, starts(&incoming)),
    );
    // The stable sort finds the runs, and only merges them.
    received.sort();
    *v = received;
}

/// The time until the last rank has ended `work`.
fn time(world: &World, work: impl FnOnce()) -> Duration {
    world.barrier();
    let start = Instant::now();
    work();
    // A rank that spins in a barrier would slow down one that works on the other half of its core.
    let mut request = world.immediate_barrier();
    while let Err(pending) = request.test() {
        request = pending;
        std::thread::sleep(Duration::from_micros(200));
    }
    start.elapsed()
}

fn speed(world: &World) {
    const LEN: usize = 1 << 24;
    let rank = world.rank() as usize;
    let ranks = world.size() as usize;
    let sorter = Sorter::new().config(Config::new().threads(1).expect("a valid count"));
    let print = |line: String| (rank == 0).then(|| println!("{line}"));
    print("| input | ns per element of a rank | over one rank | over a plain sample sort |\n|---|---|---|---|".into());
    for distribution in [
        Distribution::Uniform,
        Distribution::Exponential,
        Distribution::Zipf,
        Distribution::Timestamps,
    ] {
        let all: Vec<u64> = distribution.generate(ranks * LEN, 0);
        let mut times = [const { Vec::new() }; 3];
        for _ in 0..ROUNDS {
            let [mut ours, mut plain] = [(); 2].map(|()| all[rank * LEN..][..LEN].to_vec());
            let mut whole = if rank == 0 { all.clone() } else { Vec::new() };
            times[0].push(time(world, || _ = sorter.sort_unstable(world, &mut ours).unwrap()));
            times[1].push(time(world, || ips2ra::sort_unstable(&mut whole)));
            times[2].push(time(world, || plain_sample_sort(world, &mut plain)));
            assert!(ours.is_sorted() && plain.is_sorted());
            assert!(rank > 0 || whole.starts_with(&ours) && whole.starts_with(&plain));
        }
        let [ours, one, plain] =
            times.map(|mut times| times.select_nth_unstable(ROUNDS / 2).1.as_secs_f64());
        let nanos = ours * 1e9 / LEN as f64;
        print(format!(
            "| {distribution:?} | {nanos:.1} | {:.2}x | {:.2}x |",
            one / ours,
            plain / ours
        ));
    }
}

fn traffic(world: &World) {
    const LEN: usize = 1 << 20;
    for fan_out in [64, 8].into_iter().filter(|&fan_out| fan_out == 64 || world.size() > 8) {
        let mut v: Vec<u64> = Distribution::Uniform.generate(LEN, world.rank() as u64);
        let sent = Sorter::new().fan_out(fan_out).sort_unstable(world, &mut v).unwrap();
        let own =
            [sent.bytes, sent.messages, sent.collectives, sent.collective_bytes, v.len() as u64];
        let mut most = [0_u64; 5];
        world.all_reduce_into(&own[..], &mut most[..], mpi::collective::SystemOperation::max());
        let [bytes, messages, collectives, collective_bytes, len] = most;
        if world.rank() == 0 {
            println!(
                "{} ranks, fan-out {fan_out}, the most on any rank: {bytes} bytes in {messages} messages, \
                 {collective_bytes} bytes in {collectives} collectives, {:.3} times the mean",
                world.size(),
                len as f64 / LEN as f64
            );
        }
    }
}

fn main() {
    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled).unwrap();
    match std::env::args().any(|argument| argument == "traffic") {
        true => traffic(&universe.world()),
        false => speed(&universe.world()),
    }
}
