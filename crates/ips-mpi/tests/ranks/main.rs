//! The tests, which every rank runs in the same order. The argument `large` runs the one at full size, and
//! `single` the one that forbids threads.

mod failures;
mod sorting;

use ips_mpi::mpi::collective::SystemOperation;
use ips_mpi::mpi::datatype::PartitionMut;
use ips_mpi::mpi::topology::SimpleCommunicator as World;
use ips_mpi::mpi::traits::{Communicator, CommunicatorCollectives};
use ips_mpi::{Encode, mpi};
use ips_testkit::{CountingAllocator, message_in};
use std::panic::{self, AssertUnwindSafe};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

/// The elements of each rank.
fn gather<T: Encode>(world: &World, v: &[T]) -> Vec<Vec<T>> {
    let mut own = Vec::new();
    let mut lens = vec![0; world.size() as usize];
    v.len().encode(&mut own);
    T::encode_all(v, &mut own);
    world.all_gather_into(&(own.len() as i32), &mut lens[..]);
    let starts: Vec<i32> = (0..lens.len()).map(|rank| lens[..rank].iter().sum()).collect();
    let mut all = vec![0_u8; lens.iter().sum::<i32>() as usize];
    world.all_gather_varcount_into(&own[..], &mut PartitionMut::new(&mut all[..], &*lens, starts));
    let mut input = &all[..];
    let mut part = || {
        let count = usize::decode(&mut input).unwrap();
        let mut items = Vec::new();
        T::decode_all(&mut input, count, &mut items).map(|()| items).unwrap()
    };
    lens.iter().map(|_| part()).collect()
}

/// A sum over the elements of all ranks, which does not depend on where they are.
fn digest<T: Encode>(world: &World, v: &[T]) -> u64 {
    let mut bytes = Vec::new();
    let mut all = 0;
    let hash = |item: &T| {
        bytes.clear();
        item.encode(&mut bytes);
        xxhash_rust::xxh3::xxh3_64(&bytes)
    };
    let own = v.iter().map(hash).fold(0, u64::wrapping_add);
    world.all_reduce_into(&own, &mut all, SystemOperation::sum());
    all
}

macro_rules! named {
    ($($test:path),* $(,)?) => { &[$((stringify!($test), $test as fn(&World))),*][..] };
}

fn main() {
    let mode = std::env::args().nth(1).unwrap_or_default();
    let threading =
        if mode == "single" { mpi::Threading::Single } else { mpi::Threading::Funneled };
    let (universe, _) = mpi::initialize_with_threading(threading).unwrap();
    let world = universe.world();
    let tests = match &*mode {
        "large" => named![sorting::more_than_2_to_the_31_elements_per_rank],
        "single" => named![sorting::no_thread_helps_if_mpi_allows_none],
        _ => named![
            sorting::every_distribution,
            sorting::uneven_and_tiny_inputs,
            sorting::other_types_and_orders,
            sorting::a_classifier_names_the_ranks,
            sorting::messages_keep_to_their_limit,
            sorting::the_limit_counts_encoded_bytes,
            sorting::the_memory_is_bounded,
            sorting::the_sample_of_large_elements_is_small,
            sorting::messages_of_the_user_are_left_alone,
            failures::a_panic_at_any_point,
            failures::a_comparator_that_contradicts_itself,
            failures::a_failed_allocation,
            failures::an_inter_communicator,
            failures::ranks_that_disagree,
            failures::a_classifier_out_of_range,
        ],
    };
    // Many panics are planned. One that is not reaches this function, and is printed here.
    panic::set_hook(Box::new(|_| {}));
    for (name, test) in tests {
        if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| test(&world))) {
            eprintln!("{name} failed on rank {}: {}", world.rank(), message_in(&*payload));
            world.abort(1);
        }
        world.barrier();
        if world.rank() == 0 {
            println!("test {name} on {} ranks ... ok", world.size());
        }
    }
}
