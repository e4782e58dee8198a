//! Slices and classifiers with the element type erased, so that the engine is compiled once.

use crate::Classifier;
use core::marker::PhantomData;
use core::ops::Range;
use core::{ptr, slice};

/// A row of elements known only by size and alignment. It owns and borrows nothing.
#[derive(Clone, Copy, Debug)]
pub struct RawSlice {
    base: *mut u8,
    len: usize,
    size: usize,
    align: usize,
}

// SAFETY: it is only an address. Every access through it is unsafe and has its own reason.
unsafe impl Send for RawSlice {}
// SAFETY: as for `Send`.
unsafe impl Sync for RawSlice {}

impl RawSlice {
    /// The memory of `items`.
    #[inline]
    pub fn new<T>(items: &mut [T]) -> Self {
        let base = items.as_mut_ptr().cast();
        Self { base, len: items.len(), size: size_of::<T>(), align: align_of::<T>() }
    }

    /// Room for `len` elements of the same type at `base`.
    #[inline]
    pub fn like(self, base: *mut u8, len: usize) -> Self {
        Self { base, len, ..self }
    }

    /// The number of elements.
    #[inline]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there are no elements.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// Bytes per element.
    #[inline]
    pub fn size(self) -> usize {
        self.size
    }

    /// The alignment of an element.
    #[inline]
    pub fn align(self) -> usize {
        self.align
    }

    /// The address of element `index`, which may be the end.
    #[inline]
    pub fn at(self, index: usize) -> *mut u8 {
        debug_assert!(index <= self.len, "element {index} is outside a slice of {}", self.len);
        self.base.wrapping_add(index * self.size)
    }

    /// The elements in `range`.
    #[inline]
    pub fn part(self, range: Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.len);
        self.like(self.at(range.start), range.end - range.start)
    }

    /// Copies the elements bitwise to `target`, from its element `index` on.
    ///
    /// # Safety
    /// Both ranges must be valid, disjoint, and not in use by another thread.
    #[inline]
    pub unsafe fn copy_to(self, target: Self, index: usize) {
        let target = target.part(index..index + self.len);
        // SAFETY: the caller's promise.
        unsafe { ptr::copy_nonoverlapping(self.base, target.base, self.len * self.size) }
    }
}

/// Calls `$function::<SIZE>` with the element size as a constant if it is a common one, so that a
/// move is a few instructions, and with 0 otherwise. See [`element_size`].
#[doc(hidden)]
#[macro_export]
macro_rules! with_element_size {
    ($size:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $size {
            1 => $($function)::+::<1>($($argument),*),
            2 => $($function)::+::<2>($($argument),*),
            4 => $($function)::+::<4>($($argument),*),
            8 => $($function)::+::<8>($($argument),*),
            12 => $($function)::+::<12>($($argument),*),
            16 => $($function)::+::<16>($($argument),*),
            24 => $($function)::+::<24>($($argument),*),
            32 => $($function)::+::<32>($($argument),*),
            _ => $($function)::+::<0>($($argument),*),
        }
    };
}

/// The element size inside a function that `with_element_size!` called.
#[inline(always)]
pub fn element_size<const SIZE: usize>(slice: RawSlice) -> usize {
    if SIZE == 0 { slice.size } else { SIZE }
}

/// Swaps two elements without ever putting a large one on the stack.
#[inline(always)]
pub fn swap_elements<T>(items: &mut [T], a: usize, b: usize) {
    if const { size_of::<T>() <= 256 } {
        items.swap(a, b);
    } else if a != b {
        let (a, b) = (ptr::from_mut(&mut items[a]).addr(), ptr::from_mut(&mut items[b]).addr());
        let base = items.as_mut_ptr().cast::<core::mem::MaybeUninit<u8>>();
        // SAFETY: two different elements of `items`, exchanged whole.
        unsafe { ptr::swap_nonoverlapping(base.with_addr(a), base.with_addr(b), size_of::<T>()) }
    }
}

/// A mutable slice that several threads cut disjoint parts from.
pub struct SharedSlice<'a, T> {
    raw: RawSlice,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: sharing it hands `&mut` parts to other threads, which is a send.
unsafe impl<T: Send> Sync for SharedSlice<'_, T> {}

impl<'a, T> SharedSlice<'a, T> {
    /// Shares `items`.
    #[inline]
    pub fn new(items: &'a mut [T]) -> Self {
        Self { raw: RawSlice::new(items), borrow: PhantomData }
    }

    /// # Safety
    /// Nothing else may use `range` while the result lives.
    #[inline]
    pub unsafe fn slice(&self, range: Range<usize>) -> &'a mut [T] {
        let part = self.raw.part(range);
        // SAFETY: `part` checked the bounds, and the caller has the range to itself.
        unsafe { slice::from_raw_parts_mut(part.base.cast(), part.len) }
    }
}

type ClassifyFn = unsafe fn(*const (), *const u8, &mut [usize]);

/// An exclusively borrowed slice together with its classifier.
pub struct Input<'a> {
    slice: RawSlice,
    classifier: *const (),
    classify: ClassifyFn,
    buckets: usize,
    borrow: PhantomData<&'a mut ()>,
}

// SAFETY: the constructors ask for a `Sync` classifier and elements that may change threads.
unsafe impl Sync for Input<'_> {}

impl<'a> Input<'a> {
    /// Erases the types of `items` and `classifier`.
    pub fn new<T: Send, C: Classifier<T> + Sync>(items: &'a mut [T], classifier: &'a C) -> Self {
        // SAFETY: `T` is `Send`.
        unsafe { Self::new_unchecked(items, classifier) }
    }

    /// # Safety
    /// The elements must be `Send`, or the result must stay on this thread.
    pub(crate) unsafe fn new_unchecked<T, C>(items: &'a mut [T], classifier: &'a C) -> Self
    where
        C: Classifier<T> + Sync,
    {
        unsafe fn classify<T, C: Classifier<T>>(this: *const (), at: *const u8, out: &mut [usize]) {
            // SAFETY: `this` is the `&C` stored below, and `Input::classify` vouches for `at`.
            let (this, items) =
                unsafe { (&*this.cast::<C>(), slice::from_raw_parts(at.cast(), out.len())) };
            match items {
                [item] => out[0] = this.classify(item),
                _ => this.classify_batch(items, out),
            }
        }
        Self {
            buckets: classifier.num_buckets(),
            slice: RawSlice::new(items),
            classifier: ptr::from_ref(classifier).cast(),
            classify: classify::<T, C>,
            borrow: PhantomData,
        }
    }

    /// The elements.
    #[inline]
    pub fn slice(&self) -> RawSlice {
        self.slice
    }

    /// What the classifier gave as its number of buckets, asked once.
    #[inline]
    pub fn buckets(&self) -> usize {
        self.buckets
    }

    /// Classifies `out.len()` elements from `first` on. This runs user code: it may unwind, and
    /// the indices may be out of range.
    ///
    /// # Safety
    /// They must be live elements of the slice's type that no other thread uses.
    #[inline]
    pub unsafe fn classify(&self, first: *const u8, out: &mut [usize]) {
        // SAFETY: the function was made for this classifier and element type.
        unsafe { (self.classify)(self.classifier, first, out) }
    }
}
