//! The entry points, which exist once for each width.

use crate::codec::Codec;
use crate::counting::{self, Counters};
use crate::kernels::Lane;
use crate::sort;
use crate::unsigned::Unsigned;
use ips_core::Scratch;
use ips_core::internal::{Attempt, NO_ALLOC_LEN};
use ips_simd::Isa;

/// An unsigned integer that holds the bits of any number of its width. A [`Codec`] gives their order.
///
/// Bytes have no kernels. They are always counted, unless they are few.
pub trait Width: Unsigned {
    /// The most numbers that one sorting network of vectors takes. It is 0 without such networks.
    fn network_len() -> usize;

    /// Sorts `v` without allocating. It may have [`NO_ALLOC_LEN`] bytes, or `SHORT_NUMBERS_LEN` wider numbers.
    fn sort_short(v: &mut [Self], codec: Codec<Self>);

    /// Sorts `v` on this thread. It is fastest with a scratch of a little over half of the L2 cache.
    fn sort(v: &mut [Self], codec: Codec<Self>, scratch: Scratch<'_>);

    /// Sorts `v` by counting, if it has few values or a narrow range. That takes two passes at any length.
    fn count(v: &mut [Self], codec: Codec<Self>, counters: Counters<'_, '_>) -> Attempt;

    /// Moves the number of rank `index` there, with none greater before it and none less after it.
    fn select(v: &mut [Self], codec: Codec<Self>, index: usize);

    /// Moves the numbers that `codec` encodes as less than `limit` to the front, and returns how many there are.
    fn partition(v: &mut [Self], codec: Codec<Self>, limit: Self) -> usize;
}

macro_rules! with_kernels {
    ($($type:ty),*) => {$(
        impl Width for $type {
            #[inline]
            fn network_len() -> usize {
                let kernels = Self::kernels();
                if kernels.is_scalar() { 0 } else { kernels.network_len() }
            }

            fn sort_short(v: &mut [Self], codec: Codec<Self>) {
                let kernels = Self::kernels();
                if kernels.fits_network(v.len()) {
                    return kernels.sort_by_network(v, codec);
                }
                sort::sort_short(&kernels, v);
                codec.reorder(Isa::best(), v);
            }

            fn sort(v: &mut [Self], codec: Codec<Self>, scratch: Scratch<'_>) {
                sort::sort(v, scratch);
                codec.reorder(Isa::best(), v);
            }

            fn count(v: &mut [Self], codec: Codec<Self>, counters: Counters<'_, '_>) -> Attempt {
                counting::sort_if_it_pays(v, codec, counters)
            }

            fn select(v: &mut [Self], codec: Codec<Self>, index: usize) {
                codec.encode_all(Isa::best(), v);
                Self::kernels().select(v, index);
                codec.decode_all(Isa::best(), v);
            }

            fn partition(v: &mut [Self], codec: Codec<Self>, limit: Self) -> usize {
                Self::kernels().partition_encoded(v, limit, codec)
            }
        }
    )*};
}
with_kernels!(u16, u32, u64);

impl Width for u8 {
    #[inline]
    fn network_len() -> usize {
        0
    }

    fn sort_short(v: &mut [Self], codec: Codec<Self>) {
        let wide = &mut [0; NO_ALLOC_LEN][..v.len()];
        for (wide, &byte) in wide.iter_mut().zip(&*v) {
            *wide = codec.encode(byte).into();
        }
        u16::sort_short(wide, Codec::identity());
        for (byte, &mut wide) in v.iter_mut().zip(wide) {
            *byte = codec.decode(wide as u8);
        }
    }

    fn sort(v: &mut [Self], codec: Codec<Self>, _: Scratch<'_>) {
        counting::sort_bytes(v, codec);
    }

    fn count(v: &mut [Self], codec: Codec<Self>, counters: Counters<'_, '_>) -> Attempt {
        counting::sort_by_value(v, codec, counters)
    }

    fn select(v: &mut [Self], codec: Codec<Self>, _: usize) {
        counting::sort_bytes(v, codec);
    }

    /// A sorted slice is partitioned around every limit, and counting is faster than moving bytes one by one.
    fn partition(v: &mut [Self], codec: Codec<Self>, limit: Self) -> usize {
        counting::sort_bytes(v, codec);
        v.partition_point(|&byte| codec.encode(byte) < limit)
    }
}
