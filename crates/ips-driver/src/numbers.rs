//! Elements that are nothing but a number. They are sorted as unsigned integers, by code that is
//! compiled once.

use crate::order::{Order, keyed};
use crate::sort::{Borders, recurse};
use crate::{counting, frequent};
use core::mem::MaybeUninit;
use ips_core::Scratch;
use ips_core::internal::{Attempt, NO_ALLOC_LEN, neighbours};
use ips_leaf::Front;
use ips_partition::internal::{Call, Grain};
use ips_recursion::StrategyJob;
use ips_runs::{Direction, RunOrder, SortCost, Ties};
use ips_simd::{Isa, Kernels, Unsigned};
use ips_strategy::thresholds::{
    INLINE_SCAN_LEN, MIN_SCALAR_NETWORK_LEN, NUMBER_QUICKSORT_LEN, NUMBER_SELECT_LEN, kept_run_len,
    number_sort_cost,
};
use ips_strategy::{ByKey, Codec, NumberKeys, Numbers, RadixSteps};

/// Sorts `numbers`. The shortest slices are done inline, where the codec is a constant.
#[inline(always)]
pub(crate) fn sort(call: &mut Call<'_>, numbers: Numbers<'_>) {
    #[inline(always)]
    fn sort_as<K: Width>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>) {
        if sort_tiny(v, codec) == Attempt::Declined {
            K::sort(call, v, codec);
        }
    }
    match numbers {
        Numbers::U8(v, codec) => sort_as(call, v, codec),
        Numbers::U16(v, codec) => sort_as(call, v, codec),
        Numbers::U32(v, codec) => sort_as(call, v, codec),
        Numbers::U64(v, codec) => sort_as(call, v, codec),
    }
}

/// Sorts up to four numbers without a branch, and finds a few more sorted if they are.
#[inline(always)]
fn sort_tiny<K: Unsigned>(v: &mut [K], codec: Codec<K>) -> Attempt {
    #[inline(always)]
    fn network<K: Unsigned, const N: usize>(
        v: &mut [K; N],
        codec: Codec<K>,
        pairs: &[(usize, usize)],
    ) {
        let mut keys = v.map(|bits| codec.encode(bits));
        for &(low, high) in pairs {
            (keys[low], keys[high]) = (keys[low].min(keys[high]), keys[low].max(keys[high]));
        }
        *v = keys.map(|key| codec.decode(key));
    }
    if let Ok(v) = <&mut [K; 2]>::try_from(&mut *v) {
        network(v, codec, &[(0, 1)]);
    } else if let Ok(v) = <&mut [K; 3]>::try_from(&mut *v) {
        network(v, codec, &[(0, 2), (0, 1), (1, 2)]);
    } else if let Ok(v) = <&mut [K; 4]>::try_from(&mut *v) {
        network(v, codec, &[(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]);
    } else if v.len() < MIN_SCALAR_NETWORK_LEN && !Isa::best().has_vectors() {
        ips_leaf::insertion_sort(v, &|a, b| codec.encode(*a) < codec.encode(*b));
    } else if v.len() > INLINE_SCAN_LEN
        || !neighbours(v).all(|&[a, b]| codec.encode(a) <= codec.encode(b))
    {
        return Attempt::Declined;
    }
    Attempt::Sorted
}

/// Selects with the vector kernels. It declines where the selection for any elements is faster.
#[inline(always)]
pub(crate) fn select(call: &mut Call<'_>, numbers: Numbers<'_>, index: usize) -> Attempt {
    match numbers {
        // Counting is linear, and faster than partitioning.
        Numbers::U8(v, _) if v.len() < NUMBER_SELECT_LEN => return Attempt::Declined,
        Numbers::U16(v, _) if v.len() < NUMBER_SELECT_LEN << u8::BITS => return Attempt::Declined,
        Numbers::U8(..) | Numbers::U16(..) => sort(call, numbers),
        Numbers::U32(v, codec)
            if v.len() >= NUMBER_SELECT_LEN && !Isa::best().kernels_32().is_scalar() =>
        {
            u32::select(call, v, codec, index)
        }
        Numbers::U64(v, codec)
            if v.len() >= NUMBER_SELECT_LEN && !Isa::best().kernels_64().is_scalar() =>
        {
            u64::select(call, v, codec, index)
        }
        Numbers::U32(..) | Numbers::U64(..) => return Attempt::Declined,
    }
    Attempt::Sorted
}

/// The kernels partition unsigned integers only, so the numbers are encoded for that time.
fn select_wide<K: Width>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>, index: usize) {
    let convert = |call: &mut Call<'_>, v: &mut [K], convert: fn(Codec<K>, Isa, &mut [K])| {
        if !codec.is_identity() {
            call.scope(call.threads_for(v.len(), Grain::SCAN), &mut |scope| {
                scope.team.for_parts(v, |_, _, part| convert(codec, Isa::best(), part))
            });
        }
    };
    if crate::select::is_sorted_now(
        v,
        &NumberOrder { codec, is_less: move |a: &K, b: &K| codec.encode(*a) < codec.encode(*b) },
    ) {
        return;
    }
    convert(call, v, Codec::encode_all);
    crate::select::by_partitions(
        call,
        v,
        index,
        &NumberOrder { codec: Codec::identity(), is_less: K::lt },
        Grain::SCAN,
    );
    convert(call, v, Codec::decode_all);
}

/// What differs between the widths of numbers.
trait Width: Unsigned {
    /// The vector kernels, which exist for 32 and 64 bits.
    fn kernels() -> Option<Kernels<Self>> {
        None
    }

    /// These are not generic, so that users' crates do not compile them again.
    fn sort(call: &mut Call<'_>, v: &mut [Self], codec: Codec<Self>);
    fn select(call: &mut Call<'_>, v: &mut [Self], codec: Codec<Self>, index: usize);
}

macro_rules! widths {
    ($($type:ty $(: $kernels:ident)?),*) => {$(
        impl Width for $type {
            $(#[inline] fn kernels() -> Option<Kernels<Self>> {
                Some(Isa::best().$kernels())
            })?

            fn select(call: &mut Call<'_>, v: &mut [Self], codec: Codec<Self>, index: usize) {
                if const { Self::BITS >= 32 } {
                    select_wide(call, v, codec, index);
                }
            }

            fn sort(call: &mut Call<'_>, v: &mut [Self], codec: Codec<Self>) {
                if Self::BITS >= 32 && codec.is_identity() {
                    crate::sort::sort(call, v, &NumberOrder { codec, is_less: Self::lt });
                } else {
                    let is_less = move |a: &Self, b: &Self| codec.encode(*a) < codec.encode(*b);
                    crate::sort::sort(call, v, &NumberOrder { codec, is_less });
                }
            }
        }
    )*};
}
widths!(u8, u16, u32: kernels_32, u64: kernels_64);

/// Sorts up to [`NUMBER_QUICKSORT_LEN`] keys without allocating.
#[inline]
fn sort_unsigned<K: Unsigned>(kernels: &Kernels<K>, keys: &mut [K]) {
    #[inline(never)]
    fn with_scratch<K: Unsigned>(kernels: &Kernels<K>, keys: &mut [K]) {
        // The table of the column leaf takes a little over twice as much as the keys.
        let mut memory = [MaybeUninit::uninit(); 5 * size_of::<u64>() * NUMBER_QUICKSORT_LEN / 2];
        ips_leaf::sort_keys(kernels, keys, K::zero(), Scratch::new(&mut memory));
    }
    if keys.len() >= ips_leaf::min_pass_len(kernels) {
        with_scratch(kernels, keys);
    } else if kernels.is_scalar() {
        ips_leaf::sort(keys, &K::lt);
    } else {
        kernels.sort(keys);
    }
}

/// The order of `codec`, which `is_less` is too.
struct NumberOrder<K, F> {
    codec: Codec<K>,
    is_less: F,
}

impl<K: Width, F: Fn(&K, &K) -> bool + Sync> RunOrder<K> for NumberOrder<K, F> {
    fn is_less(&self) -> &(impl Fn(&K, &K) -> bool + Sync) {
        &self.is_less
    }

    #[inline]
    fn kept_len(&self, len: usize) -> usize {
        K::kernels().map_or_else(
            || kept_run_len(&Isa::best().kernels_32(), len),
            |kernels| kept_run_len(&kernels, len),
        )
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
}

impl<K: Width, F: Fn(&K, &K) -> bool + Sync> Order<K> for NumberOrder<K, F> {
    fn sort_tiny(&self, v: &mut [K]) {
        self.sort_short(v);
    }

    fn short_len(&self, call: &Call<'_>) -> usize {
        let most = if K::BITS < 32 { NO_ALLOC_LEN } else { NUMBER_QUICKSORT_LEN };
        most.min(call.tuning().min_stripe_len).max(NO_ALLOC_LEN)
    }

    #[inline]
    fn sort_short(&self, v: &mut [K]) {
        let codec = self.codec;
        if let Some(kernels) = K::kernels() {
            codec.encode_all(kernels.isa(), v);
            sort_unsigned(&kernels, v);
            codec.decode_all(kernels.isa(), v);
        } else {
            let mut wide = [MaybeUninit::uninit(); 4 * NO_ALLOC_LEN + 64];
            let wide = Scratch::new(&mut wide)
                .take_with(v.len(), |index| codec.encode(v[index]).widen() as u32);
            let wide = wide.expect("sized for the longest slice");
            sort_unsigned(&Isa::best().kernels_32(), wide);
            v.iter_mut()
                .zip(wide)
                .for_each(|(key, &mut wide)| *key = codec.decode(K::truncate(wide.into())));
        }
    }

    fn cost(&self, _: usize) -> SortCost {
        SortCost { quarter_merges: number_sort_cost(), grain: Grain::PARTITION }
    }

    fn sort_by_steps(&self, call: &mut Call<'_>, v: &mut [K]) {
        let codec = self.codec;
        if counting::sort(call, v, codec) == Attempt::Sorted {
        } else if const { K::BITS < 32 } {
            keyed(&ByKey(|&key: &K| codec.encode(key).widen())).sort_by_steps(call, v);
        } else if let Some(kernels) = K::kernels() {
            frequent::sort(call, v, codec, &kernels, &|call, others| {
                if others.len() <= self.short_len(call) {
                    self.sort_short(others);
                } else {
                    self.recurse(call, others, kernels);
                }
            });
        }
    }

    fn partition(&self, v: &mut [K], pivot: &K, front: Front) -> usize {
        let Some(kernels) = K::kernels().filter(|_| self.codec.is_identity()) else {
            return ips_leaf::partition(v, pivot, front, &self.is_less);
        };
        partition(&kernels, v, *pivot, front)
    }

    fn partition_lopsided(&self, v: &mut [K], pivot: &K, front: Front) -> usize {
        self.partition(v, pivot, front)
    }
}

impl<K: Width, F: Fn(&K, &K) -> bool + Sync> NumberOrder<K, F> {
    fn recurse(&self, call: &mut Call<'_>, v: &mut [K], kernels: Kernels<K>) {
        let (codec, is_less) = (self.codec, &self.is_less);
        let strategy = RadixSteps { keys: &NumberKeys { codec, kernels }, is_less };
        let job = StrategyJob::new(&strategy, is_less);
        #[cfg(feature = "parallel")]
        if codec.is_identity()
            && let Some(piece_len) = ips_strategy::thresholds::halved_len(
                &kernels,
                v.len(),
                call.threads_for(v.len(), Grain::PARTITION),
                &call.tuning(),
            )
        {
            let job = crate::halving::Halving { job, kernels, piece_len };
            return recurse(call, &job, v.into(), Grain::PARTITION, Borders::Strict);
        }
        recurse(call, &job, v.into(), Grain::PARTITION, Borders::Strict);
    }
}

/// Partitions unsigned integers around `pivot`, and returns the length of the front.
pub(crate) fn partition<K: Unsigned>(
    kernels: &Kernels<K>,
    v: &mut [K],
    pivot: K,
    front: Front,
) -> usize {
    let limit = if front == Front::Less { Some(pivot) } else { pivot.checked_add(&K::one()) };
    limit.map_or(v.len(), |limit| kernels.partition(v, limit))
}
