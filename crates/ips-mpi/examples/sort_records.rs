//! Sorts a file of 100-byte records by their first 10 bytes, as the Sort Benchmark has them.
//!
//! `mpirun -n 4 sort_records INPUT OUTPUT` needs both paths on a file system that all ranks share. Each
//! rank reads one part and writes one part. The order and a checksum are checked on what is read back.

use ips_mpi::mpi::collective::SystemOperation;
use ips_mpi::mpi::traits::{Communicator, CommunicatorCollectives};
use ips_mpi::mpi::{self, Threading};
use std::error::Error;
use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::os::unix::fs::FileExt;

const WIDTH: u64 = 100;
type Record = [u8; WIDTH as usize];

fn key(record: &Record) -> [u8; 10] {
    *record.first_chunk().expect("a record is longer than its key")
}

fn read(file: &File, range: Range<u64>) -> std::io::Result<Vec<Record>> {
    let mut records = vec![[0; _]; (range.end - range.start) as usize];
    file.read_exact_at(records.as_flattened_mut(), range.start * WIDTH).map(|()| records)
}

/// A sum over the records of all ranks, which does not depend on their order.
fn checksum(world: &impl Communicator, records: &[Record]) -> u64 {
    let hash = |record| BuildHasherDefault::<DefaultHasher>::new().hash_one(record);
    let own = records.iter().map(hash).fold(0, u64::wrapping_add);
    let mut all = 0;
    world.all_reduce_into(&own, &mut all, SystemOperation::sum());
    all
}

fn run(world: &impl Communicator) -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [input, output] = &arguments[..] else {
        return Err("usage: sort_records INPUT OUTPUT".into());
    };
    let file = File::open(input).map_err(|error| format!("cannot read {input}: {error}"))?;
    let bytes = file.metadata()?.len();
    if bytes % WIDTH != 0 {
        return Err(format!("the {bytes} bytes of {input} are not a multiple of {WIDTH}").into());
    }
    let total = bytes / WIDTH;
    let rank = world.rank() as u64;
    let ranks = world.size() as u64;
    let part = rank * total / ranks..(rank + 1) * total / ranks;
    let mut records = read(&file, part.clone())?;
    let before = checksum(world, &records);

    // With exact sizes, each rank ends with the same part of the output as it had of the input.
    ips_mpi::Sorter::new().exact().sort_unstable_by_key(world, &mut records, key)?;

    // An output that exists is refused, because a failure would leave it half written.
    let writing = |error| format!("cannot write {output}: {error}");
    if rank == 0 {
        File::create_new(output).map_err(writing)?;
    }
    world.barrier();
    let file = File::options().write(true).open(output).map_err(writing)?;
    let written = file.write_all_at(records.as_flattened(), part.start * WIDTH);
    written.and_then(|()| file.sync_all()).map_err(writing)?;
    drop(records);
    world.barrier();

    // Each rank also reads the record after its part, which checks the order across ranks.
    let records = read(&File::open(output)?, part.start..total.min(part.end + 1))?;
    let after = checksum(world, &records[..(part.end - part.start) as usize]);
    if !records.is_sorted_by_key(key) || after != before {
        return Err(format!("{output} does not hold the records of {input} in order").into());
    }
    world.barrier();
    if rank == 0 {
        println!(
            "Sorted {total} records on {ranks} ranks. The order and the checksum {after:016x} are right."
        );
    }
    Ok(())
}

fn main() {
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).expect("the first start of MPI");
    if let Err(error) = run(&universe.world()) {
        eprintln!("{error}");
        // The other ranks may be waiting for this one.
        universe.world().abort(1);
    }
}
