//! The AVX-512 back end.
//!
//! It never uses the compressing store, which is microcoded and very slow on AMD's Zen 4.

use super::vector::{Vector, intrinsics};
use crate::unsigned::Unsigned;
use core::arch::x86_64::*;
use core::marker::PhantomData;
use ips_simd::shuffles::SPLIT_8_LANES;

#[derive(Clone, Copy)]
pub(crate) struct Avx512<K>(PhantomData<K>);

/// Calls the one of three intrinsics that suits the width of `K`. A mask is narrowed to what it takes.
macro_rules! by_width {
    ($on_16:ident | $on_32:ident | $on_64:ident $arguments:tt) => {
        match const { K::BITS } {
            16 => $on_16 $arguments,
            32 => $on_32 $arguments,
            _ => $on_64 $arguments,
        }
    };
}

/// The register whose lanes `2 * i` and `2 * i + 1` hold `i * step`, and that plus `odd`. As a loop in the kernels, each
/// of its thousands of copies would have to be folded by the optimiser, which would take most of the build time.
const fn numbers<K>(step: usize, odd: usize) -> __m512i {
    let mut bytes = [0_u8; 64];
    let mut lane = 0;
    while lane < bytes.len() / size_of::<K>() {
        bytes[lane * size_of::<K>()] = (lane / 2 * step + lane % 2 * odd) as u8;
        lane += 1;
    }
    // SAFETY: both are 64 plain bytes.
    unsafe { core::mem::transmute(bytes) }
}

impl<K: Unsigned> Avx512<K> {
    const LANE_NUMBERS: __m512i = numbers::<K>(2, 1);

    /// # Safety
    /// The CPU must have the features that are enabled here, and for keys of 16 bits also VBMI2.
    #[target_feature(enable = "avx512f,avx512bw,bmi2,popcnt")]
    pub(crate) fn new() -> Self {
        Self(PhantomData)
    }

    intrinsics! {
        fn permute(self, a: __m512i, lanes: __m512i) -> __m512i {
            by_width!(_mm512_permutexvar_epi16 | _mm512_permutexvar_epi32 | _mm512_permutexvar_epi64 (lanes, a))
        }
        fn permute_two(self, a: __m512i, b: __m512i, lanes: __m512i) -> __m512i {
            by_width!(_mm512_permutex2var_epi16 | _mm512_permutex2var_epi32 | _mm512_permutex2var_epi64 (a, lanes, b))
        }
        // The lanes of `b` where `mask` has a bit, and those of `a` elsewhere.
        fn select(self, a: __m512i, b: __m512i, mask: u32) -> __m512i {
            by_width!(_mm512_mask_blend_epi16 | _mm512_mask_blend_epi32 | _mm512_mask_blend_epi64 (mask as _, a, b))
        }
        // The mask of the first `len` lanes.
        fn first(self, len: usize) -> u32 {
            // The instruction reads only the low byte of its count.
            _bzhi_u32(u32::MAX, if Self::REGISTERS / 2 * Self::LANES < 256 { len } else { len.min(32) } as u32)
        }
    }
}

/// The truth table of `a ^ b ^ c`. It gives the maximum from the minimum on another port: Intel's
/// cores have only one for both.
const XOR_OF_THREE: i32 = 0x96;

impl<K: Unsigned> Vector for Avx512<K> {
    type Key = K;
    type Register = __m512i;
    const LANES: usize = 64 / size_of::<K>();
    /// Only 64-bit keys gain from the longer networks. Without optimisation, their frames would take most of the stack
    /// that a sort may use.
    const REGISTERS: usize = if K::BITS == 64 && !cfg!(unoptimized) { 32 } else { 16 };

    intrinsics! {
        fn splat(self, key: K) -> __m512i {
            by_width!(_mm512_set1_epi16 | _mm512_set1_epi32 | _mm512_set1_epi64 (key.widen() as _))
        }
        fn flip_bits(self, a: __m512i, mask: K) -> __m512i {
            _mm512_xor_si512(a, self.splat(mask))
        }
        fn flip_negatives(self, a: __m512i, mask: K) -> __m512i {
            let is_negative = match const { K::BITS } {
                16 => _mm512_srai_epi16::<15>(a),
                32 => _mm512_srai_epi32::<31>(a),
                _ => _mm512_srai_epi64::<63>(a),
            };
            _mm512_xor_si512(a, _mm512_and_si512(is_negative, self.splat(mask)))
        }
        fn order(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let low = by_width!(_mm512_min_epu16 | _mm512_min_epu32 | _mm512_min_epu64 (a, b));
            let high = match const { K::BITS } {
                // Logic has no masked form for 16 bits, so a blend could not be folded into it.
                16 => _mm512_max_epu16(a, b),
                32 => _mm512_ternarylogic_epi32::<XOR_OF_THREE>(a, b, low),
                _ => _mm512_ternarylogic_epi64::<XOR_OF_THREE>(a, b, low),
            };
            (low, high)
        }
        fn swap_lanes(self, a: __m512i, mask: usize) -> __m512i {
            self.permute(a, self.flip_bits(Self::LANE_NUMBERS, K::truncate(mask as u64)))
        }
        fn blend(self, a: __m512i, b: __m512i, bit: usize) -> __m512i {
            self.select(a, b, [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000][bit.ilog2() as usize])
        }
        fn zip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let low = const { numbers::<K>(1, Self::LANES) };
            let high = self.flip_bits(low, K::truncate(Self::LANES as u64 / 2));
            (self.permute_two(a, b, low), self.permute_two(a, b, high))
        }
        fn unzip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let even = const { numbers::<K>(4, 2) };
            (self.permute_two(a, b, even), self.permute_two(a, b, self.flip_bits(even, K::one())))
        }
        unsafe fn load(self, from: *const K) -> __m512i {
            _mm512_loadu_si512(from.cast())
        }
        unsafe fn store(self, to: *mut K, a: __m512i) {
            _mm512_storeu_si512(to.cast(), a)
        }
        fn keep_first(self, a: __m512i, len: usize, fill: __m512i) -> __m512i {
            self.select(fill, a, self.first(len))
        }
        fn rotate(self, a: __m512i, lanes: usize) -> __m512i {
            self.permute(a, _mm512_add_epi8(Self::LANE_NUMBERS, self.splat(K::truncate(lanes as u64))))
        }
        unsafe fn load_tail(self, keys: *const K, len: usize, start: usize, fill: __m512i) -> __m512i {
            let mask = self.first(len.saturating_sub(start));
            let from = keys.wrapping_add(start);
            by_width!(_mm512_mask_loadu_epi16 | _mm512_mask_loadu_epi32 | _mm512_mask_loadu_epi64 (fill, mask as _, from.cast()))
        }
        unsafe fn store_tail(self, keys: *mut K, len: usize, start: usize, a: __m512i) {
            let mask = self.first(len.saturating_sub(start));
            let to = keys.wrapping_add(start);
            by_width!(_mm512_mask_storeu_epi16 | _mm512_mask_storeu_epi32 | _mm512_mask_storeu_epi64 (to.cast(), mask as _, a))
        }
        fn load_short(self, keys: &[K], fill: K) -> __m512i {
            self.load_tail(keys.as_ptr(), keys.len(), 0, self.splat(fill))
        }
        fn store_short(self, keys: &mut [K], a: __m512i) {
            self.store_tail(keys.as_mut_ptr(), keys.len(), 0, a)
        }
        unsafe fn split(self, a: __m512i, ranks: __m512i, pivot: __m512i, low: *mut K, high: *mut K) -> usize {
            if const { K::BITS == 64 } {
                let below = _mm512_cmplt_epu64_mask(ranks, pivot);
                let order = _mm_loadl_epi64(SPLIT_8_LANES[usize::from(below)].as_ptr().cast());
                let a = self.permute(a, _mm512_cvtepu8_epi64(order));
                self.store(low, a);
                self.store(high.sub(Self::LANES), a);
                return below.count_ones() as usize;
            }
            // Merging into `a` avoids the false dependency of the zeroing form on Zen 4.
            let (count, lesser, others) = if const { K::BITS == 32 } {
                let below = _mm512_cmplt_epu32_mask(ranks, pivot);
                (below.count_ones(), _mm512_mask_compress_epi32(a, below, a), _mm512_mask_compress_epi32(a, !below, a))
            } else {
                let below = _mm512_cmplt_epu16_mask(ranks, pivot);
                (below.count_ones(), _mm512_mask_compress_epi16(a, below, a), _mm512_mask_compress_epi16(a, !below, a))
            };
            let rest = Self::LANES - count as usize;
            self.store(low, lesser);
            self.store_tail(high.sub(rest), rest, 0, others);
            count as usize
        }
    }
}
