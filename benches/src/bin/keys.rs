//! Derived keys, composite keys, records and the stable radix sort, each against what it replaces.

use anyhow::Result;
use ips_benches::{in_turn, mean_and_worst, table, word_list};
use ips_testkit::{Distribution, Pair, mix};
use ips2ra::{RadixKey, composite};
use std::cmp::Reverse;

const ROUNDS: usize = 5;

fn derived(distribution: &Distribution) -> f64 {
    #[derive(Clone, Copy, PartialEq, PartialOrd, RadixKey)]
    struct Event {
        day: u32,
        id: u64,
    }
    let keys = distribution.generate::<u64>(1 << 20, 0);
    let events: Vec<_> = keys.iter().map(|&key| Event { day: key as u32 % 365, id: key }).collect();
    let [derived, tuple] = in_turn(
        &events,
        ROUNDS,
        [&mut |v| ips2ra::sort_unstable_by_key(v, |&event| event), &mut |v| {
            ips2ra::sort_unstable_by_key(v, |event| (event.day, event.id));
        }],
        <[Event]>::is_sorted,
    );
    tuple / derived
}

/// Edges of a graph, over a user who packs each into a `u64` and calls us.
fn small_tuples(distribution: Distribution, log: u32) -> f64 {
    let len = 1 << log;
    let keys = (0..usize::div_ceil(1 << 20, len))
        .flat_map(|seed| distribution.generate::<u32>(len, seed as u64));
    let edges: Vec<_> = keys.zip(0..).map(|(from, at)| (from, mix(at) as u32)).collect();
    let by_hand = |v: &mut [(u32, u32)]| {
        let mut words: Vec<_> =
            v.iter().map(|&(from, to)| u64::from(from) << 32 | u64::from(to)).collect();
        ips2ra::sort_unstable(&mut words);
        v.iter_mut().zip(words).for_each(|(edge, word)| *edge = ((word >> 32) as u32, word as u32));
    };
    let [ours, packed] = in_turn(
        &edges,
        3,
        [&mut |v| v.chunks_mut(len).for_each(ips2ra::sort_unstable), &mut |v| {
            v.chunks_mut(len).for_each(by_hand)
        }],
        |v| v.chunks(len).all(<[_]>::is_sorted),
    );
    packed / ours
}

/// On rows whose names are drawn from `names` words.
fn borrowed_parts(words: &[&str], names: u64) -> f64 {
    type Row = (String, u64);
    fn key(row: &Row) -> (&str, Reverse<u64>) {
        (&row.0, Reverse(row.1))
    }
    let word = |id| words[mix(mix(id) % names) as usize % words.len()];
    let rows: Vec<Row> = (0..1 << 20).map(|id| (word(id).into(), mix(!id))).collect();
    let [ours, std] = in_turn(
        &rows,
        ROUNDS,
        [&mut |v| ips2ra::sort_unstable_by_composite_key(v, |row| composite(key(row))), &mut |v| {
            v.sort_unstable_by(|a, b| key(a).cmp(&key(b)));
        }],
        |v| v.is_sorted_by_key(key),
    );
    std / ours
}

fn records<const WIDTH: usize, const KEY: usize>(distribution: Distribution) -> f64 {
    let record = |key: u64| std::array::from_fn(|at| key.to_be_bytes()[(at + 8 - KEY.min(8)) % 8]);
    let input: Vec<[u8; WIDTH]> =
        distribution.generate((64 << 20) / WIDTH, 0).into_iter().map(record).collect();
    fn key<const WIDTH: usize, const KEY: usize>(record: &[u8; WIDTH]) -> &[u8; KEY] {
        record.first_chunk().expect("the key lies in the record")
    }
    let [run_time, array] = in_turn(
        &input,
        ROUNDS,
        [
            &mut |v| ips2ra::sort_records(v.as_flattened_mut(), WIDTH, ..KEY).expect("it fits"),
            &mut |v| {
                ips2ra::sort_unstable_by_borrowed_key(v, key::<WIDTH, KEY>);
            },
        ],
        |v| v.is_sorted_by_key(key::<WIDTH, KEY>),
    );
    eprintln!("records of {WIDTH} bytes, {distribution:?}: {:.2}", array / run_time);
    array / run_time
}

/// The speed over `std` and over `radsort`.
fn stable(distribution: Distribution, log: u32) -> [f64; 2] {
    let len = 1 << log;
    let key = |pair: &Pair| pair.key;
    let slices =
        (0..((1 << 20) / len).max(1)).map(|seed| distribution.generate::<Pair>(len, seed as u64));
    let [ours, std, radsort] = in_turn(
        &slices.flatten().collect::<Vec<_>>(),
        if log < 22 { 3 } else { 1 },
        [
            &mut |v| v.chunks_mut(len).for_each(|v| ips2ra::sort_by_key(v, key)),
            &mut |v| v.chunks_mut(len).for_each(|v| v.sort_by_key(key)),
            &mut |v| v.chunks_mut(len).for_each(|v| radsort::sort_by_key(v, key)),
        ],
        |v| v.chunks(len).all(|v| v.is_sorted_by_key(key)),
    );
    eprintln!("stable 2^{log} {distribution:?}: {:.2} {:.2}", std / ours, radsort / ours);
    [std / ours, radsort / ours]
}

fn main() -> Result<()> {
    let text = word_list()?;
    let words: Vec<_> = text.lines().collect();
    let mut rows = vec![
        mean_and_worst(
            "a derived key over the tuple, 2^20",
            &Vec::from_iter(Distribution::SCATTERED.iter().map(derived)),
        ),
        mean_and_worst(
            "(&str, Reverse<u64>) over std, 2^20",
            &[1000, 30_000, 1 << 20].map(|names| borrowed_parts(&words, names)),
        ),
    ];
    let tuples = [6, 10, 14, 18, 22]
        .map(|log| Distribution::SCATTERED.iter().map(move |&kind| small_tuples(kind, log)));
    rows.push(mean_and_worst(
        "(u32, u32) over packing by hand, 2^6 to 2^22",
        &Vec::from_iter(tuples.into_iter().flatten()),
    ));
    let widths: [(_, fn(_) -> _); 4] = [
        (8, records::<8, 8>),
        (16, records::<16, 16>),
        (37, records::<37, 4>),
        (100, records::<100, 10>),
    ];
    for (width, records) in widths {
        let ratios =
            [Distribution::Uniform, Distribution::Zipf, Distribution::Timestamps].map(records);
        rows.push(mean_and_worst(format!("64 MiB of records over [u8; {width}]"), &ratios));
    }
    for log in [4, 8, 12, 16, 20, 24] {
        let ratios = Vec::from_iter(Distribution::SCATTERED.iter().map(|&kind| stable(kind, log)));
        for (index, peer) in ["std", "radsort"].into_iter().enumerate() {
            let ratios = Vec::from_iter(ratios.iter().map(|ratios| ratios[index]));
            rows.push(mean_and_worst(format!("stable, 2^{log} pairs, over {peer}"), &ratios));
        }
    }
    table(&["our speed", "mean", "worst"], rows);
    Ok(())
}
