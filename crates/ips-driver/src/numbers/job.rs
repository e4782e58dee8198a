//! Running the plan for a task of numbers.

use crate::call::SortCall;
use crate::steps::radix_map::{RadixMap, StepKeys};
use crate::steps::recurse::{Borders, as_leaf, recurse};
use crate::steps::{radix_step, tree_step};
use core::iter::once;
use ips_classify::KeyWidth;
use ips_classify::internal::{Keys, with_words};
use ips_core::internal::{Attempt, BATCH_LEN, Phase, Stability, StepInfo};
use ips_core::{Scratch, Step};
use ips_leaf::Front;
use ips_numbers::{Codec, Counters, Width};
use ips_partition::internal::Resources;
use ips_plan::sizes::{TINY_BUCKET_LEN, TreeShape, number_scratch_bytes};
use ips_plan::{Cost, Key, NumberPlan, Task};
use ips_recursion::{Job, Outcome, Rows, strategy_step};
use ips_simd::Isa;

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
                for (&key, word) in keys.iter().zip(&mut *buffer) {
                    *word = codec.encode(key).widen();
                }
            },
        );
        &buffer[..keys.len()]
    }
}

impl<K: Width> NumberKeys<K> {
    pub(crate) const COST: Cost = Cost::of::<K>(Key::Number, Stability::Unstable);

    /// Sorts `v`, which has no useful order yet.
    pub(crate) fn sort(&self, call: &mut SortCall<'_>, v: &mut [K]) {
        let task = call.task(v.len(), Self::COST);
        // Bytes can always be counted.
        if const { K::BITS > 8 } && !task.is_one_leaf_of_numbers() {
            return recurse(call, self, v.into(), Self::COST.grain(), Borders::Strict);
        }
        call.scope(task.machine.threads, &mut |scope| {
            let arena_bytes = scope.tuning.arena_bytes(v.len(), size_of::<K>());
            let resources =
                &mut Resources::new(&scope.tuning, scope.team, scope.arenas, arena_bytes);
            if self.count(v, resources) == Attempt::Declined {
                self.leaf(v.into(), resources);
            }
        });
    }

    /// Partitions `v` around `pivot` with vectors, and returns the length of the front.
    pub(crate) fn two_way(&self, v: &mut [K], pivot: K, front: Front) -> usize {
        let takes_equals = K::truncate((front == Front::NotGreater).into());
        match self.0.encode(pivot).checked_add(&takes_equals) {
            Some(limit) => K::partition(v, self.0, limit),
            None => v.len(),
        }
    }

    fn count(&self, v: &mut [K], resources: &mut Resources<'_>) -> Attempt {
        let Resources { tuning, team, scratch, others, arena_bytes } = resources.reborrow();
        let others = others.iter_mut().map(|arena| arena.scratch(arena_bytes));
        let scratches = &mut once(scratch).chain(others);
        K::count(v, self.0, Counters { team, scratches, cache_bytes: tuning.cache_bytes() })
    }

    fn leaf<'a>(&self, rows: Rows<'_, K>, resources: &mut Resources<'_>) -> Outcome<'a> {
        let mut scratch = resources.scratch.reborrow();
        let bytes = number_scratch_bytes(resources.tuning.cache_bytes()).min(scratch.remaining());
        as_leaf(self, rows, Scratch::new(scratch.take(bytes).unwrap_or_default()))
    }

    fn radix_step(&self, mut step: Step<'_, K>, ranges: usize) {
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

    fn sharing_step(&self, step: Step<'_, K>, shape: TreeShape) {
        let is_less = |a: &K, b: &K| Keys::is_less(self, a, b);
        let sort = |sample: &mut [K]| K::sort(sample, self.0, Scratch::default());
        let two_way = |v: &mut [K], pivot: &K, front| self.two_way(v, *pivot, front);
        tree_step::partition_with::<K, _, true>(step, &is_less, shape, sort, two_way);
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
        if self.count(rows.elements, resources) == Attempt::Done {
            return Outcome::Sorted;
        }
        let v = &*rows.elements;
        let sample = || ips_numbers::profile(v.len(), |at| self.0.encode(v[at]).widen());
        match Task::in_step(v.len(), Self::COST, info).of_numbers(&sample) {
            NumberPlan::Leaf => self.leaf(rows, resources),
            NumberPlan::RadixStep(ranges) => {
                strategy_step(rows, info, resources, |step| self.radix_step(step, ranges))
            }
            NumberPlan::SharingStep(shape) => {
                strategy_step(rows, info, resources, |step| self.sharing_step(step, shape))
            }
        }
    }

    fn finish(&self, rows: Rows<'_, K>, scratch: Scratch<'_>) {
        K::sort(rows.elements, self.0, scratch);
    }

    fn finish_in_constant_space(&self, rows: Rows<'_, K>) {
        ips_leaf::heapsort(rows.elements, &|a, b| Keys::is_less(self, a, b));
    }

    fn is_less(&self, a: &K, b: &K) -> bool {
        Keys::is_less(self, a, b)
    }
}
