//! Unsigned integers on a few threads, where one thread would make no step either.
//!
//! Vector partitions cut the slice until there are pieces for thieves, so the threads together do the same
//! work as one alone.

use core::ops::Range;
use ips_core::Scratch;
use ips_core::internal::{StepInfo, Team};
use ips_leaf::Front;
use ips_partition::internal::Resources;
use ips_recursion::{Job, Outcome, Rows};
use ips_simd::{Kernels, Unsigned};

/// Halves tasks down to `piece_len`, and leaves the pieces to `job`.
pub(crate) struct Halving<J, K> {
    pub(crate) job: J,
    pub(crate) kernels: Kernels<K>,
    pub(crate) piece_len: usize,
}

impl<K: Unsigned, J: Job<Element = K>> Job for Halving<J, K> {
    type Element = K;
    const SHORT_LEN: usize = J::SHORT_LEN;

    fn is_less(&self, a: &K, b: &K) -> bool {
        a < b
    }

    fn step<'a>(
        &self,
        rows: Rows<'_, K>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        if rows.elements.len() > self.piece_len {
            Outcome::Declined
        } else {
            self.job.step(rows, info, resources)
        }
    }

    fn finish(&self, rows: Rows<'_, K>, _: Scratch<'_>) {
        self.kernels.sort(rows.elements);
    }

    fn bisect(&self, elements: &mut [K], team: &dyn Team) -> Option<Range<usize>> {
        let partition = |v: &mut [K], pivot: &K, front: Front| {
            crate::numbers::partition(&self.kernels, v, *pivot, front)
        };
        Some(ips_recursion::bisect(team, elements, &K::lt, &partition))
    }
}
