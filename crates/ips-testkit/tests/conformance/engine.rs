use ips_partition::{FromFn, Partitioner};
use ips_testkit::conformance::{Entry, Mode, check_large, check_small};
use ips_testkit::{Distribution, on_threads};

ips_testkit::conformance! {
    partition: Sequential Partitioned(7), |c, v| Partitioner::with_config(c).partition(v, &FromFn::new(7, |e: &E| e.bucket(7)));
    partition_by: Sequential Partitioned(5000), |c, v| Partitioner::with_config(c).partition_by(v, 5000, |e| e.bucket(5000));
    par_partition: Parallel Partitioned(7), |c, v| Partitioner::with_config(c).par_partition(v, &FromFn::new(7, |e: &E| e.bucket(7)));
    par_partition_by: Parallel Partitioned(5000), |c, v| Partitioner::with_config(c).par_partition_by(v, 5000, |e| e.bucket(5000));
}

/// The sizes of the suite's `shipped` tests are worth nothing unless they reach the permutation.
pub fn assert_shipped_sizes_permute_blocks<X: Entry>() {
    let keys = |len| Distribution::TwoDup.generate::<u64>(len, 0);
    // On one thread, small elements of this number are left to the quicksort.
    assert!(
        X::MODE == Mode::Sequential
            || check_small::<X>(&on_threads(7), &keys(70_000), None).calls_outside > 0
    );
    assert!(check_large::<X>(&on_threads(7), &keys(66_000), None).calls_outside > 0);
}

#[test]
fn shipped_sizes_permute_blocks() {
    assert_shipped_sizes_permute_blocks::<partition::Subject>();
}
