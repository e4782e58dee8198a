//! Cuts skewed events into ten shards of about the same size, each a range of times.

use ips_partition::Splitters;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    time: u64,
    id: u64,
}

fn main() -> Result<(), ips_partition::ConfigError> {
    let mut events: Vec<_> =
        (0..1_000_000).map(|id| Event { time: (id * 7919 % 1_000_003_u64).pow(3), id }).collect();
    let mut expected = events.clone();
    expected.sort();

    let splitters = Splitters::sample_by_key(&events, 10, |event| event.time)?;
    let buckets = ips_partition::par_partition(&mut events, &splitters);

    for (index, shard) in buckets.split_mut(&mut events).enumerate() {
        shard.sort();
        assert!(shard == &expected[buckets.range(index)]);
        println!("shard {index}: {:6} events from time {}", shard.len(), shard[0].time);
    }
    Ok(())
}

#[test]
fn shards_are_ranges_of_the_sorted_events() {
    main().unwrap();
}
