//! The sorter of typed elements.

use crate::batch::{Direction, Duplicates};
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

/// An element of a stable sort, with the tag that orders it among its equals.
pub(crate) type Tagged<T> = (T, u64);

/// Says whether two elements are equal in the order.
pub(crate) type AreEqual<T> = Box<dyn Fn(&T, &T) -> bool + Send + Sync>;

/// Takes elements, and gives them back in order. A [`Builder`](crate::Builder) makes it.
///
/// A panic in your key, comparator or [`Encode`] reaches the thread that uses the sorter.
pub struct Sorter<T>(Input<T>);

enum Input<T> {
    Plain(Collector<Items<T>>),
    Stable {
        collector: Collector<Items<Tagged<T>>>,
        pushed: u64,
        direction: Direction,
        filter: Filter<T>,
    },
}

/// What the output of a stable sort leaves out.
struct Filter<T> {
    /// It is there if duplicates are dropped.
    are_equal: Option<AreEqual<T>>,
    /// How many more elements are wanted.
    limit: u64,
}

#[inline]
fn push<T: Encode + Send + 'static>(
    collector: &mut Collector<Items<T>>,
    item: T,
) -> Result<(), Error> {
    let bytes = bytes_of(&item);
    collector.batch_for(bytes, |batch| batch.reserve(1)).map(|batch| batch.push(item, bytes))
}

impl<T: Encode + Send + 'static> Sorter<T> {
    pub(crate) fn new(order: impl Order<T> + 'static, settings: Settings) -> Self {
        Self(Input::Plain(Collector::new(Items::new(Arc::new(order)), settings)))
    }

    pub(crate) fn stable(
        order: impl Order<Tagged<T>> + 'static,
        are_equal: AreEqual<T>,
        mut settings: Settings,
    ) -> Self {
        let (duplicates, limit) = settings.for_tags();
        let direction = settings.direction;
        let filter =
            Filter { are_equal: (duplicates == Duplicates::Drop).then_some(are_equal), limit };
        Self(Input::Stable {
            collector: Collector::new(Items::new(Arc::new(order)), settings),
            pushed: 0,
            direction,
            filter,
        })
    }

    /// Adds an element.
    ///
    /// # Errors
    /// If it is larger than the budget, or an earlier batch could not be written.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), Error> {
        match &mut self.0 {
            Input::Plain(collector) => push(collector, item),
            Input::Stable { collector, pushed, direction, .. } => {
                *pushed += 1;
                push(collector, (item, direction.tag(*pushed)))
            }
        }
    }

    /// Ends the input, and starts the output.
    ///
    /// # Errors
    /// If the runs could not be written or read.
    pub fn finish(self) -> Result<Sorted<T>, Error> {
        Ok(Sorted(match self.0 {
            Input::Plain(collector) => Output::Plain(Stream::new(collector)?),
            Input::Stable { collector, filter, .. } => {
                Output::Stable { stream: Stream::new(collector)?, ahead: None, filter }
            }
        }))
    }
}

/// The elements in order. It ends after the last one, or after the first error.
pub struct Sorted<T>(Output<T>);

enum Output<T> {
    Plain(Stream<T>),
    Stable { stream: Stream<Tagged<T>>, ahead: Option<Result<Tagged<T>, Error>>, filter: Filter<T> },
}

struct Stream<T> {
    /// What is left of the current piece, in that piece's memory.
    ready: VecDeque<T>,
    pieces: Pieces<Items<T>>,
}

impl<T: Encode + Send + 'static> Stream<T> {
    fn new(collector: Collector<Items<T>>) -> Result<Self, Error> {
        let mut pieces = collector.finish()?;
        Ok(Self { ready: mem::take(&mut pieces.batch.items).into(), pieces })
    }

    #[cold]
    fn refill(&mut self) -> Option<Result<(), Error>> {
        self.pieces.batch.items = mem::take(&mut self.ready).into();
        let result = self.pieces.advance()?;
        self.ready = mem::take(&mut self.pieces.batch.items).into();
        Some(result)
    }
}

impl<T: Encode + Send + 'static> Iterator for Stream<T> {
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

impl<T: Encode + Send + 'static> Iterator for Sorted<T> {
    type Item = Result<T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Output::Plain(stream) => stream.next(),
            Output::Stable { stream, ahead, filter } => {
                filter.limit = filter.limit.checked_sub(1)?;
                let item = ahead.take().or_else(|| stream.next())?.map(|tagged| tagged.0);
                if let (Ok(item), Some(are_equal)) = (&item, &filter.are_equal) {
                    *ahead = stream
                        .find(|next| !next.as_ref().is_ok_and(|next| are_equal(item, &next.0)));
                }
                Some(item)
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
