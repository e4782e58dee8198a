//! Elements that are nothing but a number. They are sorted as unsigned integers, by code that is
//! compiled once.

mod codec;
mod counting;

pub(crate) use codec::{Codec, Numbers, number_word};

use crate::order::{Order, keyed, run_job};
use crate::presorted::{self, Effort, SCAN_GRAIN};
use crate::recursion::StrategyJob;
use crate::select::select;
use crate::strategy::{ByKey, Keys, LeafLen, RadixStrategy};
use ips_classify::KeyWidth;
use ips_core::Scratch;
use ips_core::internal::{BATCH_LEN, NO_ALLOC_LEN};
use ips_leaf::{Direction, Front, Run};
use ips_partition::internal::Call;
use ips_simd::{Isa, Kernels, Unsigned};

/// Up to this many keys, a vector quicksort ends before buffers would pay.
const QUICKSORT_LEN: usize = 4 * NO_ALLOC_LEN;

impl Numbers<'_> {
    pub(crate) fn sort(self, call: &mut Call<'_>) {
        match self {
            Self::U8(v, codec) => sort_narrow(call, v, codec),
            Self::U16(v, codec) => sort_narrow(call, v, codec),
            Self::U32(v, codec) => {
                VectorKeys { codec, kernels: Isa::best().kernels_32() }.sort(call, v)
            }
            Self::U64(v, codec) => {
                VectorKeys { codec, kernels: Isa::best().kernels_64() }.sort(call, v)
            }
        }
    }

    pub(crate) fn select(self, call: &mut Call<'_>, index: usize) {
        match self {
            // Counting is linear, and faster than partitioning.
            Self::U8(..) | Self::U16(..) => self.sort(call),
            Self::U32(v, codec) => {
                VectorKeys { codec, kernels: Isa::best().kernels_32() }.select(call, v, index)
            }
            Self::U64(v, codec) => {
                VectorKeys { codec, kernels: Isa::best().kernels_64() }.select(call, v, index)
            }
        }
    }
}

/// The run at the front of `v`. `is_less` is the order of `codec`.
fn first_run<K: Unsigned>(
    call: &mut Call<'_>,
    v: &[K],
    codec: Codec<K>,
    is_less: &(impl Fn(&K, &K) -> bool + Sync),
) -> Run {
    presorted::first_run_by(call, v, is_less, &|direction, v| {
        let codec = if direction == Direction::Descending { codec.reversed() } else { codec };
        ips_leaf::key_run_len(Isa::best(), v, move |key| codec.encode(key))
    })
}

/// Sorts 8- or 16-bit keys.
fn sort_narrow<K: Unsigned>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>) {
    if v.len() <= NO_ALLOC_LEN {
        let wide = &mut [0; NO_ALLOC_LEN][..v.len()];
        wide.iter_mut().zip(&*v).for_each(|(wide, &key)| *wide = codec.encode(key).widen() as u32);
        Isa::best().kernels_32().sort(wide);
        v.iter_mut()
            .zip(wide)
            .for_each(|(key, &mut wide)| *key = codec.decode(K::truncate(wide.into())));
        return;
    }
    let keys = ByKey(|&key: &K| codec.encode(key).widen());
    let order = keyed(&keys);
    let first = first_run(call, v, codec, order.is_less());
    presorted::sort_around(call, v, order.is_less(), first, Effort::NUMBERS, &mut |call, v| {
        if counting::sort(call, v, codec).is_none() {
            order.sort(call, v);
        }
    });
}

/// The keys of a slice of 32- or 64-bit numbers.
struct VectorKeys<K> {
    codec: Codec<K>,
    kernels: Kernels<K>,
}

impl<K: Unsigned> VectorKeys<K> {
    fn sort(&self, call: &mut Call<'_>, v: &mut [K]) {
        let codec = self.codec;
        if codec.is_identity() {
            self.sort_by(call, v, &K::lt);
        } else {
            self.sort_by(call, v, &move |a, b| codec.encode(*a) < codec.encode(*b));
        }
    }

    #[inline(always)]
    fn sort_by(
        &self,
        call: &mut Call<'_>,
        v: &mut [K],
        is_less: &(impl Fn(&K, &K) -> bool + Sync),
    ) {
        if v.len() <= QUICKSORT_LEN.min(call.tuning().min_stripe_len).max(NO_ALLOC_LEN) {
            if v.len() <= self.kernels.network_len() || !Run::at_front(v, is_less).finish(v) {
                self.codec.encode_all(self.kernels.isa(), v);
                self.kernels.sort(v);
                self.codec.decode_all(self.kernels.isa(), v);
            }
            return;
        }
        let first = first_run(call, v, self.codec, is_less);
        presorted::sort_around(call, v, is_less, first, Effort::NUMBERS, &mut |call, v| {
            if counting::sort(call, v, self.codec).is_none() {
                let len = v.len();
                // SAFETY: the job borrows the keys exclusively.
                unsafe {
                    run_job(
                        call,
                        &StrategyJob::new(v, &RadixStrategy(self), is_less),
                        len,
                        Effort::NUMBERS,
                    )
                }
            }
        });
    }

    fn select(&self, call: &mut Call<'_>, v: &mut [K], index: usize) {
        let (codec, isa) = (self.codec, self.kernels.isa());
        let convert = |call: &mut Call<'_>, v: &mut [K], convert: fn(Codec<K>, Isa, &mut [K])| {
            if !codec.is_identity() {
                let threads = call.threads_for(v.len(), SCAN_GRAIN);
                call.scope(threads, &mut |scope| {
                    scope.team.for_parts(v, |_, _, part| convert(codec, isa, part))
                });
            }
        };
        convert(call, v, Codec::encode_all);
        select(
            call,
            v,
            index,
            &Ascending(Self { codec: Codec::identity(), kernels: self.kernels }),
            SCAN_GRAIN,
        );
        convert(call, v, Codec::decode_all);
    }
}

impl<K: Unsigned> Keys<K> for VectorKeys<K> {
    // The words are not aligned to the top, which only a composite key would need.
    const WIDTH: KeyWidth = KeyWidth::Bits(64);

    #[inline(always)]
    fn word(&self, key: &K, _: usize) -> u64 {
        self.codec.encode(*key).widen()
    }

    fn num_words(&self, _: &K) -> usize {
        1
    }

    fn is_less(&self, a: &K, b: &K) -> bool {
        self.word(a, 0) < self.word(b, 0)
    }

    #[inline]
    fn words<'a>(&self, keys: &'a [K], _: usize, buffer: &'a mut [u64; BATCH_LEN]) -> &'a [u64] {
        if size_of::<K>() == size_of::<u64>() && self.codec.is_identity() {
            // SAFETY: the only `Unsigned` of this size is `u64`.
            return unsafe { core::slice::from_raw_parts(keys.as_ptr().cast(), keys.len()) };
        }
        let codec = self.codec;
        self.kernels.isa().vectorize(
            #[inline(always)]
            || {
                keys.iter()
                    .zip(&mut *buffer)
                    .for_each(|(&key, word)| *word = codec.encode(key).widen())
            },
        );
        &buffer[..keys.len()]
    }

    fn leaf_len(&self, cache_bytes: usize) -> LeafLen {
        let ideal = cache_bytes / 4 / size_of::<K>();
        // A block step costs as much as a number of two-way partitions that grows with the lanes.
        // A table adds the time of two more, and a tree that of six.
        let most = ideal.saturating_mul(self.kernels.network_len());
        LeafLen {
            ideal: ideal / 2,
            most,
            most_before_table: most.saturating_mul(1 << 2),
            most_before_tree: most.saturating_mul(1 << 6),
        }
    }

    fn sort_leaf(
        &self,
        v: &mut [K],
        _: usize,
        cache_bytes: usize,
        mut scratch: Scratch<'_>,
    ) -> Option<()> {
        // Keys and copy then share the cache. The rest is for counters.
        let bytes = scratch.remaining().min(cache_bytes / 16 * 9);
        let scratch = Scratch::new(scratch.take(bytes).unwrap_or_default());
        ips_leaf::sort_keys(&self.kernels, v, scratch);
        self.codec.reorder(self.kernels.isa(), v);
        Some(())
    }
}

/// Unsigned integers, partitioned by the vector kernel.
struct Ascending<K>(VectorKeys<K>);

impl<K: Unsigned> Order<K> for Ascending<K> {
    fn is_less(&self) -> &(impl Fn(&K, &K) -> bool + Sync) {
        &K::lt
    }

    fn sort(&self, call: &mut Call<'_>, v: &mut [K]) {
        self.0.sort(call, v);
    }

    fn partition(&self, v: &mut [K], pivot: &K, front: Front) -> usize {
        let limit = if front == Front::Less { Some(*pivot) } else { pivot.checked_add(&K::one()) };
        limit.map_or(v.len(), |limit| self.0.kernels.partition(v, limit))
    }
}
