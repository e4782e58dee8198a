//! The AVX-512 back end.
//!
//! It never uses the compressing store, which is microcoded and very slow on AMD's Zen 4.

use crate::vector::{SPLIT_8_LANES, Vector, intrinsics};
use core::arch::x86_64::*;
use core::marker::PhantomData;

#[derive(Clone, Copy)]
pub(crate) struct Avx512<K>(PhantomData<K>);

impl<K> Avx512<K> {
    /// # Safety
    /// The CPU must have the features that are enabled here.
    #[target_feature(enable = "avx512f,bmi2,popcnt")]
    pub(crate) fn new() -> Self {
        Self(PhantomData)
    }
}

/// The truth table of `a ^ b ^ c`. It gives the maximum from the minimum on another port: Intel's
/// cores have only one for both.
const XOR_OF_THREE: i32 = 0x96;

/// The lanes whose number has `bit` set.
#[inline(always)]
fn lanes_with(bit: usize) -> u16 {
    [0xaaaa, 0xcccc, 0xf0f0, 0xff00][bit.ilog2() as usize]
}

/// The first `len` lanes. Networks are shorter than 256 keys past any register.
///
/// # Safety
/// The CPU must have the features that are enabled here.
#[inline]
#[target_feature(enable = "bmi2")]
fn first(len: usize) -> u32 {
    debug_assert!(len < 256);
    _bzhi_u32(u32::MAX, len as u32)
}

impl Vector for Avx512<u64> {
    type Key = u64;
    type Register = __m512i;
    const LANES: usize = 8;

    intrinsics! {
        fn splat(self, key: u64) -> __m512i {
            _mm512_set1_epi64(key as i64)
        }
        fn flip_bits(self, a: __m512i, mask: u64) -> __m512i {
            _mm512_xor_si512(a, self.splat(mask))
        }
        fn order(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let low = _mm512_min_epu64(a, b);
            (low, _mm512_ternarylogic_epi64::<XOR_OF_THREE>(a, b, low))
        }
        fn swap_lanes(self, a: __m512i, mask: usize) -> __m512i {
            let lanes = _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
            _mm512_permutexvar_epi64(_mm512_xor_si512(lanes, self.splat(mask as u64)), a)
        }
        fn blend(self, a: __m512i, b: __m512i, bit: usize) -> __m512i {
            _mm512_mask_blend_epi64(lanes_with(bit) as u8, a, b)
        }
        fn zip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_add_epi64(low, self.splat(4));
            (_mm512_permutex2var_epi64(a, low, b), _mm512_permutex2var_epi64(a, high, b))
        }
        unsafe fn load(self, from: *const u64) -> __m512i {
            _mm512_loadu_si512(from.cast())
        }
        unsafe fn store(self, to: *mut u64, a: __m512i) {
            _mm512_storeu_si512(to.cast(), a)
        }
        fn keep_first(self, a: __m512i, len: usize, fill: __m512i) -> __m512i {
            _mm512_mask_blend_epi64(first(len) as u8, fill, a)
        }
        fn rotate(self, a: __m512i, lanes: usize) -> __m512i {
            let numbers = _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
            _mm512_permutexvar_epi64(_mm512_add_epi64(numbers, self.splat(lanes as u64)), a)
        }
        unsafe fn load_tail(self, keys: *const u64, len: usize, start: usize, fill: __m512i) -> __m512i {
            _mm512_mask_loadu_epi64(fill, first(len.saturating_sub(start)) as u8, keys.wrapping_add(start).cast())
        }
        unsafe fn store_tail(self, keys: *mut u64, len: usize, start: usize, a: __m512i) {
            _mm512_mask_storeu_epi64(keys.wrapping_add(start).cast(), first(len.saturating_sub(start)) as u8, a)
        }
        fn load_short(self, keys: &[u64], fill: u64) -> __m512i {
            _mm512_mask_loadu_epi64(self.splat(fill), first(keys.len()) as u8, keys.as_ptr().cast())
        }
        fn store_short(self, keys: &mut [u64], a: __m512i) {
            _mm512_mask_storeu_epi64(keys.as_mut_ptr().cast(), first(keys.len()) as u8, a)
        }
        unsafe fn split(self, a: __m512i, ranks: __m512i, pivot: __m512i, low: *mut u64, high: *mut u64) -> usize {
            let below = _mm512_cmplt_epu64_mask(ranks, pivot);
            let order = _mm_loadl_epi64(SPLIT_8_LANES[usize::from(below)].as_ptr().cast());
            let a = _mm512_permutexvar_epi64(_mm512_cvtepu8_epi64(order), a);
            self.store(low, a);
            self.store(high.sub(8), a);
            below.count_ones() as usize
        }
    }
}

impl Vector for Avx512<u32> {
    type Key = u32;
    type Register = __m512i;
    const LANES: usize = 16;

    intrinsics! {
        fn splat(self, key: u32) -> __m512i {
            _mm512_set1_epi32(key as i32)
        }
        fn flip_bits(self, a: __m512i, mask: u32) -> __m512i {
            _mm512_xor_si512(a, self.splat(mask))
        }
        fn order(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let low = _mm512_min_epu32(a, b);
            (low, _mm512_ternarylogic_epi32::<XOR_OF_THREE>(a, b, low))
        }
        fn swap_lanes(self, a: __m512i, mask: usize) -> __m512i {
            let lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            _mm512_permutexvar_epi32(_mm512_xor_si512(lanes, self.splat(mask as u32)), a)
        }
        fn blend(self, a: __m512i, b: __m512i, bit: usize) -> __m512i {
            _mm512_mask_blend_epi32(lanes_with(bit), a, b)
        }
        fn zip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            let high = _mm512_add_epi32(low, self.splat(8));
            (_mm512_permutex2var_epi32(a, low, b), _mm512_permutex2var_epi32(a, high, b))
        }
        unsafe fn load(self, from: *const u32) -> __m512i {
            _mm512_loadu_si512(from.cast())
        }
        unsafe fn store(self, to: *mut u32, a: __m512i) {
            _mm512_storeu_si512(to.cast(), a)
        }
        fn keep_first(self, a: __m512i, len: usize, fill: __m512i) -> __m512i {
            _mm512_mask_blend_epi32(first(len) as u16, fill, a)
        }
        fn rotate(self, a: __m512i, lanes: usize) -> __m512i {
            let numbers = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            _mm512_permutexvar_epi32(_mm512_add_epi32(numbers, self.splat(lanes as u32)), a)
        }
        unsafe fn load_tail(self, keys: *const u32, len: usize, start: usize, fill: __m512i) -> __m512i {
            _mm512_mask_loadu_epi32(fill, first(len.saturating_sub(start)) as u16, keys.wrapping_add(start).cast())
        }
        unsafe fn store_tail(self, keys: *mut u32, len: usize, start: usize, a: __m512i) {
            _mm512_mask_storeu_epi32(keys.wrapping_add(start).cast(), first(len.saturating_sub(start)) as u16, a)
        }
        fn load_short(self, keys: &[u32], fill: u32) -> __m512i {
            _mm512_mask_loadu_epi32(self.splat(fill), first(keys.len()) as u16, keys.as_ptr().cast())
        }
        fn store_short(self, keys: &mut [u32], a: __m512i) {
            _mm512_mask_storeu_epi32(keys.as_mut_ptr().cast(), first(keys.len()) as u16, a)
        }
        unsafe fn split(self, a: __m512i, ranks: __m512i, pivot: __m512i, low: *mut u32, high: *mut u32) -> usize {
            let below = _mm512_cmplt_epu32_mask(ranks, pivot);
            let count = below.count_ones() as usize;
            // Merging into `a` avoids the false dependency of the zeroing form on Zen 4.
            self.store(low, _mm512_mask_compress_epi32(a, below, a));
            let others = _mm512_mask_compress_epi32(a, !below, a);
            _mm512_mask_storeu_epi32(high.sub(16 - count).cast(), first(16 - count) as u16, others);
            count
        }
    }
}
