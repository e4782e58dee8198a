//! References that take no space.
//!
//! The leaves assume that a comparator of no size is cheap. A closure that captured an ordinary reference
//! to a user's key function or strategy would hide that.

use core::marker::PhantomData;
use core::ptr::NonNull;

/// A reference to a value of no size, which has no size itself.
pub struct Stateless<'a, S>(PhantomData<&'a S>);

impl<'a, S> Stateless<'a, S> {
    /// # Panics
    /// If `S` has a size.
    #[inline(always)]
    pub fn new(_: &'a S) -> Self {
        assert!(size_of::<S>() == 0);
        Self(PhantomData)
    }

    /// The value.
    #[inline(always)]
    pub fn get(&self) -> &'a S {
        // SAFETY: `new` has shown that an `S` lives for `'a`, and any aligned address holds one of no size.
        unsafe { NonNull::dangling().as_ref() }
    }
}
