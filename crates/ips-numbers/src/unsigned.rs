//! The unsigned integers that stand for all numbers.

use num_traits::{AsPrimitive, PrimInt, WrappingSub};

/// An unsigned integer of up to 64 bits.
pub trait Unsigned:
    PrimInt + WrappingSub + AsPrimitive<u64> + Default + Send + Sync + 'static
{
    /// The width.
    const BITS: u32;

    /// The low bits of `word`.
    fn truncate(word: u64) -> Self;

    /// The value as a `u64`.
    #[inline(always)]
    fn widen(self) -> u64 {
        self.as_()
    }
}

macro_rules! unsigned {
    ($($type:ty),*) => {$(
        impl Unsigned for $type {
            const BITS: u32 = <$type>::BITS;

            #[inline(always)]
            fn truncate(word: u64) -> Self {
                word as Self
            }
        }
    )*};
}
unsigned!(u8, u16, u32, u64);
