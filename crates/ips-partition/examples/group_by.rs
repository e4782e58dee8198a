//! A parallel group-by: partition by hash, so that each thread owns its keys and needs no lock.

use std::collections::HashMap;
use std::thread;

struct Sale {
    customer: u64,
    cents: u64,
}

fn totals(sales: &[Sale]) -> HashMap<u64, u64> {
    let mut totals = HashMap::new();
    sales.iter().for_each(|sale| *totals.entry(sale.customer).or_default() += sale.cents);
    totals
}

fn par_totals(sales: &mut [Sale], shards: usize) -> HashMap<u64, u64> {
    let shard_of =
        |sale: &Sale| (sale.customer.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % shards;
    let buckets = ips_partition::par_partition_by(sales, shards, shard_of);
    thread::scope(|scope| {
        let threads: Vec<_> =
            buckets.split_mut(sales).map(|shard| scope.spawn(|| totals(shard))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}

fn main() {
    let mut sales: Vec<_> = (0..1_000_000)
        .map(|index| Sale { customer: index * index % 50_021, cents: index % 997 })
        .collect();
    let expected = totals(&sales);
    assert!(par_totals(&mut sales, 6) == expected);
    println!("Summed {} sales for {} customers.", sales.len(), expected.len());
}

#[test]
fn agrees_with_one_hash_map() {
    main();
}
