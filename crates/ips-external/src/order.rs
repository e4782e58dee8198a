//! The order of typed elements, behind a pointer so that a sorter's type does not name a closure.

use crate::batch::{Duplicates, Sorts};
use std::cmp::Ordering;

pub trait Order<T>: Send + Sync {
    fn compare(&self, a: &T, b: &T) -> Ordering;

    fn sort(&self, items: &mut Vec<T>, sorts: &mut Sorts, duplicates: Duplicates);
}

/// The order of `compare`, into which `sort` brings a slice.
pub fn order<T>(
    compare: impl Fn(&T, &T) -> Ordering + Send + Sync,
    sort: impl Fn(&mut Sorts, &mut [T]) + Send + Sync,
) -> impl Order<T> {
    Closures { compare, sort }
}

struct Closures<C, S> {
    compare: C,
    sort: S,
}

impl<T, C, S> Order<T> for Closures<C, S>
where
    C: Fn(&T, &T) -> Ordering + Send + Sync,
    S: Fn(&mut Sorts, &mut [T]) + Send + Sync,
{
    fn compare(&self, a: &T, b: &T) -> Ordering {
        (self.compare)(a, b)
    }

    fn sort(&self, items: &mut Vec<T>, sorts: &mut Sorts, duplicates: Duplicates) {
        (self.sort)(sorts, items);
        if duplicates == Duplicates::Drop {
            items.dedup_by(|a, b| self.compare(a, b).is_eq());
        }
    }
}
