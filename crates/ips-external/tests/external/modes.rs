//! Stable, descending, unique, limited and compressed sorts in all combinations, and the merge of sorted inputs.

use ips_external::{Builder, BytesBatch, Serde};
use ips_testkit::mix;

type Row = (u8, u32);

#[derive(Clone, Copy, Debug)]
struct Mode {
    budget: usize,
    descends: bool,
    is_unique: bool,
    limit: u64,
}

impl Mode {
    fn all() -> impl Iterator<Item = Self> {
        (0..32).map(|bits: usize| Self {
            budget: [1 << 20, 9000][bits & 1],
            descends: bits & 2 != 0,
            is_unique: bits & 4 != 0,
            limit: [u64::MAX, 0, 30, 3000][bits >> 3],
        })
    }

    fn builder(self) -> Builder {
        let builder = Builder::new(self.budget).limit(self.limit);
        let builder = if self.descends { builder.descending().compress() } else { builder };
        if self.is_unique { builder.unique() } else { builder }
    }

    fn expected(self) -> Vec<Row> {
        let mut rows: Vec<_> = input().collect();
        rows.sort_by_key(|row| if self.descends { !row.0 } else { row.0 });
        rows.dedup_by(|a, b| self.is_unique && a.0 == b.0);
        rows.into_iter().take(self.limit.try_into().unwrap_or(usize::MAX)).collect()
    }
}

fn input() -> impl Iterator<Item = Row> {
    (0..6000).map(|id| (mix(id) as u8, id as u32))
}

fn run(mut sorter: ips_external::Sorter<Row>) -> Vec<Row> {
    input().for_each(|row| sorter.push(row).unwrap());
    sorter.finish().unwrap().map(Result::unwrap).collect()
}

#[test]
fn typed_elements() {
    for mode in Mode::all() {
        assert!(
            run(mode.builder().stable().by_key(|row: &Row| row.0)) == mode.expected(),
            "{mode:?}"
        );
        assert!(
            run(mode.builder().stable().by(|a: &Row, b| a.0.cmp(&b.0))) == mode.expected(),
            "{mode:?}"
        );
        let unstable = run(mode.builder().by(|a: &Row, b| a.0.cmp(&b.0)));
        assert!(
            unstable.iter().map(|row| row.0).eq(mode.expected().iter().map(|row| row.0)),
            "{mode:?}"
        );
    }
}

#[test]
fn records_and_strings() {
    let record = |(key, id): Row| [&id.to_le_bytes()[..], &[key]].concat();
    for mode in Mode::all() {
        let mut records = mode.builder().stable().records(5, 4..).unwrap();
        let mut strings = mode.builder().byte_strings();
        for row in input() {
            records.push(&record(row)).unwrap();
            strings.push(&[row.0; 9]).unwrap();
        }
        assert!(
            records
                .finish()
                .unwrap()
                .map(Result::unwrap)
                .eq(mode.expected().into_iter().map(record)),
            "{mode:?}"
        );
        assert!(
            strings
                .finish()
                .unwrap()
                .map(Result::unwrap)
                .eq(mode.expected().iter().map(|row| [row.0; 9])),
            "{mode:?}"
        );
    }
}

#[test]
fn a_small_limit_needs_no_disk() {
    let sorted =
        run(Builder::new(9000).folder("/no/such/folder").limit(30).by(|a: &Row, b| a.0.cmp(&b.0)));
    assert!(sorted.len() == 30 && sorted[29].0 < 3);
}

#[test]
fn serde_values_come_back_from_the_disk() {
    let value =
        |(key, id): Row| Serde(serde_json::json!({"key": key, "rest": [id, null, 0.5, "text"]}));
    let mut sorter = Builder::new(50_000)
        .stable()
        .by(|a: &Serde<serde_json::Value>, b| a.0["key"].as_u64().cmp(&b.0["key"].as_u64()));
    input().for_each(|row| sorter.push(value(row)).unwrap());
    let expected = Mode::all().next().unwrap().expected();
    assert!(sorter.finish().unwrap().map(Result::unwrap).eq(expected.into_iter().map(value)));
}

#[test]
fn serde_types_with_a_compact_form_come_back_from_flattened_structs_and_tagged_enums() {
    use serde::{Deserialize, Serialize};
    use std::net::{IpAddr, Ipv4Addr};

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Client {
        address: IpAddr,
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Target {
        Host { address: IpAddr },
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Request {
        id: u32,
        #[serde(flatten)]
        client: Client,
        target: Target,
    }
    let request = |id| {
        let address = Ipv4Addr::from(id).into();
        Serde(Request { id, client: Client { address }, target: Target::Host { address } })
    };
    let mut sorter = Builder::new(50_000).by(|a: &Serde<Request>, b| a.0.id.cmp(&b.0.id));
    (0..2000).rev().for_each(|id| sorter.push(request(id)).unwrap());
    assert!(sorter.finish().unwrap().map(Result::unwrap).eq((0..2000).map(request)));
}

#[test]
fn a_merge_is_stable_and_ends_at_an_error() {
    let mut rows: Vec<_> = input().collect();
    rows.chunks_mut(700).for_each(|run| run.sort());
    let inputs = rows.chunks(700).chain([&[][..]]).map(|run| run.iter().copied().map(Ok::<_, ()>));
    let merged = ips_external::merge(inputs, |a, b| a.0.cmp(&b.0)).map(Result::unwrap);
    assert!(merged.eq(Mode::all().next().unwrap().expected()));
    let failing = [vec![Ok(1), Err("torn"), Ok(3)], vec![Ok(0), Ok(2)]];
    assert!(ips_external::merge(failing, i32::cmp).eq([Ok(0), Ok(1), Err("torn")]));
}

#[test]
fn whole_batches_go_in_and_come_out() {
    let string = |seed: u64| mix(seed % 9000).to_be_bytes().repeat(seed as usize % 4);
    let mut expected: Vec<_> = (0..20_000).map(string).collect();
    expected.push(vec![7; 1 << 20]);
    let mut batches = vec![BytesBatch::new(); 41];
    for (batch, strings) in batches.iter_mut().zip(expected.chunks(500)) {
        strings.iter().for_each(|string| batch.push(string));
    }
    expected.sort();
    for (budget, released) in [(1 << 30, 0), (1_100_000, 0), (1_100_000, 1_000_000)] {
        let mut sorter = Builder::new(budget).byte_strings();
        for group in batches.chunks(7) {
            sorter.push_batches(group).unwrap();
            sorter.release_memory(released).unwrap();
        }
        let mut sorted = sorter.finish().unwrap();
        let mut found = vec![sorted.next().unwrap().unwrap()];
        while let Some(batch) = sorted.next_batch() {
            let batch = batch.unwrap();
            found.push(batch.get(0).unwrap().into());
            found.extend(batch.slice(1..batch.len()).iter().map(Vec::from));
        }
        assert!(found == expected, "in {budget} bytes");
    }
}

#[test]
fn strings_by_a_comparator_that_contradicts_the_bytes_behind_their_key() {
    // One half of the row's key is the leading key. The other is stored in reverse, and the rest does not count.
    let string = |(key, id): Row| [&[1 + (key >> 4), 0, !key][..], &id.to_le_bytes()].concat();
    for mode in Mode::all() {
        let mut sorter = mode.builder().byte_strings_by(|a, b| b[2].cmp(&a[2]));
        input().for_each(|row| sorter.push(&string(row)).unwrap());
        let keys = sorter.finish().unwrap().map(|string| !string.unwrap()[2]);
        assert!(keys.eq(mode.expected().iter().map(|row| row.0)), "{mode:?}");
    }
}
