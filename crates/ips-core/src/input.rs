//! What the engine partitions, with its types erased.

use crate::classifier::{Classifier, Descent};
use crate::raw::RawSlice;
use crate::values::Values;
use core::marker::PhantomData;
use core::{ptr, slice};

type ClassifyFn = unsafe fn(*const (), *const u8, &mut [usize]);
type PartitionFn = unsafe fn(*const (), RawSlice, usize) -> usize;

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
    partition: PartitionFn,
    descent: Option<Descent>,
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
        /// # Safety
        /// `this` must point to a `C`, and `part` must be live elements that nothing else uses.
        unsafe fn partition<T, C: Classifier<T>>(
            this: *const (),
            part: RawSlice,
            bucket: usize,
        ) -> usize {
            // SAFETY: `this` is the `&C` stored below, and `Input::partition_below` vouches for `part`.
            let (this, items) = unsafe {
                (&*this.cast::<C>(), slice::from_raw_parts_mut(part.at(0).cast(), part.len()))
            };
            this.partition_below_bucket(items, bucket)
        }
        Self {
            buckets: classifier.num_buckets(),
            slice: RawSlice::new(items),
            classifier: ptr::from_ref(classifier).cast(),
            classify: classify::<T, C>,
            partition: partition::<T, C>,
            descent: classifier.tree_descent(),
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
            partition: |_, _, _| 0,
            descent: None,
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

    /// How the elements go down, if the classifier is a tree of the samplesort.
    #[inline]
    pub fn descent(&self) -> Option<Descent> {
        self.descent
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

    /// Moves the elements of `part` whose bucket is below `bucket` to its front, and returns how many there are.
    /// That needs [`Descent::Partitions`]. This runs user code: it may unwind, and the count may be wrong.
    ///
    /// # Safety
    /// They must be live elements of the slice that nothing else uses.
    #[inline]
    pub unsafe fn partition_below(&self, part: RawSlice, bucket: usize) -> usize {
        // SAFETY: the function was made for this classifier and element type.
        unsafe { (self.partition)(self.classifier, part, bucket) }
    }
}
