//! Spreading work over the threads of a call.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

/// How many threads may do some work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Threads(pub(crate) NonZeroUsize);

/// So many rows repay starting a thread. The tests reach the parallel code with fewer.
const ROWS_PER_THREAD: usize = if cfg!(test) { 16 } else { 1 << 16 };

impl Threads {
    pub(crate) const ONE: Self = Self(NonZeroUsize::MIN);
    pub(crate) const ALL: Self = Self(NonZeroUsize::MAX);

    pub(crate) fn count(self) -> usize {
        self.0.get()
    }

    /// As many of them as `rows` are worth.
    pub(crate) fn for_rows(self, rows: usize) -> Self {
        match NonZeroUsize::new(rows / ROWS_PER_THREAD) {
            None => Self::ONE,
            Some(worth) if self == Self::ALL => {
                Self(thread::available_parallelism().unwrap_or(NonZeroUsize::MIN).min(worth))
            }
            Some(worth) => Self(self.0.min(worth)),
        }
    }

    /// The length of a stripe of `len` rows.
    pub(crate) fn stripe_len(self, len: usize) -> usize {
        len.div_ceil(self.count()).max(1)
    }

    /// A sorter that runs on as many.
    pub(crate) fn sorter(self) -> ips2ra::Sorter {
        ips2ra::Config::new()
            .threads(self.count())
            .map_or_else(|_| ips2ra::Sorter::new(), ips2ra::Sorter::with_config)
    }

    /// The results of `work` on all `items`, in their order. Each thread has a state of its own.
    pub(crate) fn map<X, State: Default, R: Send>(
        self,
        items: impl Iterator<Item = X> + Send,
        work: impl Fn(&mut State, X) -> R + Sync,
    ) -> Vec<R> {
        if self == Self::ONE {
            let mut state = State::default();
            return items.map(|item| work(&mut state, item)).collect();
        }
        let items = Mutex::new(items.enumerate());
        let take_items = || {
            let (mut state, next) = (State::default(), || items.lock().ok()?.next());
            std::iter::from_fn(next)
                .map(|(number, item)| (number, work(&mut state, item)))
                .collect::<Vec<_>>()
        };
        let mut results = thread::scope(|scope| {
            // If a thread cannot be started, the others do its share.
            let helpers: Vec<_> = (1..self.count())
                .map_while(|_| thread::Builder::new().spawn_scoped(scope, take_items).ok())
                .collect();
            let mut results = take_items();
            for helper in helpers {
                results.extend(helper.join().unwrap_or_else(|payload| resume_unwind(payload)));
            }
            results
        });
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }
}
