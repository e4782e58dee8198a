//! What the callback is told.

/// What a sort is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// It takes elements, and writes them as sorted runs. The total is not known yet.
    Collecting,
    /// It merges some runs into a longer one, because they are too many to merge at once.
    Combining,
    /// It hands out the sorted elements.
    Emitting,
}

/// How far a sort has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// How many elements this stage has dealt with. Each combined run starts from 0.
    pub done: u64,
    /// How many elements this stage has in all, as far as is known.
    pub total: u64,
}

pub struct Reporter(pub Option<Box<dyn FnMut(Progress) + Send>>);

impl Reporter {
    pub fn report(&mut self, stage: Stage, done: u64, total: u64) {
        if let Some(callback) = &mut self.0 {
            callback(Progress { stage, done, total });
        }
    }
}
