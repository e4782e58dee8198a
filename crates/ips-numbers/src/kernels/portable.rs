//! The back end for any CPU: a register is one key.

use super::vector::Vector;
use crate::unsigned::Unsigned;
use core::hint::select_unpredictable;
use core::marker::PhantomData;

#[derive(Clone, Copy, Default)]
pub(crate) struct Portable<K>(PhantomData<K>);

impl<K: Unsigned> Vector for Portable<K> {
    type Key = K;
    type Register = K;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(self, key: K) -> K {
        key
    }

    #[inline(always)]
    fn flip_negatives(self, a: K, mask: K) -> K {
        a ^ (a.signed_shr(K::BITS - 1) & mask)
    }

    #[inline(always)]
    fn flip_bits(self, a: K, mask: K) -> K {
        a ^ mask
    }

    #[inline(always)]
    fn order(self, a: K, b: K) -> (K, K) {
        (select_unpredictable(b < a, b, a), select_unpredictable(b < a, a, b))
    }

    #[inline(always)]
    fn swap_lanes(self, a: K, _: usize) -> K {
        a
    }

    #[inline(always)]
    fn blend(self, a: K, _: K, _: usize) -> K {
        a
    }

    #[inline(always)]
    fn zip(self, a: K, b: K) -> (K, K) {
        (a, b)
    }

    #[inline(always)]
    fn unzip(self, a: K, b: K) -> (K, K) {
        (a, b)
    }

    #[inline(always)]
    unsafe fn load(self, from: *const K) -> K {
        // SAFETY: a register is one key, which is readable.
        unsafe { *from }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut K, a: K) {
        // SAFETY: a register is one key, which is writable.
        unsafe { *to = a }
    }

    #[inline(always)]
    fn keep_first(self, a: K, len: usize, fill: K) -> K {
        select_unpredictable(len > 0, a, fill)
    }

    #[inline(always)]
    fn rotate(self, a: K, _: usize) -> K {
        a
    }

    #[inline(always)]
    unsafe fn split(self, a: K, rank: K, pivot: K, low: *mut K, high: *mut K) -> usize {
        // SAFETY: one key after `low` and one before `high` may be overwritten.
        unsafe { (*low, *high.sub(1)) = (a, a) };
        usize::from(rank < pivot)
    }
}
