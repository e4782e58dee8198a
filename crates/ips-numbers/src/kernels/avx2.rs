//! The AVX2 back end.
//!
//! AVX2 compares signed integers only, so a register holds its keys with the top bit flipped. Keys of 16 bits
//! have a back end of their own, as no instruction permutes those across a whole register.

use super::vector::{Vector, intrinsics};
use crate::unsigned::Unsigned;
use core::arch::x86_64::*;
use core::marker::PhantomData;
use ips_simd::shuffles::{SPLIT_8_LANES, split_table};

static SPLIT_4_LANES: [[u8; 8]; 16] = split_table::<4, 16>();

#[derive(Clone, Copy)]
pub(crate) struct Avx2<K>(PhantomData<K>);

impl<K: Unsigned> Avx2<K> {
    /// The 32-bit words in a key.
    const WORDS: usize = size_of::<K>() / 4;
    const WIDE: bool = Self::WORDS == 2;

    /// # Safety
    /// The CPU must have the features that are enabled here.
    #[target_feature(enable = "avx2,popcnt")]
    pub(crate) fn new() -> Self {
        Self(PhantomData)
    }

    intrinsics! {
        fn word_numbers(self) -> __m256i {
            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)
        }
        fn words(self, lanes: usize) -> __m256i {
            _mm256_set1_epi32((lanes * Self::WORDS) as i32)
        }
        fn flip(self, a: __m256i) -> __m256i {
            let top = if Self::WIDE { _mm256_set1_epi64x(i64::MIN) } else { _mm256_set1_epi32(i32::MIN) };
            _mm256_xor_si256(a, top)
        }
    }
}

impl<K: Unsigned> Vector for Avx2<K> {
    type Key = K;
    type Register = __m256i;
    const LANES: usize = 8 / Self::WORDS;

    intrinsics! {
        fn splat(self, key: K) -> __m256i {
            let key = key.widen();
            self.flip(if Self::WIDE { _mm256_set1_epi64x(key as i64) } else { _mm256_set1_epi32(key as i32) })
        }
        fn flip_bits(self, a: __m256i, mask: K) -> __m256i {
            _mm256_xor_si256(a, self.flip(self.splat(mask)))
        }
        fn flip_negatives(self, a: __m256i, mask: K) -> __m256i {
            let is_positive = if Self::WIDE { _mm256_cmpgt_epi64(_mm256_setzero_si256(), a) } else { _mm256_srai_epi32::<31>(a) };
            _mm256_xor_si256(a, _mm256_andnot_si256(is_positive, self.flip(self.splat(mask))))
        }
        fn order(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            if Self::WIDE {
                let greater = _mm256_cmpgt_epi64(a, b);
                (_mm256_blendv_epi8(a, b, greater), _mm256_blendv_epi8(b, a, greater))
            } else {
                (_mm256_min_epi32(a, b), _mm256_max_epi32(a, b))
            }
        }
        fn swap_lanes(self, a: __m256i, mask: usize) -> __m256i {
            _mm256_permutevar8x32_epi32(a, _mm256_xor_si256(self.word_numbers(), self.words(mask)))
        }
        fn blend(self, a: __m256i, b: __m256i, bit: usize) -> __m256i {
            let set = _mm256_and_si256(self.word_numbers(), self.words(bit));
            _mm256_blendv_epi8(a, b, _mm256_cmpeq_epi32(set, self.words(bit)))
        }
        fn zip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            let (low, high) = if Self::WIDE {
                (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b))
            } else {
                (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b))
            };
            (_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high))
        }
        fn unzip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            let (even, odd) = if Self::WIDE {
                (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b))
            } else {
                let a = _mm256_castsi256_ps(a);
                let b = _mm256_castsi256_ps(b);
                (_mm256_castps_si256(_mm256_shuffle_ps::<0x88>(a, b)), _mm256_castps_si256(_mm256_shuffle_ps::<0xdd>(a, b)))
            };
            (_mm256_permute4x64_epi64::<0xd8>(even), _mm256_permute4x64_epi64::<0xd8>(odd))
        }
        unsafe fn load(self, from: *const K) -> __m256i {
            self.flip(_mm256_loadu_si256(from.cast()))
        }
        unsafe fn store(self, to: *mut K, a: __m256i) {
            _mm256_storeu_si256(to.cast(), self.flip(a))
        }
        fn keep_first(self, a: __m256i, len: usize, fill: __m256i) -> __m256i {
            _mm256_blendv_epi8(fill, a, _mm256_cmpgt_epi32(self.words(len), self.word_numbers()))
        }
        fn rotate(self, a: __m256i, lanes: usize) -> __m256i {
            _mm256_permutevar8x32_epi32(a, _mm256_add_epi32(self.word_numbers(), self.words(lanes)))
        }
        unsafe fn split(self, a: __m256i, ranks: __m256i, pivot: __m256i, low: *mut K, high: *mut K) -> usize {
            let (below, table) = if Self::WIDE {
                (_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(pivot, ranks))), &SPLIT_4_LANES[..])
            } else {
                (_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(pivot, ranks))), &SPLIT_8_LANES[..])
            };
            let order = _mm256_cvtepu8_epi32(_mm_loadl_epi64(table[below as usize].as_ptr().cast()));
            let a = _mm256_permutevar8x32_epi32(a, order);
            self.store(low, a);
            self.store(high.sub(Self::LANES), a);
            below.count_ones() as usize
        }
    }
}
