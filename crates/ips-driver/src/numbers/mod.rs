//! Elements that are nothing but a number. They are sorted as unsigned integers, so a program compiles this once for
//! each width that it sorts.

pub(crate) mod floats;
mod job;
pub(crate) mod small_keys;

use crate::call::SortCall;
use crate::numbers::job::NumberKeys;
use crate::order::Order;
use crate::select::{self, Goal};
use ips_core::internal::{Attempt, NO_ALLOC_LEN, neighbours};
use ips_leaf::Front;
use ips_numbers::{Codec, Width};
use ips_plan::sizes::TINY_LEN;
use ips_plan::{Cost, Profile, selection};
use ips_runs::{Direction, Ties};
use ips_simd::Isa;

/// Sorts `v`. The shortest slices are done inline, where the codec is a constant and a call would cost as much as
/// the sort.
#[inline(always)]
pub(crate) fn sort<K: Width>(call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>) {
    #[inline(always)]
    fn network<K: Width, const N: usize>(v: &mut [K], codec: Codec<K>, pairs: &[(usize, usize)]) {
        let mut keys: [K; N] = core::array::from_fn(|index| codec.encode(v[index]));
        for &(low, high) in pairs {
            (keys[low], keys[high]) = (keys[low].min(keys[high]), keys[low].max(keys[high]));
        }
        v.copy_from_slice(&keys.map(|key| codec.decode(key)));
    }
    let is_less = |a: &K, b: &K| codec.encode(*a) < codec.encode(*b);
    match v.len() {
        2 => network::<K, 2>(v, codec, &[(0, 1)]),
        3 => network::<K, 3>(v, codec, &[(0, 2), (0, 1), (1, 2)]),
        4 => network::<K, 4>(v, codec, &[(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]),
        ..16 if !Isa::best().has_vectors() => ips_leaf::insertion_sort(v, &is_less),
        len if len <= 2 * TINY_LEN && !neighbours(v).any(|[a, b]| is_less(b, a)) => {}
        len if len <= K::network_len()
            && Profile::looks_shuffled(len, |at| is_less(&v[at + 1], &v[at])) =>
        {
            K::sort_short(v, codec)
        }
        _ => sort_longer(call, v, codec),
    }
}

/// Where the codec is a constant, only one of the two sorts is linked.
#[inline(always)]
fn sort_longer<K: Width>(call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>) {
    #[inline(never)]
    fn in_order<K: Width>(call: &mut SortCall<'_>, v: &mut [K], order: &impl Order<K>) {
        crate::sort::sort(call, v, order);
    }
    if const { K::BITS > 8 } && codec.is_identity() {
        in_order(call, v, &Numbers { codec, is_less: K::lt });
    } else {
        in_order(call, v, &encoded(codec));
    }
}

/// Selects with the vector kernels. It declines where the selection for any elements is faster.
#[inline(always)]
pub(crate) fn select<K: Width>(
    call: &mut SortCall<'_>,
    v: &mut [K],
    codec: Codec<K>,
    index: usize,
) -> Attempt {
    if !selection::suits_numbers(v.len(), size_of::<K>(), Isa::best().lanes(size_of::<K>())) {
        return Attempt::Declined;
    }
    // Bytes are counted, which is linear and faster than partitioning.
    if const { K::BITS == 8 } {
        sort_longer(call, v, codec);
    } else if encoded(codec).select_short(v, index) == Attempt::Declined
        && select::sort_if_one_run(v, &encoded(codec)) == Attempt::Declined
    {
        select::by_partitions(call, v, Goal::exactly(index), &encoded(codec));
    }
    Attempt::Done
}

/// The order of `codec`, which `is_less` is too.
pub(crate) struct Numbers<K, F> {
    codec: Codec<K>,
    is_less: F,
}

pub(crate) fn encoded<K: Width>(codec: Codec<K>) -> Numbers<K, impl Fn(&K, &K) -> bool + Sync> {
    Numbers { codec, is_less: move |a: &K, b: &K| codec.encode(*a) < codec.encode(*b) }
}

impl<K: Width, F: Fn(&K, &K) -> bool + Sync> Order<K> for Numbers<K, F> {
    const COST: Cost = NumberKeys::<K>::COST;

    fn is_less(&self) -> &(impl Fn(&K, &K) -> bool + Sync) {
        &self.is_less
    }

    #[inline]
    fn run_len(&self, direction: Direction, v: &[K]) -> usize {
        // Even the plainest vectors compare the narrower numbers.
        if v.len() < NO_ALLOC_LEN || (K::BITS > 32 && !Isa::best().has_vectors()) {
            return ips_runs::run_len(Ties::Any, direction, v, &self.is_less);
        }
        let codec =
            if direction == Direction::Ascending { self.codec } else { self.codec.reversed() };
        codec.ascending_len(Isa::best(), v)
    }

    fn sort_tiny(&self, v: &mut [K]) {
        self.sort_short(v);
    }

    #[inline]
    fn sort_short(&self, v: &mut [K]) {
        if ips_numbers::is_best_compared::<K>(v.len()) {
            ips_leaf::sort(v, &K::lt);
            return self.codec.reorder(Isa::best(), v);
        }
        K::sort_short(v, self.codec);
    }

    fn select_short(&self, v: &mut [K], index: usize) -> Attempt {
        if v.len() > selection::SAMPLED_LEN {
            return Attempt::Declined;
        }
        K::select(v, self.codec, index);
        Attempt::Done
    }

    fn sort_by_plan(&self, call: &mut SortCall<'_>, v: &mut [K]) {
        NumberKeys(self.codec).sort(call, v);
    }

    fn partition(&self, v: &mut [K], pivot: &K, front: Front) -> usize {
        NumberKeys(self.codec).two_way(v, *pivot, front)
    }

    fn partition_lopsided(&self, v: &mut [K], pivot: &K, front: Front) -> usize {
        self.partition(v, pivot, front)
    }
}
