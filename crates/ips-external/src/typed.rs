//! The sorter of typed elements.

use crate::collect::Collector;
use crate::items::{Items, bytes_of};
use crate::merge::Pieces;
use crate::order::Order;
use crate::settings::Settings;
use crate::{Encode, Error};
use std::collections::VecDeque;
use std::iter::FusedIterator;
use std::sync::Arc;
use std::{fmt, mem};

/// Takes elements, and gives them back in order. A [`Builder`](crate::Builder) makes it.
///
/// A panic in your key, comparator or [`Encode`] reaches the thread that uses the sorter.
pub struct Sorter<T>(Collector<Items<T>>);

impl<T: Encode + Send + 'static> Sorter<T> {
    pub(crate) fn new(order: impl Order<T> + 'static, settings: Settings) -> Self {
        Self(Collector::new(Items::new(Arc::new(order)), settings))
    }

    /// Adds an element.
    ///
    /// # Errors
    /// If it is larger than the budget, or an earlier batch could not be written.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), Error> {
        let bytes = bytes_of(&item);
        self.0.batch_for(bytes, |batch| batch.reserve(1)).map(|batch| batch.push(item, bytes))
    }

    /// Ends the input, and starts the output.
    ///
    /// # Errors
    /// If the runs could not be written or read.
    pub fn finish(self) -> Result<Sorted<T>, Error> {
        let mut pieces = self.0.finish()?;
        Ok(Sorted { ready: mem::take(&mut pieces.batch.items).into(), pieces })
    }
}

/// The elements in order. It ends after the last one, or after the first error.
pub struct Sorted<T> {
    /// What is left of the current piece, in that piece's memory.
    ready: VecDeque<T>,
    pieces: Pieces<Items<T>>,
}

impl<T: Encode + Send + 'static> Sorted<T> {
    #[cold]
    fn refill(&mut self) -> Option<Result<(), Error>> {
        self.pieces.batch.items = mem::take(&mut self.ready).into();
        let result = self.pieces.advance()?;
        self.ready = mem::take(&mut self.pieces.batch.items).into();
        Some(result)
    }
}

impl<T: Encode + Send + 'static> Iterator for Sorted<T> {
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(item) = self.ready.pop_front() {
                return Some(Ok(item));
            }
            if let Err(error) = self.refill()? {
                return Some(Err(error));
            }
        }
    }
}

impl<T: Encode + Send + 'static> FusedIterator for Sorted<T> {}

impl<T> fmt::Debug for Sorter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sorter").finish_non_exhaustive()
    }
}

impl<T> fmt::Debug for Sorted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sorted").finish_non_exhaustive()
    }
}
