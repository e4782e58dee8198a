//! The NEON back end, for 32-bit keys. With two lanes, 64-bit keys are faster in scalar code.

use crate::vector::{Vector, intrinsics};
use core::arch::aarch64::*;

/// For each mask of four lanes, the bytes that move the lanes with a set bit to the front and keep
/// their order.
static SPLIT: [[u8; 16]; 16] = {
    let (halves, mut table, mut entry) = (crate::vector::split_table::<4, 16>(), [[0; 16]; 16], 0);
    while entry < 16 * 16 {
        let (mask, byte) = (entry / 16, entry % 16);
        table[mask][byte] = 2 * halves[mask][byte / 2] + byte as u8 % 2;
        entry += 1;
    }
    table
};

/// Every target that this module is built for has NEON.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neon<K>(core::marker::PhantomData<K>);

impl Neon<u32> {
    intrinsics! {
        fn lane_numbers(self) -> uint32x4_t {
            vld1q_u32([0, 1, 2, 3].as_ptr())
        }
        fn shuffle(self, a: uint32x4_t, bytes: uint8x16_t) -> uint32x4_t {
            vreinterpretq_u32_u8(vqtbl1q_u8(vreinterpretq_u8_u32(a), bytes))
        }
    }
}

impl Vector for Neon<u32> {
    type Key = u32;
    type Register = uint32x4_t;
    const LANES: usize = 4;

    intrinsics! {
        fn splat(self, key: u32) -> uint32x4_t {
            vdupq_n_u32(key)
        }
        fn flip_bits(self, a: uint32x4_t, mask: u32) -> uint32x4_t {
            veorq_u32(a, self.splat(mask))
        }
        fn order(self, a: uint32x4_t, b: uint32x4_t) -> (uint32x4_t, uint32x4_t) {
            (vminq_u32(a, b), vmaxq_u32(a, b))
        }
        fn swap_lanes(self, a: uint32x4_t, mask: usize) -> uint32x4_t {
            let a = if mask & 1 == 0 { a } else { vrev64q_u32(a) };
            if mask & 2 == 0 { a } else { vextq_u32::<2>(a, a) }
        }
        fn blend(self, a: uint32x4_t, b: uint32x4_t, bit: usize) -> uint32x4_t {
            vbslq_u32(vtstq_u32(self.lane_numbers(), self.splat(bit as u32)), b, a)
        }
        fn zip(self, a: uint32x4_t, b: uint32x4_t) -> (uint32x4_t, uint32x4_t) {
            (vzip1q_u32(a, b), vzip2q_u32(a, b))
        }
        fn keep_first(self, a: uint32x4_t, len: usize, fill: uint32x4_t) -> uint32x4_t {
            vbslq_u32(vcltq_u32(self.lane_numbers(), self.splat(len as u32)), a, fill)
        }
        fn rotate(self, a: uint32x4_t, lanes: usize) -> uint32x4_t {
            // The entry for an empty mask leaves every byte where it is.
            let bytes = vaddq_u8(vld1q_u8(SPLIT[0].as_ptr()), vdupq_n_u8(4 * lanes as u8));
            self.shuffle(a, vandq_u8(bytes, vdupq_n_u8(15)))
        }
        unsafe fn load(self, from: *const u32) -> uint32x4_t {
            vld1q_u32(from)
        }
        unsafe fn store(self, to: *mut u32, a: uint32x4_t) {
            vst1q_u32(to, a)
        }
        unsafe fn split(self, a: uint32x4_t, ranks: uint32x4_t, pivot: uint32x4_t, low: *mut u32, high: *mut u32) -> usize {
            // One sum gives the mask in its low four bits, and the count above them.
            let sum = vaddvq_u32(vandq_u32(vcltq_u32(ranks, pivot), vld1q_u32([17, 18, 20, 24].as_ptr()))) as usize;
            let a = self.shuffle(a, vld1q_u8(SPLIT[sum % 16].as_ptr()));
            self.store(low, a);
            self.store(high.sub(4), a);
            sum / 16
        }
    }
}
