//! The integers that can hold the position of an element.

mod sealed {
    pub trait Sealed {}
}

/// The type of the indices that an argsort writes: `u32`, `u64` or `usize`.
pub trait RowIndex:
    sealed::Sealed + Copy + Ord + Send + Sync + core::fmt::Display + 'static
{
    /// The low bits of `position`.
    #[doc(hidden)]
    fn from_position(position: usize) -> Self;

    /// The value, or `usize::MAX` if it is greater.
    #[doc(hidden)]
    fn position(self) -> usize;
}

macro_rules! row_indices {
    ($($type:ty),*) => {$(
        impl sealed::Sealed for $type {}

        impl RowIndex for $type {
            #[inline(always)]
            fn from_position(position: usize) -> Self {
                position as Self
            }

            #[inline(always)]
            fn position(self) -> usize {
                usize::try_from(self).unwrap_or(usize::MAX)
            }
        }
    )*};
}
row_indices!(u32, u64, usize);
