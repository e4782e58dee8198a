//! The bound on memory, with an allocator that counts.

use arrow_array::{ArrayRef, Int64Array};
use ips_arrow::{SortColumn, par_lexsort_to_indices_on};
use ips_testkit::{CountingAllocator, mix};
use std::sync::Arc;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

#[test]
fn flat_columns_take_24_bytes_per_row_and_the_buffers_of_the_threads() {
    const LEN: u64 = 400_000;
    // Wide keys leave the next column to a later round: on one long tie, on some, and on pairs.
    let first_columns: [fn(u64) -> u64; 3] =
        [|row| mix(row.min(1)), |row| mix(row % 9), |row| mix(row / 2)];
    for (first, (limit, threads)) in first_columns
        .into_iter()
        .flat_map(|first| [(None, 1), (None, 2), (Some(80_000), 1)].map(|case| (first, case)))
    {
        let columns = [first, |row| mix(row / 2 + 7), mix].map(|value| SortColumn {
            values: Arc::new(Int64Array::from_iter_values((0..LEN).map(|row| value(row) as i64)))
                as ArrayRef,
            options: None,
        });
        let usage = ALLOCATOR.measure(|| {
            _ = par_lexsort_to_indices_on(&columns, limit, threads.try_into().unwrap()).unwrap()
        });
        assert!(
            usage.peak <= 24 * LEN as usize + threads * (2 << 20),
            "{usage:?} for {limit:?} on {threads}"
        );
    }
}
