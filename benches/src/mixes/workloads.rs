//! A fixed list of what programs really sort, and of inputs that are hard on a sort.

use super::calls::Call;
use super::mix::{Mix, NATIVE};
use super::server::Servers;
use super::{FLOOR, Options, write_csv};
use crate::report::{geometric_mean, ratio, table};
use anyhow::{Result, ensure};
use std::path::Path;
use strum::VariantArray;

/// Each family with its members, as `element/keys/order/length`. Where a call comes first, only that
/// one is timed, and otherwise the six sorts.
const FAMILIES: &[(&str, &[&str])] = &[
    (
        "wide keys",
        &[
            "ids/uniform/shuffled/500000",
            "hashes/uniform/shuffled/500000",
            "edges/zipf/shuffled/1000000",
            "triples/uniform/shuffled/500000",
            "options/uniform/shuffled/500000",
            "options/mostly-one/shuffled/1000000",
            "ranking/zipf/shuffled/500000",
        ],
    ),
    (
        "records",
        &[
            "points/uniform/shuffled/500000",
            "rows/uniform/shuffled/200000",
            "people/uniform/shuffled/200000",
            "boxes/uniform/shuffled/500000",
        ],
    ),
    (
        "indirect",
        &[
            "column/uniform/drawn/500000",
            "columns/uniform/drawn/500000",
            "suffixes/counting/drawn/20001",
        ],
    ),
    (
        "text",
        &[
            "words/zipf/shuffled/300000",
            "words/few/shuffled/300000",
            "urls/uniform/shuffled/200000",
            "paths/uniform/shuffled/200000",
            "logs/uniform/shuffled/200000",
            "reads/uniform/shuffled/50000",
            "decimals/counting/drawn/1000000",
        ],
    ),
    (
        "long keys",
        &[
            "long-text/few/shuffled/2000",
            "long-prefix/uniform/shuffled/60000",
            "lowercased/few/shuffled/2000",
            "tables/uniform/shuffled/2000",
        ],
    ),
    (
        "partly ordered",
        &[
            "pairs/timestamps/jittered/1000000",
            "pairs/uniform/two-runs/1000000",
            "pairs/uniform/three-runs/1000000",
            "pairs/uniform/uneven-runs/1000000",
            "pairs/uniform/many-runs/1000000",
            "pairs/uniform/new-head/1000000",
            "pairs/uniform/new-ends/1000000",
            "pairs/repeated/falling/1000000",
            "pairs/uniform/grouped/1000000",
        ],
    ),
    (
        "short slices",
        &[
            "u32/uniform/shuffled/0",
            "pairs/uniform/shuffled/0",
            "words/uniform/shuffled/0",
            "u64/uniform/shuffled/2",
            "u64/uniform/shuffled/4",
            "u64/uniform/shuffled/8",
            "pairs/uniform/shuffled/3",
            "pairs/uniform/shuffled/8",
            "words/uniform/shuffled/4",
            "words/uniform/shuffled/64",
            "words/uniform/shuffled/4096",
            "words/uniform/shuffled/65536",
        ],
    ),
    (
        "other operations",
        &[
            "argsort-key/u64/uniform/sorted/1000000",
            "argsort-key/u64/uniform/falling/1000000",
            "argsort-compare/u64/uniform/sorted/1000000",
            "argsort-compare/u64/uniform/falling/1000000",
            "argsort-compare/u64/uniform/shuffled/1000000",
            "select-key/u64/equal/drawn/100000",
            "select-key/f64/equal/drawn/100000",
            "select-key/u64/uniform/sorted/1024",
            "top-key/pairs/uniform/shuffled/4096",
        ],
    ),
    (
        "portable",
        &[
            "key/u32/uniform/shuffled/64/portable",
            "key/u32/uniform/shuffled/1024/portable",
            "key/u64/uniform/shuffled/64/portable",
            "key/u64/uniform/shuffled/1024/portable",
        ],
    ),
];

const SORTS: &[Call] = Call::VARIANTS.split_at(6).0;

/// Completes `member` with `call` and the native back end, where it names none.
fn mix(member: &str, call: Call) -> Result<Mix> {
    format!("{member}/{NATIVE}").parse().or_else(|_| format!("{call}/{member}/{NATIVE}").parse())
}

pub fn workloads(options: &Options, rounds: usize, folder: &Path) -> Result<()> {
    let mut servers = Servers::new(options);
    let mut results = Vec::new();
    let mut rows = Vec::new();
    let members = FAMILIES
        .iter()
        .flat_map(|(family, members)| members.iter().map(move |member| (*family, *member)));
    for (family, member) in
        members.filter(|(family, member)| options.wants(&format!("{family} {member}")))
    {
        eprintln!("{family}: {member}");
        let mut mixes = SORTS.iter().map(|&call| mix(member, call)).collect::<Result<Vec<_>>>()?;
        mixes.dedup();
        let mut row = vec![family.to_owned(), member.to_owned()];
        for mix in mixes {
            let times = servers.measure_twice(&mix, rounds)?;
            row.push(ratio(times.map(|times| times.ratio())));
            results.extend(times.map(|times| (mix, times)));
        }
        row.resize(2 + SORTS.len(), String::new());
        rows.push(row);
    }
    ensure!(!rows.is_empty(), "no workload has all of the words {:?}", options.only);
    let calls: Vec<_> = SORTS.iter().map(Call::to_string).collect();
    let mut header: Vec<_> =
        ["family", "member"].into_iter().chain(calls.iter().map(String::as_str)).collect();
    header[2] = "compare, or the call named";
    table(&header, rows);
    let losses = results.iter().filter(|(_, times)| times.ratio() < FLOOR).count();
    let mean = ratio(geometric_mean(results.iter().map(|(_, times)| times.ratio())));
    println!("{losses} of {} are below {FLOOR}x. The geometric mean is {mean}.", results.len());
    write_csv(&folder.join("workloads.csv"), &results)
}
