//! Order, balance and limits.

use crate::{ALLOCATOR, World, digest, gather};
use ips_mpi::mpi::traits::{Communicator, Destination, Source};
use ips_mpi::{Config, Encode, Error, Sorter, Traffic, encode_fields};
use ips_partition::FromFn;
use ips_testkit::{Distribution, mix};
use std::cmp::Reverse;

pub fn random(world: &World, len: u64) -> Vec<u64> {
    (0..len).map(|index| mix(index << 16 | world.rank() as u64)).collect()
}

/// Checks `sort` with one level and with several, and with near and exact sizes.
fn check<T: Encode + Clone, K: PartialOrd>(
    world: &World,
    input: &[T],
    key: impl Fn(&T) -> K,
    sort: impl Fn(&Sorter, &mut Vec<T>) -> Result<Traffic, Error>,
) {
    for (sorter, is_exact) in [
        (Sorter::new(), false),
        (Sorter::new().fan_out(2), false),
        (Sorter::new().fan_out(5).exact(), true),
    ] {
        let mut v = input.to_vec();
        sort(&sorter, &mut v).unwrap();
        assert_eq!(digest(world, &v), digest(world, input), "{sorter:?} lost an element");
        assert!(v.is_sorted_by_key(&key), "{sorter:?} left a rank unsorted");
        let ends: Vec<_> = v.first().into_iter().chain(v.last()).cloned().collect();
        assert!(gather(world, &ends).concat().is_sorted_by_key(&key), "{sorter:?} mixed the ranks");
        let rank = world.rank() as usize;
        let ranks = world.size() as usize;
        let total: usize = gather(world, &[input.len()]).concat().iter().sum();
        assert!(
            v.len() as f64 <= 1.05 * total as f64 / ranks as f64 + 1.0,
            "{} of {total}",
            v.len()
        );
        assert!(!is_exact || v.len() == (rank + 1) * total / ranks - rank * total / ranks);
    }
}

fn check_numbers(world: &World, input: &[u64]) {
    check(world, input, |&key| key, |sorter, v| sorter.sort_unstable(world, v));
}

pub fn every_distribution(world: &World) {
    const LEN: usize = 700;
    for distribution in Distribution::ALL {
        let all: Vec<u64> = distribution.generate(LEN * world.size() as usize, 1);
        check_numbers(world, &all[LEN * world.rank() as usize..][..LEN]);
    }
}

pub fn uneven_and_tiny_inputs(world: &World) {
    let rank = world.rank() as u64;
    let last = world.size() as u64 - 1;
    let on_one = |one, len| if rank == one { len } else { 0 };
    for len in [0, on_one(0, 1), on_one(last, last), rank % 2, on_one(last / 2, 9000), rank.pow(3)]
    {
        check_numbers(world, &random(world, len));
        check_numbers(world, &vec![7; len as usize]);
    }
}

pub fn other_types_and_orders(world: &World) {
    #[derive(Clone, Copy)]
    struct Particle {
        cell: u128,
        mass: f32,
    }
    encode_fields!(Particle { cell, mass });

    let keys = random(world, 600);
    let tuples: Vec<_> = keys.iter().map(|&key| (key as u8 % 3, u128::from(key) << 60)).collect();
    check(world, &tuples, |&tuple| tuple, |sorter, v| sorter.sort_unstable(world, v));

    let records: Vec<[u8; 100]> =
        keys.iter().map(|&key| std::array::from_fn(|at| mix(key ^ at as u64) as u8 % 2)).collect();
    let key = |record: &[u8; 100]| *record.first_chunk::<10>().unwrap();
    check(world, &records, key, |sorter, v| sorter.sort_unstable_by_key(world, v, key));

    let particles: Vec<_> =
        keys.iter().map(|&key| Particle { cell: key.into(), mass: key as f32 }).collect();
    check(
        world,
        &particles,
        |particle| Reverse(particle.mass),
        |sorter, v| sorter.sort_unstable_by(world, v, |a, b| b.mass.total_cmp(&a.mass)),
    );

    let nothing = vec![(); 50 * world.rank() as usize];
    check(world, &nothing, |()| 0, |sorter, v| sorter.sort_unstable_by(world, v, Ord::cmp));
}

pub fn a_classifier_names_the_ranks(world: &World) {
    let ranks = world.size() as usize;
    let input = random(world, 2000);
    for (k, fan_out) in [(ranks, 64), (ranks, 2), (1, 3), (5, 3), (1000, 4)] {
        let bucket = |key: &u64| *key as usize % k;
        let mut v = input.clone();
        Sorter::new().fan_out(fan_out).distribute(world, &mut v, &FromFn::new(k, bucket)).unwrap();
        assert!(v.iter().all(|key| bucket(key) * ranks / k == world.rank() as usize));
        assert_eq!(digest(world, &v), digest(world, &input));
    }
}

pub fn messages_keep_to_their_limit(world: &World) {
    let input = random(world, 300);
    for limit in [1, 100] {
        check(
            world,
            &input,
            |&key| key,
            |sorter, v| {
                let traffic = sorter.clone().message_bytes(limit).sort_unstable(world, v)?;
                assert!(traffic.bytes <= traffic.messages * (9 + limit.max(8) as u64));
                assert!(world.size() == 1 || traffic.bytes > 800);
                Ok(traffic)
            },
        );
    }
    // In levels of two groups, a rank sends to at most two ranks of each.
    let traffic = Sorter::new().fan_out(2).sort_unstable(world, &mut input.clone()).unwrap();
    assert!(traffic.messages <= 3 * u64::from((world.size() as u32).next_power_of_two().ilog2()));
}

pub fn the_limit_counts_encoded_bytes(world: &World) {
    /// One byte that is sent with as many more as its value.
    #[derive(Clone, Copy)]
    struct Padded(u8);
    impl Encode for Padded {
        fn encode(&self, output: &mut Vec<u8>) {
            output.extend(std::iter::repeat_n(self.0, 1 + usize::from(self.0)));
        }
        fn decode(input: &mut &[u8]) -> Option<Self> {
            let value = *input.first()?;
            input.split_off(..=usize::from(value)).map(|_| Self(value))
        }
    }
    let input: Vec<_> = random(world, 300).into_iter().map(|key| Padded(key as u8)).collect();
    let mut v = input.clone();
    let traffic = Sorter::new()
        .message_bytes(600)
        .sort_unstable_by_key(world, &mut v, |item| item.0)
        .unwrap();
    assert!(traffic.bytes <= traffic.messages * (9 + 600), "{traffic:?}");
    assert!(gather(world, &v).concat().is_sorted_by_key(|item| item.0));
    assert_eq!(digest(world, &v), digest(world, &input));
}

pub fn the_sample_of_large_elements_is_small(world: &World) {
    type Large = [u64; 4096];
    let mut v: Vec<Large> = random(world, 60).into_iter().map(|key| [key; _]).collect();
    let sorter = Sorter::new().exact().fan_out(2);
    let traffic = sorter.sort_unstable_by_key(world, &mut v, |item| item[0]).unwrap();
    let keys: Vec<_> = v.iter().map(|item| item[0]).collect();
    assert!(keys.len() == 60 && gather(world, &keys).concat().is_sorted());
    // Each round takes at least six collective operations, and one of them carries its sample.
    assert!(traffic.collective_bytes <= traffic.collectives / 6 * (260 << 10), "{traffic:?}");
}

pub fn no_thread_helps_if_mpi_allows_none(world: &World) {
    assert_eq!(ips_mpi::mpi::environment::threading_support(), ips_mpi::mpi::Threading::Single);
    let caller = std::thread::current().id();
    let mut v = random(world, 300_000);
    let sorter = Sorter::new().config(ips_testkit::on_threads(4));
    let compare = |a: &u64, b: &u64| {
        assert_eq!(std::thread::current().id(), caller);
        a.cmp(b)
    };
    sorter.sort_unstable_by(world, &mut v, compare).unwrap();
    assert!(v.is_sorted());
}

pub fn the_memory_is_bounded(world: &World) {
    // Wide elements make a share that dwarfs the buffers, and are few enough to sort quickly.
    const LEN: usize = 2500;
    type Wide = [u128; 512];
    let config = Config::new().threads(1).unwrap();
    let usage = ALLOCATOR.measure(|| {
        // All elements change their rank.
        let first = (world.size() - world.rank()) as u128 * LEN as u128;
        let mut v: Vec<Wide> = (first..first + LEN as u128).map(|key| [key; _]).collect();
        Sorter::new()
            .config(config)
            .fan_out(4)
            .sort_unstable_by_key(world, &mut v, |item| item[0])
            .unwrap();
    });
    assert!(usage.peak as f64 <= 2.2 * (LEN * size_of::<Wide>()) as f64, "{usage:?}");
}

pub fn messages_of_the_user_are_left_alone(world: &World) {
    let next = world.process_at_rank((world.rank() + 1) % world.size());
    ips_mpi::mpi::request::scope(|scope| {
        let request = next.immediate_send(scope, &42_u8);
        ips_mpi::sort_unstable(world, &mut random(world, 100)).unwrap();
        assert_eq!(world.any_process().receive::<u8>().0, 42);
        request.wait();
    });
}

/// It takes 4.5 GiB per rank. Rank `r` starts with the keys that belong to the mirror rank.
pub fn more_than_2_to_the_31_elements_per_rank(world: &World) {
    const LEN: usize = (1 << 31) + (1 << 20);
    let keys_of = |rank: i32| move |index: usize| (rank * 16) as u8 + (index % 16) as u8;
    let mut v: Vec<_> = (0..LEN).map(keys_of(world.size() - 1 - world.rank())).collect();
    Sorter::new().exact().sort_unstable(world, &mut v).unwrap();
    assert_eq!(v.len(), LEN);
    for (index, equal) in v.chunks(LEN / 16).enumerate() {
        assert!(equal.iter().all(|&key| key == keys_of(world.rank())(index)));
    }
}
