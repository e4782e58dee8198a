//! Floats in the order of data tools. They are sorted as plain floats, and the few that this misplaces move afterwards.

use crate::numbers;
use alloc::vec::Vec;
use core::any::TypeId;
use core::cmp::Ordering;
use core::ptr;
use ips_classify::{KeyWidth, RadixKey};
use ips_core::internal::{Attempt, NO_ALLOC_LEN, Stability};
use ips_partition::internal::Call;
use ips_simd::{Codec, Isa, Width, as_numbers};

/// An `f32` or `f64` in the order of NumPy and SQL: every NaN is greater than any number, and -0.0 equals 0.0.
///
/// A plain float is ordered as by `total_cmp`, under which a NaN whose sign bit is set comes first. On x86, that is
/// the NaN of `0.0 / 0.0`. All NaNs are equal here, and keep their bits. In descending order they come first.
///
/// Return it from a key function, or view a slice through [`nan_last`].
///
/// ```
/// # use ips_driver::NanLast;
/// assert!(NanLast(-f64::NAN) > NanLast(f64::INFINITY) && NanLast(-0.0_f32) == NanLast(0.0));
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub struct NanLast<F>(pub F);

/// Views floats as [`NanLast`]. It costs nothing, and they keep the fast path of numbers.
#[inline]
pub fn nan_last<F>(v: &mut [F]) -> &mut [NanLast<F>] {
    // SAFETY: `NanLast` is transparent.
    unsafe { &mut *(ptr::from_mut(v) as *mut [NanLast<F>]) }
}

macro_rules! float_keys {
    ($($float:ty),*) => {$(
        impl RadixKey for NanLast<$float> {
            const WIDTH: KeyWidth = <$float>::WIDTH;

            /// Adding zero turns -0.0 into 0.0. A NaN gets the word after that of infinity, which keeps the range small.
            #[inline(always)]
            fn word(&self, index: usize) -> u64 {
                let after_infinity = <$float>::from_bits(<$float>::INFINITY.to_bits() + 1);
                let (word, of_nan) = ((self.0 + 0.0).word(index), after_infinity.word(index));
                if self.0.is_nan() { of_nan } else { word }
            }
        }
    )*};
}
float_keys!(f32, f64);

impl<F> Ord for NanLast<F>
where
    Self: RadixKey,
{
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.cmp_words(other)
    }
}

impl<F> PartialOrd for NanLast<F>
where
    Self: RadixKey,
{
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<F> PartialEq for NanLast<F>
where
    Self: RadixKey,
{
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<F> Eq for NanLast<F> where Self: RadixKey {}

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
    let ((sign, infinity), is_stable) = (landmarks::<K>(), stability == Stability::Stable);
    let differs =
        move |bits: K| (bits > sign | infinity) | is_stable & (is_nan(bits) | (bits == sign));
    Isa::best().vectorize(
        #[inline(always)]
        move || {
            v.chunks(NO_ALLOC_LEN).all(|v| !v.iter().fold(false, |any, &bits| any | differs(bits)))
        },
    )
}

pub(crate) fn sort<K: Width>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>) {
    numbers::sort(call, v, codec);
    let (sign, infinity) = landmarks::<K>();
    let border = v.partition_point(|&bits| (bits > sign | infinity) != call.descends());
    v.rotate_left(border);
}

/// The zeros and the NaNs are noted in their order, and written back over their sorted selves.
pub(crate) fn sort_stably<K: Width>(call: &mut Call<'_>, v: &mut [K], codec: Codec<K>) -> Attempt {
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
