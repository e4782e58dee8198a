//! Runs the checks of the conformance suite on fuzzed keys, settings and faults.
#![no_main]

use ips_partition::{Config, Partitioner, RadixKey};
use ips_testkit::conformance::{
    FAULTS, Report, apply, check_large, check_owner, check_small, index, with_values,
};
use ips_testkit::{Fault, Record, Trigger, digest, mix, on_threads};
use std::panic;

ips_testkit::conformance! {
    few_buckets: Parallel Partitioned(3), |c, v| Partitioner::with_config(c).par_partition_by(v, 3, |e| e.bucket(3));
    many_buckets: Parallel Partitioned(300), |c, v| Partitioner::with_config(c).par_partition_by(v, 300, |e| e.bucket(300));
    samplesort: Parallel Sorted, |c, v| ips4o::Sorter::with_config(c).par_sort_unstable(v);
    strict: Parallel Sorted, |c, v| ips4o::Sorter::with_config(c).strictly_in_place().par_sort_unstable(v);
    top: Parallel Prefix, |c, v| ips4o::Sorter::with_config(c).par_partial_sort_unstable(v, index(v));
    radix: Parallel Sorted, |c, v| ips2ra::Sorter::with_config(c).par_sort_unstable(v);
    values: Parallel Sorted, |c, v| with_values(v, |k, v| ips2ra::Sorter::with_config(c).par_sort_keys_values(k, v));
    argsort: Parallel Stable, |c, v| apply(ips2ra::Sorter::with_config(c).par_argsort(v), v);
    stable: Parallel Stable, |c, v| ps4o::Sorter::with_config(c).par_sort(v);
}

type Check = fn(&Config, &[u64], Option<(Trigger, Fault)>) -> Report;

macro_rules! checks {
    ($($name:ident),*) => { &[$(check_small::<$name::Subject>, check_large::<$name::Subject>,)* check_owner::<samplesort::Subject>] };
}
const CHECKS: &[Check] =
    checks!(few_buckets, many_buckets, samplesort, strict, top, radix, values, argsort, stable);

#[derive(arbitrary::Arbitrary, Debug)]
struct Case {
    check: u8,
    threads: u8,
    block_bytes: u8,
    max_buckets: u8,
    cache_bytes: u16,
    cue: Option<(bool, u16, u8)>,
    /// Each is a start, a step and a length, so that a few bytes make runs, ties and noise.
    stretches: Vec<(u32, i8, u8)>,
}

fn check_plain<R: Record + RadixKey>(config: &Config, keys: &[u64], shift: u8) {
    let mut v: Vec<_> = keys
        .iter()
        .map(|&key| R::new(key.rotate_left(u32::from(shift) * (key as u32 % 3)), 0))
        .collect();
    let expected = digest(&v);
    ips2ra::Sorter::with_config(config.clone()).par_sort_unstable(&mut v);
    assert!(v.is_sorted_by(|a, b| a.compare(b).is_le()) && digest(&v) == expected);
}

fn run(case: Case) -> Result<(), ips_partition::ConfigError> {
    let config = on_threads(1 + usize::from(case.threads % 4))
        .min_stripe_len(1)?
        .block_bytes(1 + usize::from(case.block_bytes))?;
    let config = config
        .max_buckets(4 + usize::from(case.max_buckets))?
        .cache_bytes(case.cache_bytes.into())?;
    let stretch = |&(start, step, len): &(u32, i8, u8)| {
        (0..u64::from(len % 64)).map(move |index| match step {
            64.. => mix(u64::from(start) + index) >> (step - 64),
            _ => u64::from(start).wrapping_add(index.wrapping_mul(step as u64)),
        })
    };
    let keys: Vec<_> =
        case.stretches.iter().flat_map(stretch).map(|key| key % (1 << 20)).take(3000).collect();
    let cue = case.cue.map(|(outside, call, fault)| {
        (
            if outside { Trigger::Outside(call.into()) } else { Trigger::Call(call.into()) },
            FAULTS[usize::from(fault) % FAULTS.len()],
        )
    });
    CHECKS[usize::from(case.check) % CHECKS.len()](&config, &keys, cue);
    [check_plain::<u32>, check_plain::<u64>, check_plain::<f64>][usize::from(case.check) % 3](
        &config,
        &keys,
        case.block_bytes,
    );
    Ok(())
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    // The fuzzer's own hook aborts on any panic, but here most are expected and caught.
    panic::set_hook(Box::new(|_| {}));
    if let Err(payload) = panic::catch_unwind(|| run(case).unwrap()) {
        eprintln!("{:?} {:?}", payload.downcast_ref::<String>(), payload.downcast_ref::<&str>());
        std::process::abort();
    }
});
