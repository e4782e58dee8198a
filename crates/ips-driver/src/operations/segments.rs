//! Many short sorts in one slice.

use crate::call::SortCall;
use crate::operations::Operation;
use crate::order::Order;
use crate::segments::CheckedSegments;
use crate::{numbers, sort};
use ips_core::internal::{Attempt, Stability};
use ips_numbers::{Codec, Width};
use ips_plan::Grain;

impl Operation for CheckedSegments<'_> {
    const STABILITY: Stability = Stability::Stable;

    fn run<T: Send + Sync, O: Order<T>>(self, call: &mut SortCall<'_>, v: &mut [T], order: &O) {
        self.for_each(call, v, O::COST.grain(), &|call, segment| {
            sort::sort_directed(call, segment, order)
        });
    }

    #[inline(always)]
    fn on_numbers<K: Width>(
        self,
        call: &mut SortCall<'_>,
        v: &mut [K],
        codec: Codec<K>,
    ) -> Attempt {
        self.for_each(call, v, Grain::KEYS, &|call, segment| numbers::sort(call, segment, codec));
        Attempt::Done
    }
}
