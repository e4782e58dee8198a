//! Wrappers that let one implementation, bounded by `Send` and `Sync`, serve sequential calls.

use crate::Classifier;
use core::cell::UnsafeCell;

/// A value that claims to be `Send` and `Sync` because it never leaves its thread, or because it is `Send`
/// and no two threads use it at the same time.
#[repr(transparent)]
pub struct Local<T>(T);

// SAFETY: whoever makes a `Local` promises one of the two.
unsafe impl<T> Send for Local<T> {}
// SAFETY: as for `Send`.
unsafe impl<T> Sync for Local<T> {}

impl<T> Local<T> {
    /// # Safety
    /// The result must be used on this thread only. If `T` is `Send`, it may be used by one thread at a time.
    #[inline(always)]
    pub unsafe fn new(value: T) -> Self {
        Self(value)
    }

    /// # Safety
    /// As for [`Local::new`].
    #[inline(always)]
    pub unsafe fn slice(values: &[T]) -> &[Self] {
        // SAFETY: the wrapper is transparent.
        unsafe { &*(values as *const [T] as *const [Self]) }
    }

    /// # Safety
    /// As for [`Local::new`].
    #[inline(always)]
    pub unsafe fn slice_mut(values: &mut [T]) -> &mut [Self] {
        // SAFETY: the wrapper is transparent.
        unsafe { &mut *(values as *mut [T] as *mut [Self]) }
    }

    /// The value.
    #[inline(always)]
    pub fn get(&self) -> &T {
        &self.0
    }
}

impl<T, C: Classifier<T> + ?Sized> Classifier<Local<T>> for Local<&C> {
    fn num_buckets(&self) -> usize {
        self.0.num_buckets()
    }

    #[inline]
    fn classify(&self, item: &Local<T>) -> usize {
        self.0.classify(&item.0)
    }

    #[inline]
    fn classify_batch(&self, items: &[Local<T>], buckets: &mut [usize]) {
        // SAFETY: the wrapper is transparent.
        self.0.classify_batch(unsafe { &*(items as *const [Local<T>] as *const [T]) }, buckets);
    }
}

/// An `FnMut` that is called through a shared reference, without a `RefCell`'s flag.
pub struct LocalFn<F>(Local<UnsafeCell<F>>);

impl<F> LocalFn<F> {
    /// # Safety
    /// The result must be used on this thread only, and `function` must have no way to reach it.
    #[inline(always)]
    pub unsafe fn new(function: F) -> Self {
        Self(Local(UnsafeCell::new(function)))
    }

    /// Calls a function of one element.
    #[inline(always)]
    pub fn call<'a, T, R>(&self, item: &'a Local<T>) -> R
    where
        F: FnMut(&'a T) -> R,
    {
        // SAFETY: by the promise of `new`, no other call is in progress.
        unsafe { (*self.0.0.get())(&item.0) }
    }

    /// Calls a function of two elements.
    #[inline(always)]
    pub fn compare<'a, T, R>(&self, a: &'a Local<T>, b: &'a Local<T>) -> R
    where
        F: FnMut(&'a T, &'a T) -> R,
    {
        // SAFETY: by the promise of `new`, no other call is in progress.
        unsafe { (*self.0.0.get())(&a.0, &b.0) }
    }
}
