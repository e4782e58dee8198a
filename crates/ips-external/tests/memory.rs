//! The budget holds. This test is alone in its process, because the allocator counts all threads.

use ips_external::Builder;
use ips_testkit::{CountingAllocator, mix};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

#[test]
fn the_peak_is_the_budget_and_the_scratch_of_the_threads() {
    const BUDGET: usize = 16 << 20;
    let builder = || Builder::new(BUDGET).threads(2.try_into().unwrap());
    let numbers = ALLOCATOR.measure(|| {
        let mut sorter = builder().by_radix();
        (0..8 << 20).for_each(|seed| sorter.push(mix(seed)).unwrap());
        assert!(sorter.finish().unwrap().map(Result::unwrap).is_sorted());
    });
    let strings = ALLOCATOR.measure(|| {
        let mut sorter = builder().byte_strings();
        // They grow longer, so the first batches are mostly entries and the last mostly text.
        for seed in 0..600_000 {
            sorter.push(&mix(seed).to_le_bytes().repeat(seed as usize / 30_000)).unwrap();
        }
        assert!(sorter.finish().unwrap().map(Result::unwrap).is_sorted());
    });
    for usage in [numbers, strings] {
        assert!((BUDGET..BUDGET + (5 << 20)).contains(&usage.peak), "{usage:?}");
    }
}
