//! [`NanLast`] floats. They are sorted as plain floats, and the few that this misplaces move afterwards.

use crate::call::SortCall;
use crate::numbers;
use alloc::vec::Vec;
use core::any::TypeId;
use core::ptr;
use ips_classify::NanLast;
use ips_core::internal::{Attempt, NO_ALLOC_LEN, Stability};
use ips_numbers::{Codec, Width, as_numbers};
use ips_simd::Isa;

/// `v` as the bits of floats, with the codec of `total_cmp`, if its elements are [`NanLast`] and as wide as `K`.
#[inline(always)]
pub(crate) fn as_bits<T, K: Width>(v: &mut [T]) -> Option<(&mut [K], Codec<K>)> {
    #[inline(always)]
    fn of<T, F: 'static, K: Width>(v: &mut [T]) -> Option<(&mut [K], Codec<K>)> {
        if typeid::of::<T>() != TypeId::of::<NanLast<F>>() {
            return None;
        }
        // SAFETY: `T` is a transparent wrapper of `F`.
        as_numbers(unsafe { &mut *(ptr::from_mut(v) as *mut [F]) })
    }
    if const { K::BITS == 32 } { of::<T, f32, K>(v) } else { of::<T, f64, K>(v) }
}

/// The bits of -0.0 and of infinity.
#[inline(always)]
fn landmarks<K: Width>() -> (K, K) {
    let infinity =
        if K::BITS == 32 { f32::INFINITY.to_bits().into() } else { f64::INFINITY.to_bits() };
    (K::truncate(1 << (K::BITS - 1)), K::truncate(infinity))
}

#[inline(always)]
fn is_nan<K: Width>(bits: K) -> bool {
    let (sign, infinity) = landmarks::<K>();
    bits & !sign > infinity
}

/// Whether an operation on plain floats gives `v` the order of [`NanLast`] too.
pub(crate) fn are_plain<K: Width>(v: &[K], stability: Stability) -> bool {
    let (sign, infinity) = landmarks::<K>();
    let is_stable = stability == Stability::Stable;
    let differs =
        move |bits: K| (bits > sign | infinity) | is_stable & (is_nan(bits) | (bits == sign));
    Isa::best().vectorize(
        #[inline(always)]
        move || {
            v.chunks(NO_ALLOC_LEN).all(|v| !v.iter().fold(false, |any, &bits| any | differs(bits)))
        },
    )
}

pub(crate) fn sort<K: Width>(call: &mut SortCall<'_>, v: &mut [K], codec: Codec<K>) {
    numbers::sort(call, v, codec);
    let (sign, infinity) = landmarks::<K>();
    let border = v.partition_point(|&bits| (bits > sign | infinity) != call.descends());
    v.rotate_left(border);
}

/// The zeros and the NaNs are noted in their order, and written back over their sorted selves.
pub(crate) fn sort_stably<K: Width>(
    call: &mut SortCall<'_>,
    v: &mut [K],
    codec: Codec<K>,
) -> Attempt {
    let is_zero = |bits: &K| (*bits << 1).is_zero();
    let may_tie = |bits: &K| is_zero(bits) | is_nan(*bits);
    let mut ties = Vec::new();
    if !are_plain(v, Stability::Stable) {
        if v.len() <= NO_ALLOC_LEN {
            return Attempt::Declined;
        }
        ties.reserve_exact(v.iter().copied().filter(may_tie).count());
        ties.extend(v.iter().copied().filter(may_tie));
    }
    sort(call, v, codec);
    let nans = ties.iter().filter(|&&bits| is_nan(bits)).count();
    let (nan_places, numbers) =
        match v.split_at_mut(if call.descends() { nans } else { v.len() - nans }) {
            (front, back) if call.descends() => (front, back),
            (front, back) => (back, front),
        };
    let first_zero = numbers
        .partition_point(|bits| !is_zero(bits) && codec.encode(*bits) < codec.encode(K::zero()));
    nan_places
        .iter_mut()
        .zip(ties.iter().filter(|&&bits| is_nan(bits)))
        .for_each(|(place, &nan)| *place = nan);
    numbers[first_zero..]
        .iter_mut()
        .zip(ties.into_iter().filter(is_zero))
        .for_each(|(place, zero)| *place = zero);
    Attempt::Done
}
