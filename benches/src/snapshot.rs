//! An input that can be put back in its first order after each sort.

use std::mem::ManuallyDrop;
use std::ptr;

/// It copies the elements bit by bit. Cloning them would give each contender its strings in another
/// heap layout.
pub struct Snapshot<T> {
    owned: Vec<T>,
    /// Copies of `owned`, which are never dropped.
    working: Vec<ManuallyDrop<T>>,
}

impl<T> Snapshot<T> {
    pub fn new(owned: Vec<T>) -> Self {
        Self { working: Vec::with_capacity(owned.len()), owned }
    }

    /// The elements in their first order. The caller may only read and reorder them.
    pub fn restore(&mut self) -> &mut [T] {
        let len = self.owned.len();
        let working = self.working.as_mut_ptr().cast::<T>();
        // SAFETY: `working` has room for the copies. They are borrowed from `self`, so the originals
        // outlive them, and no input of the benchmark changes when it is read.
        unsafe {
            ptr::copy_nonoverlapping(self.owned.as_ptr(), working, len);
            std::slice::from_raw_parts_mut(working, len)
        }
    }
}
