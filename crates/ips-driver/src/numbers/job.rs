//! Running the plan for a task of numbers.

use crate::bits;
use crate::numbers::counting;
use crate::orders::keyed::keyed;
use crate::steps::radix_map::{RadixMap, StepKeys};
use crate::steps::{radix_step, sample, tree_step};
use ips_classify::KeyWidth;
use ips_classify::internal::{Keys, with_words};
use ips_core::internal::{Attempt, BATCH_LEN, Phase, Stability, StepInfo};
use ips_core::{Scratch, Step};
use ips_leaf::Front;
use ips_partition::internal::Resources;
use ips_plan::sizes::{TINY_BUCKET_LEN, number_scratch_bytes};
use ips_plan::{Cost, Key, Plan, Profile, Task};
use ips_recursion::{Job, Outcome, Rows, strategy_step};
use ips_simd::{Codec, Isa, Width};

/// Numbers as their own radix keys, in the order of a codec.
pub(crate) struct NumberKeys<K>(pub(crate) Codec<K>);

impl<K: Width> Keys<K> for NumberKeys<K> {
    type Key<'a> = u64;
    const WIDTH: KeyWidth = KeyWidth::Bits(64);
    const ARE_SCANNED: bool = false;

    #[inline(always)]
    fn with_key<'a, R>(&self, bits: &'a K, read: impl FnOnce(&Self::Key<'a>) -> R) -> R {
        read(&self.0.encode(*bits).widen())
    }

    #[inline]
    fn words<'a>(&self, keys: &'a [K], _: usize, buffer: &'a mut [u64; BATCH_LEN]) -> &'a [u64] {
        let codec = self.0;
        if size_of::<K>() == size_of::<u64>() && codec.is_identity() {
            // SAFETY: the only `Width` of this size is `u64`.
            return unsafe { core::slice::from_raw_parts(keys.as_ptr().cast(), keys.len()) };
        }
        Isa::best().vectorize(
            #[inline(always)]
            || {
                keys.iter()
                    .zip(&mut *buffer)
                    .for_each(|(&key, word)| *word = codec.encode(key).widen())
            },
        );
        &buffer[..keys.len()]
    }
}

impl<K: Width> NumberKeys<K> {
    /// Partitions `v` around `pivot` with vectors, and returns the length of the front.
    pub(crate) fn two_way(&self, v: &mut [K], pivot: K, front: Front) -> usize {
        let limit =
            self.0.encode(pivot).checked_add(&K::truncate((front == Front::NotGreater).into()));
        limit.map_or(v.len(), |limit| K::kernels().partition_encoded(v, limit, self.0))
    }

    fn partition(&self, mut step: Step<'_, K>, ranges: usize) {
        let max_buckets = step.max_buckets();
        let mut tables = None;
        let serial = Phase::Serial.enter_if(step.threads() > 1);
        let (v, scratch) = step.elements_and_scratch();
        let map = with_words(self, v, |slice, words| {
            let keys = StepKeys { words, width: Self::WIDTH, slice, prefix: 0 };
            RadixMap::fit(&keys, ranges, max_buckets, scratch, &mut tables)
        });
        drop(serial);
        if let Ok(map) = map {
            radix_step::partition(step, self, &map);
        }
    }
}

impl<K: Width> Job<K> for NumberKeys<K> {
    const SHORT_LEN: usize = TINY_BUCKET_LEN;

    fn step<'a>(
        &self,
        rows: Rows<'_, K>,
        info: StepInfo,
        resources: &mut Resources<'a>,
    ) -> Outcome<'a> {
        let (v, codec) = (&mut *rows.elements, self.0);
        let task = Task::in_step(v.len(), Cost::of::<K>(Key::Number, Stability::Unstable), info);
        let mut profile = sample::of_numbers(v.len(), |position| codec.encode(v[position]).widen());
        // If the sample has misled the plan, the profile is corrected and the task planned again.
        loop {
            profile = match task.decide(|| profile) {
                Plan::Count if counting::sort(v, codec, resources.reborrow()) == Attempt::Done => {
                    return Outcome::Sorted;
                }
                Plan::Count => Profile { range: u64::MAX, ..profile },
                _ if const { K::BITS == 8 } => return keyed(self).step(rows, info, resources),
                Plan::Tally if ips_leaf::sort_by_tally(v, codec) == Attempt::Done => {
                    return Outcome::Sorted;
                }
                Plan::Tally => Profile { distinct: usize::MAX, ..profile },
                Plan::TreeStep(shape) => {
                    let (is_less, sort) = (
                        |a: &K, b: &K| Keys::is_less(self, a, b),
                        |v: &mut [K]| self.finish(v.into(), Scratch::default()),
                    );
                    return strategy_step(rows, info, resources, |step| {
                        let two_way =
                            |v: &mut [K], pivot: &K, front| self.two_way(v, *pivot, front);
                        tree_step::partition_with::<K, _, true>(
                            step, &is_less, shape, sort, two_way,
                        )
                    });
                }
                Plan::RadixStep(ranges) => {
                    return strategy_step(rows, info, resources, |step| {
                        self.partition(step, ranges)
                    });
                }
                _ => {
                    let bytes =
                        number_scratch_bytes(info.cache_bytes).min(resources.scratch.remaining());
                    self.finish(
                        rows,
                        Scratch::new(resources.scratch.reborrow().take(bytes).unwrap_or_default()),
                    );
                    return Outcome::Sorted;
                }
            };
        }
    }

    /// The vector quicksort orders numbers by their bits, and the halves of each sign then go to their places.
    fn finish(&self, rows: Rows<'_, K>, scratch: Scratch<'_>) {
        let _phase = Phase::BaseCase.enter();
        if const { K::BITS == 8 } {
            return keyed(self).finish(rows, scratch);
        }
        bits::sort(&K::kernels(), rows.elements, scratch);
        self.0.reorder(Isa::best(), rows.elements);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, K>) {
        ips_leaf::heapsort(rows.elements, &|a, b| Keys::is_less(self, a, b));
    }

    fn is_less(&self, a: &K, b: &K) -> bool {
        Keys::is_less(self, a, b)
    }
}
