//! Keeping a guard's state in registers.

use core::ops::{Deref, DerefMut};

/// A copy of a value that is written back when it is dropped, also after a panic.
///
/// The compiler stores a value behind a reference before each call that may unwind, such as a comparator's. It can
/// keep this copy in registers instead.
pub struct Cached<'a, X: Copy> {
    copy: X,
    home: &'a mut X,
}

impl<'a, X: Copy> Cached<'a, X> {
    /// A copy of `home`.
    #[inline(always)]
    pub fn new(home: &'a mut X) -> Self {
        Self { copy: *home, home }
    }
}

impl<X: Copy> Deref for Cached<'_, X> {
    type Target = X;

    #[inline(always)]
    fn deref(&self) -> &X {
        &self.copy
    }
}

impl<X: Copy> DerefMut for Cached<'_, X> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut X {
        &mut self.copy
    }
}

impl<X: Copy> Drop for Cached<'_, X> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.copy;
    }
}
