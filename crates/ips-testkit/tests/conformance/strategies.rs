//! Users' strategies that take every freedom which the docs of `Strategy` allow.

use ips_partition::FromFn;
use ips_testkit::Element;
use ips4o::{BucketState, Config, Sorter, Step, Strategy};

/// It splits by the position in the input too, so equal elements lie on both sides of its borders.
/// From step to step it also changes how it goes about it.
struct Capricious;

impl<'r, E: Element<'r>> Strategy<E> for Capricious {
    const SHORT_LEN: usize = 0;

    fn is_less(&self, a: &E, b: &E) -> bool {
        a < b
    }

    fn step(&self, mut step: Step<'_, E>) {
        let len = step.elements().len();
        let (elements, mut scratch) = step.elements_and_scratch();
        scratch.take_with(scratch.remaining().min(4096), |_| u8::MAX);
        elements.rotate_left(len / 3);
        match len % 16 {
            0 if len < 100 => {}
            1 if len < 100 => {
                ips4o::sort_unstable(elements);
                step.mark_sorted();
            }
            _ => {
                // Only a few of all the buckets that it may have are used, and the others are empty.
                let buckets = step.max_buckets().min(64);
                step.sample(1);
                let (pivot, rest) = step.take_splitters(1);
                let side = |item: &E| match item.cmp(&pivot[0]) {
                    std::cmp::Ordering::Equal => [0, 1, 2, buckets - 1][item.id() % 4],
                    order => usize::from(order.is_gt()) * (buckets - 1),
                };
                let state = |bucket| {
                    if bucket == 1 { BucketState::Finished } else { BucketState::Unsorted }
                };
                rest.partition(&FromFn::new(buckets, side), |_| len % 3, state);
            }
        }
    }
}

/// It reads two bits per step, and learns where it is from the prefix that it reported.
struct BitPairs;

impl<'r, E: Element<'r>> Strategy<E> for BitPairs {
    fn is_less(&self, a: &E, b: &E) -> bool {
        a < b
    }

    fn step(&self, step: Step<'_, E>) {
        let bits = E::LIMIT.ilog2() as usize;
        let prefix = step.prefix();
        let digit = |item: &E| (item.key() >> (bits - 2 - prefix)) as usize % 4;
        let state = if prefix + 2 == bits {
            BucketState::Finished
        } else {
            BucketState::SharedPrefix(prefix + 2)
        };
        step.partition(&FromFn::new(4, digit), |_| state);
    }
}

fn strict(config: Config) -> Sorter {
    Sorter::with_config(config).strictly_in_place()
}

ips_testkit::conformance! {
    capricious: Parallel Sorted, |c, v| Sorter::with_config(c).par_sort_unstable_with(v, &Capricious);
    capricious_strict: Sequential Sorted, |c, v| strict(c).sort_unstable_with(v, &Capricious);
    prefixes_strict: Parallel Sorted, |c, v| strict(c).par_sort_unstable_with(v, &BitPairs);
}
