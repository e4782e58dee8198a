//! What a sort does at each step of its recursion.

use crate::input::Input;
use crate::local::Local;
use crate::rng::Rng;
use crate::values::Values;
use crate::{Classifier, Scratch};
use core::fmt;

/// Chooses a [`Classifier`] for each step of a sort.
///
/// The buckets must follow the order: nothing in a bucket is less than anything in an earlier one.
/// Equal elements may lie on both sides of a border.
///
/// If they do not, the result has an unspecified order, and a debug build panics with the name of
/// the strategy. A strategy that makes no progress is replaced by a comparison sort.
///
/// ```
/// # use ips_core::{BucketState, Classifier, Step, Strategy};
/// /// One bucket for each value of a byte.
/// struct Bytes;
///
/// impl Classifier<u8> for Bytes {
///     fn num_buckets(&self) -> usize {
///         256
///     }
///     fn classify(&self, item: &u8) -> usize {
///         usize::from(*item)
///     }
/// }
///
/// impl Strategy<u8> for Bytes {
///     fn is_less(&self, a: &u8, b: &u8) -> bool {
///         a < b
///     }
///     fn step(&self, step: Step<'_, u8>) {
///         step.partition(self, |_| BucketState::Finished);
///     }
/// }
/// ```
pub trait Strategy<T> {
    /// Buckets of up to this many elements are sorted with [`is_less`](Self::is_less), without a
    /// step.
    const SHORT_LEN: usize = 64;

    /// The order to sort by.
    fn is_less(&self, a: &T, b: &T) -> bool;

    /// Partitions or sorts the elements of `step`. If it does neither, they are sorted with
    /// [`is_less`](Self::is_less).
    fn step(&self, step: Step<'_, T>);
}

/// What is left to do in a bucket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BucketState {
    /// Nothing: all its elements are equal.
    Finished,
    /// It must be sorted.
    Unsorted,
    /// It must be sorted, and its keys agree in a prefix of this length, in a unit of the
    /// strategy's choice. The steps below it read the number from [`Step::prefix`].
    SharedPrefix(usize),
}

/// Whether equal elements keep their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    /// They end in any order.
    Unstable,
    /// They keep their order.
    Stable,
}

/// The facts about one step that do not depend on the element type.
#[derive(Clone, Copy, Debug)]
pub struct StepInfo {
    /// See [`Step::max_buckets`].
    pub max_buckets: usize,
    /// See [`Step::prefix`].
    pub prefix: usize,
    /// See [`Step::threads`].
    pub threads: usize,
    /// The threads of the whole call. Those that do not work on this step use the memory too.
    pub call_threads: usize,
    /// See [`Step::cache_bytes`].
    pub cache_bytes: usize,
    /// A stable step moves the elements through spare memory, and its strategy must not reorder them.
    pub stability: Stability,
}

/// Elements in front of an [`Input`] that stay in place while it is classified.
#[derive(Clone, Copy)]
pub struct Splitters<'a> {
    /// How many there are.
    pub len: usize,
    /// The bucket of each.
    pub bucket_of: &'a dyn Fn(usize) -> usize,
}

/// The driver's side of a [`Step`].
pub trait Engine {
    /// The values of the elements, and memory that is free until `partition` is called.
    fn values_and_scratch(&mut self) -> (Values<'_>, Scratch<'_>);
    /// Notes that the elements are sorted.
    fn mark_sorted(&mut self);
    /// Partitions `input`. The splitters join their buckets once the strategy has returned.
    fn partition(
        &mut self,
        input: Input<'_>,
        splitters: Splitters<'_>,
        state: &dyn Fn(usize) -> BucketState,
    );
}

/// One step of a sort: a part of the slice, and the means to partition it.
pub struct Step<'a, T> {
    elements: &'a mut [T],
    engine: &'a mut dyn Engine,
    info: StepInfo,
}

impl<'a, T> Step<'a, T> {
    #[doc(hidden)]
    pub fn new(elements: &'a mut [T], engine: &'a mut dyn Engine, info: StepInfo) -> Self
    where
        T: Send,
    {
        Self { elements, engine, info }
    }

    /// The elements to partition.
    pub fn elements(&self) -> &[T] {
        self.elements
    }

    /// The elements, to be reordered at will, and spare memory to do it with.
    pub fn elements_and_scratch(&mut self) -> (&mut [T], Scratch<'_>) {
        (self.elements, self.engine.values_and_scratch().1)
    }

    /// Like `elements_and_scratch`, for the one strategy that also sorts keys with values.
    #[doc(hidden)]
    pub fn rows_and_scratch(&mut self) -> (&mut [T], Values<'_>, Scratch<'_>) {
        let (values, scratch) = self.engine.values_and_scratch();
        (self.elements, values, scratch)
    }

    /// All facts about the step at once.
    #[doc(hidden)]
    pub fn info(&self) -> StepInfo {
        self.info
    }

    /// Moves up to `count` elements from all over the step to its front, and returns them.
    /// The choice is pseudo-random, and the same on every run.
    pub fn sample(&mut self, count: usize) -> &mut [T] {
        Rng::draw_sample(self.elements, count)
    }

    /// The most buckets that a classifier may have in this step, at least 4. With more, the
    /// elements are sorted with [`Strategy::is_less`] instead.
    pub fn max_buckets(&self) -> usize {
        self.info.max_buckets
    }

    /// The latest [`BucketState::SharedPrefix`] above this step, or 0.
    pub fn prefix(&self) -> usize {
        self.info.prefix
    }

    /// The number of threads that will partition. They wait while the strategy runs.
    pub fn threads(&self) -> usize {
        self.info.threads
    }

    /// How many bytes one thread can work on without leaving its cache.
    pub fn cache_bytes(&self) -> usize {
        self.info.cache_bytes
    }

    /// Ends the step by saying that the elements are now sorted.
    pub fn mark_sorted(self) {
        self.engine.mark_sorted();
    }

    /// Ends the step by partitioning with `classifier`. `state` is asked about each bucket.
    pub fn partition<C>(self, classifier: &C, state: impl Fn(usize) -> BucketState)
    where
        C: Classifier<T> + Sync,
    {
        self.take_splitters(0).1.partition(classifier, |_| 0, state);
    }

    /// Sets the first `count` elements aside for a classifier to borrow, which needs no `Clone`.
    ///
    /// # Panics
    /// If there are fewer elements.
    pub fn take_splitters(self, count: usize) -> (&'a [T], Rest<'a, T>) {
        let (splitters, elements) = self.elements.split_at_mut(count);
        (splitters, Rest { elements, engine: self.engine, splitters: count })
    }
}

impl<'a, T> Step<'a, Local<T>> {
    #[doc(hidden)]
    pub fn into_inner(self) -> Step<'a, T> {
        // SAFETY: the wrapper is transparent. That the elements stay on this thread was promised
        // when they were wrapped.
        let elements = unsafe { &mut *(self.elements as *mut [Local<T>] as *mut [T]) };
        Step { elements, engine: self.engine, info: self.info }
    }
}

/// A [`Step`] whose splitters have been set aside.
pub struct Rest<'a, T> {
    elements: &'a mut [T],
    engine: &'a mut dyn Engine,
    splitters: usize,
}

impl<T> Rest<'_, T> {
    /// Ends the step like [`Step::partition`]. The splitters are not classified, so that none is
    /// compared with itself: splitter `i` goes to bucket `splitter_bucket(i)`.
    pub fn partition<C: Classifier<T> + Sync>(
        self,
        classifier: &C,
        splitter_bucket: impl Fn(usize) -> usize,
        state: impl Fn(usize) -> BucketState,
    ) {
        // SAFETY: `Step::new` saw that the elements are `Send`, or they are `Local`.
        let input = unsafe { Input::new_unchecked(self.elements, classifier) };
        let splitters = Splitters { len: self.splitters, bucket_of: &splitter_bucket };
        self.engine.partition(input, splitters, &state);
    }
}

impl<T> fmt::Debug for Step<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("len", &self.elements.len()).finish_non_exhaustive()
    }
}

impl<T> fmt::Debug for Rest<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rest").field("len", &self.elements.len()).finish_non_exhaustive()
    }
}

/// How the offer to order some elements in a faster way ended.
#[must_use]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    /// They are in the order that was asked for.
    Done,
    /// The way does not suit them, or lacks memory. They are all still there, in some order.
    Declined,
}
