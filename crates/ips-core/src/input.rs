//! What the engine partitions, with its types erased.

use crate::Classifier;
use crate::raw::RawSlice;
use crate::values::Values;
use core::marker::PhantomData;
use core::{ptr, slice};

type ClassifyFn = unsafe fn(*const (), *const u8, &mut [usize]);

/// A classifier of records whose width is known only at run time.
pub struct RecordClassifier<'a> {
    /// The bytes of a record.
    pub width: usize,
    /// The number of buckets.
    pub buckets: usize,
    /// Writes the bucket of each record.
    pub classify: &'a (dyn Fn(&[u8], &mut [usize]) + Sync),
}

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
        /// # Safety
        /// `this` must point to a `C`, and `at` to as many live elements as `out` is long.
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

    /// The records in `bytes`.
    pub fn of_records(bytes: &'a mut [u8], classifier: &'a RecordClassifier<'_>) -> Self {
        /// # Safety
        /// `this` must point to a `RecordClassifier`, and `at` to as many records as `out` is long.
        unsafe fn classify(this: *const (), at: *const u8, out: &mut [usize]) {
            // SAFETY: `this` is the reference stored below, and `Input::classify` vouches for `at`.
            unsafe {
                let this = &*this.cast::<RecordClassifier<'_>>();
                (this.classify)(slice::from_raw_parts(at, out.len() * this.width), out);
            }
        }
        Self {
            buckets: classifier.buckets,
            slice: RawSlice::of_records(bytes, classifier.width),
            classifier: ptr::from_ref(classifier).cast(),
            classify,
            borrow: PhantomData,
        }
    }

    /// Has each of `values` move along with the element at its position.
    #[inline]
    pub fn with_values(self, mut values: Values<'a>) -> Self {
        Self { slice: values.beside(self.slice), ..self }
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
