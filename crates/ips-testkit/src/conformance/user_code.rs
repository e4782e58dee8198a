//! Code that a user might hand to a sort.

use crate::Element;
use ips_partition::FromFn;
use ips4o::{BucketState, Step, Strategy};

/// A user's strategy: one borrowed pivot, with an equality bucket.
pub struct Pivot;

impl<T: Ord + Sync> Strategy<T> for Pivot {
    fn is_less(&self, a: &T, b: &T) -> bool {
        a < b
    }

    fn step(&self, mut step: Step<'_, T>) {
        step.sample(3).rotate_left(1);
        let (pivot, rest) = step.take_splitters(1);
        let classifier = FromFn::new(3, |item: &T| (item.cmp(&pivot[0]) as isize + 1) as usize);
        let state =
            |bucket| if bucket == 1 { BucketState::Finished } else { BucketState::Unsorted };
        rest.partition(&classifier, |_| 1, state);
    }
}

/// The identity, with the lifetimes of a borrowed key.
pub fn itself<'r, E: Element<'r>>(item: &E) -> &E {
    item
}
