//! Floats in the order of data tools.

use super::{KeyWidth, RadixKey};
use core::cmp::Ordering;
use core::ptr;

/// An `f32` or `f64` in the order of NumPy and SQL: every NaN is greater than any number, and -0.0 equals 0.0.
///
/// A plain float is ordered as by `total_cmp`, under which a NaN whose sign bit is set comes first. On x86, that is
/// the NaN of `0.0 / 0.0`. All NaNs are equal here, and keep their bits. In descending order they come first.
///
/// Return it from a key function, or view a slice through [`nan_last`].
///
/// ```
/// # use ips_classify::NanLast;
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
                let word = (self.0 + 0.0).word(index);
                let of_nan = after_infinity.word(index);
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
