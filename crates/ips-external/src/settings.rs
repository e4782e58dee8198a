//! What a sorter is told by its builder.

use crate::batch::{Direction, Duplicates, Sorts};
use crate::budget::Budget;
use crate::progress::Reporter;
use crate::run::Compression;
use ips2ra::Config;
use std::num::NonZeroUsize;
use std::path::PathBuf;

pub struct Settings {
    pub budget: Budget,
    pub folder: PathBuf,
    pub duplicates: Duplicates,
    pub direction: Direction,
    /// How many leading elements are wanted.
    pub limit: u64,
    pub compression: Compression,
    pub reporter: Reporter,
}

impl Settings {
    /// The threads of the sort.
    pub fn config(&self) -> Config {
        let threads = NonZeroUsize::new(self.budget.threads).unwrap_or(NonZeroUsize::MIN);
        Config::new().max_threads(threads)
    }

    pub fn sorts(&self) -> Sorts {
        Sorts::new(self.config(), self.direction)
    }

    /// The most elements of a batch that can be wanted.
    pub fn kept_len(&self) -> usize {
        self.limit.try_into().unwrap_or(usize::MAX)
    }

    /// A stable sort tags each element with its number, so none are equal any more. Its output must then drop the
    /// duplicates and count what is left. This takes those two duties out of the settings.
    pub fn for_tags(&mut self) -> (Duplicates, u64) {
        let duties = (self.duplicates, self.limit);
        if self.duplicates == Duplicates::Drop {
            self.duplicates = Duplicates::Keep;
            self.limit = u64::MAX;
        }
        duties
    }
}
