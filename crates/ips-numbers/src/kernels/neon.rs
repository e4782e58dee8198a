//! The NEON back end, for keys of 16 and 32 bits. With two lanes, 64-bit keys are faster in scalar code.

use super::vector::{Vector, intrinsics};
use crate::unsigned::Unsigned;
use core::arch::aarch64::*;
use ips_simd::shuffles::{SPLIT_8_WORDS, split_bytes};

static SPLIT_4_LANES: [[u8; 16]; 16] = split_bytes::<4, 16>();

/// Every target that this module is built for has NEON.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neon<K>(core::marker::PhantomData<K>);

/// Applies the one of two intrinsics that suits the width of `K` to two registers of bytes.
macro_rules! by_width {
    ($on_16:ident | $on_32:ident ($a:expr, $b:expr)) => {
        if const { K::BITS == 16 } {
            vreinterpretq_u8_u16($on_16(vreinterpretq_u16_u8($a), vreinterpretq_u16_u8($b)))
        } else {
            vreinterpretq_u8_u32($on_32(vreinterpretq_u32_u8($a), vreinterpretq_u32_u8($b)))
        }
    };
}

impl<K: Unsigned> Neon<K> {
    intrinsics! {
        fn byte_numbers(self) -> uint8x16_t {
            vld1q_u8([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15].as_ptr())
        }
        fn bytes(self, lanes: usize) -> uint8x16_t {
            vdupq_n_u8((lanes * size_of::<K>()) as u8)
        }
    }
}

impl<K: Unsigned> Vector for Neon<K> {
    type Key = K;
    type Register = uint8x16_t;
    const LANES: usize = 16 / size_of::<K>();

    intrinsics! {
        fn splat(self, key: K) -> uint8x16_t {
            let key = key.widen() as u32;
            vreinterpretq_u8_u32(vdupq_n_u32(if const { K::BITS == 16 } { key << 16 | key } else { key }))
        }
        fn flip_bits(self, a: uint8x16_t, mask: K) -> uint8x16_t {
            veorq_u8(a, self.splat(mask))
        }
        fn flip_negatives(self, a: uint8x16_t, mask: K) -> uint8x16_t {
            let is_negative = by_width!(vtstq_u16 | vtstq_u32 (a, self.splat(K::truncate(1 << (K::BITS - 1)))));
            veorq_u8(a, vandq_u8(is_negative, self.splat(mask)))
        }
        fn order(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
            (by_width!(vminq_u16 | vminq_u32 (a, b)), by_width!(vmaxq_u16 | vmaxq_u32 (a, b)))
        }
        fn swap_lanes(self, a: uint8x16_t, mask: usize) -> uint8x16_t {
            vqtbl1q_u8(a, veorq_u8(self.byte_numbers(), self.bytes(mask)))
        }
        fn blend(self, a: uint8x16_t, b: uint8x16_t, bit: usize) -> uint8x16_t {
            vbslq_u8(vtstq_u8(self.byte_numbers(), self.bytes(bit)), b, a)
        }
        fn zip(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
            (by_width!(vzip1q_u16 | vzip1q_u32 (a, b)), by_width!(vzip2q_u16 | vzip2q_u32 (a, b)))
        }
        fn unzip(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
            (by_width!(vuzp1q_u16 | vuzp1q_u32 (a, b)), by_width!(vuzp2q_u16 | vuzp2q_u32 (a, b)))
        }
        fn keep_first(self, a: uint8x16_t, len: usize, fill: uint8x16_t) -> uint8x16_t {
            vbslq_u8(vcltq_u8(self.byte_numbers(), self.bytes(len)), a, fill)
        }
        fn rotate(self, a: uint8x16_t, lanes: usize) -> uint8x16_t {
            vqtbl1q_u8(a, vandq_u8(vaddq_u8(self.byte_numbers(), self.bytes(lanes)), vdupq_n_u8(15)))
        }
        unsafe fn load(self, from: *const K) -> uint8x16_t {
            vld1q_u8(from.cast())
        }
        unsafe fn store(self, to: *mut K, a: uint8x16_t) {
            vst1q_u8(to.cast(), a)
        }
        unsafe fn split(self, a: uint8x16_t, ranks: uint8x16_t, pivot: uint8x16_t, low: *mut K, high: *mut K) -> usize {
            // One sum gives the mask in its low byte, and the count above that.
            let is_below = by_width!(vcltq_u16 | vcltq_u32 (ranks, pivot));
            let (sum, table) = if const { K::BITS == 16 } {
                let weights = vld1q_u16([257, 258, 260, 264, 272, 288, 320, 384].as_ptr());
                (usize::from(vaddvq_u16(vandq_u16(vreinterpretq_u16_u8(is_below), weights))), &SPLIT_8_WORDS[..])
            } else {
                let weights = vld1q_u32([257, 258, 260, 264].as_ptr());
                (vaddvq_u32(vandq_u32(vreinterpretq_u32_u8(is_below), weights)) as usize, &SPLIT_4_LANES[..])
            };
            let a = vqtbl1q_u8(a, vld1q_u8(table[sum % table.len()].as_ptr()));
            self.store(low, a);
            self.store(high.sub(Self::LANES), a);
            sum / 256
        }
    }
}
