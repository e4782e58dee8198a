//! The budget holds. These checks are alone in their process, because the allocator counts all threads.

use ips_external::Builder;
use ips_testkit::{CountingAllocator, mix};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

const MIB: usize = 1 << 20;

fn builder(budget: usize) -> Builder {
    Builder::new(budget).threads(2.try_into().unwrap())
}

fn sort_numbers(budget: usize, len: u64) {
    let mut sorter = builder(budget).by_radix();
    (0..len).for_each(|seed| sorter.push(mix(seed)).unwrap());
    let mut last = 0;
    let mut count = 0;
    for number in sorter.finish().unwrap().map(Result::unwrap) {
        assert!(std::mem::replace(&mut last, number) <= number);
        count += 1;
    }
    assert_eq!(count, len);
}

/// Sorts `count` strings that repeat a number as often as `repeats` says.
fn sort_strings(budget: usize, count: usize, repeats: impl Fn(usize) -> usize) {
    let mut sorter = builder(budget).byte_strings();
    for seed in 0..count {
        sorter.push(&mix(seed as u64).to_be_bytes().repeat(repeats(seed))).unwrap();
    }
    let mut sorted = sorter.finish().unwrap();
    let mut heads = (None, 0);
    while let Some(string) = sorted.next_bytes() {
        let head = string.unwrap().first_chunk::<8>().copied();
        assert!(heads.0 <= head);
        heads = (head, heads.1 + 1);
    }
    assert_eq!(heads.1, count);
}

fn the_peak_is_the_budget_and_the_scratch_of_the_threads() {
    const BUDGET: usize = 16 * MIB;
    let numbers = ALLOCATOR.measure(|| sort_numbers(BUDGET, 8 << 20));
    // They grow longer, so the first batches are mostly entries and the last mostly text.
    let strings = ALLOCATOR.measure(|| sort_strings(BUDGET, 600_000, |seed| seed / 30_000));
    for usage in [numbers, strings] {
        assert!((BUDGET..BUDGET + 5 * MIB).contains(&usage.peak), "{usage:?}");
    }
}

fn long_elements_keep_to_the_bound() {
    for (budget, count, len) in
        [(64 * MIB, 100, 2_000_000), (8 * MIB, 12, 8_000_000), (MIB, 1000, 32_000)]
    {
        let usage = ALLOCATOR.measure(|| sort_strings(budget, count, |_| len / 8));
        let excess = if len > budget / 32 { 10 * len } else { 0 };
        assert!(usage.peak <= budget + 16 * MIB + excess, "{usage:?} with {budget}");
    }
}

fn a_refusal_makes_the_sort_spill_early() {
    for limit in [20 * MIB, 29 * MIB] {
        ALLOCATOR.limit(limit);
        sort_numbers(100 << 20, 6 << 20);
        sort_strings(100 << 20, 600_000, |_| 10);
    }
    ALLOCATOR.limit(usize::MAX);
}

#[test]
fn the_budget_holds() {
    the_peak_is_the_budget_and_the_scratch_of_the_threads();
    long_elements_keep_to_the_bound();
    a_refusal_makes_the_sort_spill_early();
}
