//! The AVX2 back end for keys of 16 bits. A register holds them with the top bit flipped, for signed comparisons.

use super::vector::{Vector, intrinsics};
use core::arch::x86_64::*;
use core::marker::PhantomData;
use ips_simd::shuffles::SPLIT_8_WORDS;

#[derive(Clone, Copy)]
pub(crate) struct Avx2Words<K>(PhantomData<K>);

impl Avx2Words<u16> {
    /// # Safety
    /// The CPU must have the features that are enabled here.
    #[target_feature(enable = "avx2,popcnt")]
    pub(crate) fn new() -> Self {
        Self(PhantomData)
    }

    intrinsics! {
        fn byte_numbers(self) -> __m256i {
            _mm256_setr_epi64x(0x0706_0504_0302_0100, 0x0f0e_0d0c_0b0a_0908, 0x1716_1514_1312_1110, 0x1f1e_1d1c_1b1a_1918)
        }
        fn bytes(self, lanes: usize) -> __m256i {
            _mm256_set1_epi8(2 * lanes as i8)
        }
        fn flip(self, a: __m256i) -> __m256i {
            _mm256_xor_si256(a, _mm256_set1_epi16(i16::MIN))
        }
        fn swap_halves(self, a: __m256i) -> __m256i {
            _mm256_permute4x64_epi64::<0x4e>(a)
        }
    }
}

impl Vector for Avx2Words<u16> {
    type Key = u16;
    type Register = __m256i;
    const LANES: usize = 16;

    intrinsics! {
        fn splat(self, key: u16) -> __m256i {
            self.flip(_mm256_set1_epi16(key as i16))
        }
        fn flip_bits(self, a: __m256i, mask: u16) -> __m256i {
            _mm256_xor_si256(a, _mm256_set1_epi16(mask as i16))
        }
        fn flip_negatives(self, a: __m256i, mask: u16) -> __m256i {
            _mm256_xor_si256(a, _mm256_andnot_si256(_mm256_srai_epi16::<15>(a), _mm256_set1_epi16(mask as i16)))
        }
        fn order(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            (_mm256_min_epi16(a, b), _mm256_max_epi16(a, b))
        }
        fn swap_lanes(self, a: __m256i, mask: usize) -> __m256i {
            let a = _mm256_shuffle_epi8(a, _mm256_xor_si256(self.byte_numbers(), self.bytes(mask)));
            if mask & 8 == 0 { a } else { self.swap_halves(a) }
        }
        fn blend(self, a: __m256i, b: __m256i, bit: usize) -> __m256i {
            let set = _mm256_and_si256(self.byte_numbers(), self.bytes(bit));
            _mm256_blendv_epi8(a, b, _mm256_cmpeq_epi8(set, self.bytes(bit)))
        }
        fn zip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            let low = _mm256_unpacklo_epi16(a, b);
            let high = _mm256_unpackhi_epi16(a, b);
            (_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high))
        }
        fn unzip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            let even = 0x0d0c_0908_0504_0100;
            let odd = 0x0f0e_0b0a_0706_0302;
            let order = _mm256_setr_epi64x(even, odd, even, odd);
            let a = _mm256_shuffle_epi8(a, order);
            let b = _mm256_shuffle_epi8(b, order);
            let even = _mm256_unpacklo_epi64(a, b);
            let odd = _mm256_unpackhi_epi64(a, b);
            (_mm256_permute4x64_epi64::<0xd8>(even), _mm256_permute4x64_epi64::<0xd8>(odd))
        }
        unsafe fn load(self, from: *const u16) -> __m256i {
            self.flip(_mm256_loadu_si256(from.cast()))
        }
        unsafe fn store(self, to: *mut u16, a: __m256i) {
            _mm256_storeu_si256(to.cast(), self.flip(a))
        }
        fn keep_first(self, a: __m256i, len: usize, fill: __m256i) -> __m256i {
            _mm256_blendv_epi8(fill, a, _mm256_cmpgt_epi8(self.bytes(len), self.byte_numbers()))
        }
        fn rotate(self, a: __m256i, lanes: usize) -> __m256i {
            // A shuffle stays inside each half. Bit 4 of a byte's source tells from which one it comes.
            let sources = _mm256_add_epi8(self.byte_numbers(), self.bytes(lanes));
            let crosses = _mm256_slli_epi16::<3>(_mm256_xor_si256(sources, self.byte_numbers()));
            let near = _mm256_shuffle_epi8(a, sources);
            let far = _mm256_shuffle_epi8(self.swap_halves(a), sources);
            _mm256_blendv_epi8(near, far, crosses)
        }
        unsafe fn split(self, a: __m256i, ranks: __m256i, pivot: __m256i, low: *mut u16, high: *mut u16) -> usize {
            // Each half is split on its own. All four stores stay inside the two areas, and where those are the
            // same, the stores of the second half fill exactly the gap that the first has left.
            let is_below = _mm256_cmpgt_epi16(pivot, ranks);
            let below = _mm256_movemask_epi8(_mm256_packs_epi16(is_below, _mm256_setzero_si256())) as usize;
            let first = &SPLIT_8_WORDS[below % 256];
            let second = &SPLIT_8_WORDS[(below >> 16) % 256];
            let order = _mm256_loadu2_m128i(second.as_ptr().cast(), first.as_ptr().cast());
            let a = _mm256_shuffle_epi8(self.flip(a), order);
            let count = (below as u8).count_ones() as usize;
            let first = _mm256_castsi256_si128(a);
            let second = _mm256_extracti128_si256::<1>(a);
            _mm_storeu_si128(low.cast(), first);
            _mm_storeu_si128(high.sub(8).cast(), first);
            _mm_storeu_si128(low.add(count).cast(), second);
            _mm_storeu_si128(high.sub(16 - count).cast(), second);
            (below as u32).count_ones() as usize
        }
    }
}
