//! Right output at every budget.

use crate::sorted;
use ips_external::{Builder, BytesSorter, Stage};
use ips_testkit::{Distribution, mix};
use std::cmp::Ordering;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::channel;

/// They give many merge passes, one pass, and none.
const BUDGETS: [usize; 3] = [6_000, 100_000, 1 << 24];

fn builders() -> impl Iterator<Item = (Builder, bool)> {
    BUDGETS
        .into_iter()
        .flat_map(|budget| [(Builder::new(budget), false), (Builder::new(budget).unique(), true)])
}

fn expected<T: Ord + Clone>(items: &[T], is_unique: bool) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort();
    if is_unique {
        items.dedup();
    }
    items
}

fn sorted_bytes(mut sorter: BytesSorter, items: &[Vec<u8>]) -> Vec<Vec<u8>> {
    items.iter().for_each(|item| sorter.push(item).unwrap());
    let mut output = sorter.finish().unwrap();
    let items = output.by_ref().map(Result::unwrap).collect();
    assert!(output.next().is_none());
    items
}

/// Strings over few letters, with zeros at their ends, and of lengths around each change of form.
fn strings(count: u64) -> Vec<Vec<u8>> {
    let string = |seed| {
        let len = [0, 1, 6, 7, 8, 9, 30, 254, 255, 256, 700][mix(seed) as usize % 11];
        (0..len).map(|at| [0, 0, 0, 0, 0, 0, 1, 255][mix(seed << 10 | at) as usize % 8]).collect()
    };
    (0..count).map(string).collect()
}

#[test]
fn numbers_of_every_distribution() {
    for distribution in Distribution::ALL {
        let keys: Vec<u64> = distribution.generate(15_000, 1);
        for (builder, is_unique) in builders() {
            let output = sorted(builder.by_radix(), keys.clone()).unwrap();
            assert!(output == expected(&keys, is_unique), "{distribution:?}");
        }
    }
}

#[test]
fn every_length_around_the_ends_of_batches() {
    for len in 0..200_u64 {
        assert!(
            sorted(Builder::new(400).by_radix(), (0..len).rev()).unwrap().into_iter().eq(0..len)
        );
    }
}

#[test]
fn batches_that_are_sorted_in_parallel() {
    let keys: Vec<u64> = Distribution::Zipf.generate(3 << 20, 1);
    let output = sorted(Builder::new(8 << 20).by_radix(), keys.clone()).unwrap();
    assert!(output == expected(&keys, false));
}

#[test]
fn rows_by_key_and_by_comparator() {
    type Row = (u32, String);
    let rows: Vec<Row> = (0..4000).map(|id| (mix(id) as u32 % 900, mix(!id).to_string())).collect();
    for budget in BUDGETS {
        let builder = || Builder::new(budget);
        let by_id = sorted(builder().by_key(|row: &Row| row.0), rows.clone()).unwrap();
        assert!(by_id.is_sorted_by_key(|row| row.0));
        let by_text = sorted(builder().by_borrowed_key(|row: &Row| &row.1), rows.clone()).unwrap();
        assert!(by_text.is_sorted_by_key(|row| &row.1));
        let falling = sorted(builder().by(|a: &Row, b| b.cmp(a)), rows.clone()).unwrap();
        assert!(falling.iter().rev().is_sorted());
        for output in [by_id, by_text, falling] {
            assert!(expected(&output, false) == expected(&rows, false));
        }
        let ids = sorted(builder().unique().by_key(|row: &Row| row.0), rows.clone()).unwrap();
        let all_ids: Vec<_> = rows.iter().map(|row| row.0).collect();
        assert!(ids.iter().map(|row| row.0).eq(expected(&all_ids, true)));
    }
}

#[test]
fn byte_strings() {
    for items in [strings(0), strings(1), strings(3000)] {
        for (builder, is_unique) in builders() {
            assert!(sorted_bytes(builder.byte_strings(), &items) == expected(&items, is_unique));
        }
    }
}

#[test]
fn elements_nearly_as_large_as_the_budget() {
    let mut items = strings(200);
    (0..9).for_each(|index| items[index * 20] = vec![mix(index as u64) as u8; 9_900]);
    let builder = || Builder::new(10_000);
    assert!(sorted_bytes(builder().byte_strings(), &items) == expected(&items, false));
    assert!(sorted(builder().by_radix(), items.clone()).unwrap() == expected(&items, false));
}

#[test]
fn records_by_a_part_of_their_bytes() {
    let items: Vec<_> = (0..20_000).map(|seed| mix(seed).to_le_bytes()[..7].to_vec()).collect();
    let keys = |items: &[Vec<u8>]| items.iter().map(|item| [item[2], item[3]]).collect::<Vec<_>>();
    for (builder, is_unique) in builders() {
        let output = sorted_bytes(builder.records(7, 2..4).unwrap(), &items);
        assert!(keys(&output) == expected(&keys(&items), is_unique));
        assert!(is_unique || expected(&output, false) == expected(&items, false));
    }
}

#[test]
fn a_comparator_that_contradicts_itself_loses_nothing() {
    let calls = AtomicU64::new(0);
    let lie = move |_: &u64, _: &u64| match mix(calls.fetch_add(1, Relaxed)) % 2 {
        0 => Ordering::Less,
        _ => Ordering::Greater,
    };
    let output = sorted(Builder::new(2000).by(lie), 0..5000).unwrap();
    assert!(expected(&output, false).into_iter().eq(0..5000));
}

#[test]
fn progress_goes_through_the_stages_and_reaches_the_total() {
    let (sender, reports) = channel();
    let builder = Builder::new(6000).on_progress(move |progress| sender.send(progress).unwrap());
    sorted(builder.by_radix(), (0..20_000).map(mix)).unwrap();
    let reports: Vec<_> = reports.iter().collect();
    let ends: Vec<_> = reports.chunk_by(|a, b| a.stage == b.stage).flat_map(<[_]>::last).collect();
    let stages = [Stage::Collecting, Stage::Combining, Stage::Emitting];
    assert!(ends.iter().map(|end| end.stage).eq(stages));
    assert_eq!((ends[0].done, ends[2].done, ends[2].total), (20_000, 20_000, 20_000));
}

/// Each case has a budget, the number and length of its long strings, and a number of short ones.
#[test]
fn long_elements_are_written_once() {
    // In the second, most long ones wait on the disk.
    for (budget, long, len, short) in [(1 << 20, 500, 32_000, 0), (1 << 20, 40, 400_000, 200_000)] {
        let mut items: Vec<_> = (0..short).map(|seed| mix(seed).to_be_bytes().to_vec()).collect();
        for index in 0..long {
            // They lie side by side in the order, and differ only at their ends.
            let string = [vec![b'x'; len], (mix(index) % 30).to_be_bytes().into()].concat();
            items.insert((index * (short / long + 1)) as usize, string);
        }
        let builder = || {
            Builder::new(budget)
                .on_progress(|progress| assert_ne!(progress.stage, Stage::Combining))
        };
        assert!(sorted_bytes(builder().byte_strings(), &items) == expected(&items, false));
        assert!(sorted_bytes(builder().unique().byte_strings(), &items) == expected(&items, true));
        assert!(sorted(builder().by_radix(), items.clone()).unwrap() == expected(&items, false));
    }
}

#[test]
fn a_hundred_times_the_budget_is_merged_in_one_pass() {
    const BUDGET: usize = 4 << 20;
    const STRING_BYTES: usize = 240;
    let builder =
        Builder::new(BUDGET).on_progress(|progress| assert_ne!(progress.stage, Stage::Combining));
    let mut sorter = builder.byte_strings();
    let count = 100 * BUDGET / (STRING_BYTES + 16);
    let mut string = [0; STRING_BYTES];
    for seed in 0..count as u64 {
        string[..8].copy_from_slice(&mix(seed).to_be_bytes());
        sorter.push(&string).unwrap();
    }
    let mut sorted = sorter.finish().unwrap();
    let mut heads = Vec::new();
    while let Some(string) = sorted.next_bytes() {
        heads.push(*string.unwrap().first_chunk::<8>().unwrap());
    }
    assert!(heads.len() == count && heads.is_sorted());
}
