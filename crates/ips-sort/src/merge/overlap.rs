//! Writing the output of one stretch of a merge while the next is merged.

use super::stretch::Stretch;
use crate::files::Output;
use ips4o::Config;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

/// The output, and the records of the last stretch, which are yet to be written to it.
struct Behind<'a, 'o> {
    output: &'a mut Output<'o>,
    waiting: Vec<u8>,
}

impl Behind<'_, '_> {
    fn catch_up(&mut self) -> io::Result<()> {
        let written = self.output.write_all(&self.waiting);
        self.waiting.clear();
        written
    }
}

enum Task<'a> {
    Write,
    Merge(Stretch<'a>, &'a mut Vec<u8>),
}

pub struct Overlap<'a, 'o> {
    behind: Behind<'a, 'o>,
    merged: Vec<u8>,
}

impl<'a, 'o> Overlap<'a, 'o> {
    pub fn new(output: &'a mut Output<'o>) -> Self {
        Self { behind: Behind { output, waiting: Vec::new() }, merged: Vec::new() }
    }

    /// Merges `stretch` on one thread of `config`, while another writes the one before.
    pub fn merge(&mut self, stretch: Stretch<'_>, config: &Config) -> io::Result<()> {
        let shelf = stretch.shelf;
        let behind = Mutex::new(&mut self.behind);
        let lock = || behind.lock().unwrap_or_else(PoisonError::into_inner);
        let tasks = [Task::Merge(stretch, &mut self.merged), Task::Write];
        let results = config.map(tasks, |task| match task {
            Task::Write => lock().catch_up(),
            Task::Merge(stretch, merged) => stretch.merge(|entry| {
                if !shelf.is_stub(entry) {
                    return shelf.write_record(entry, merged);
                }
                // A long record goes from the shelf straight to the output, behind all that came before it.
                let mut behind = lock();
                behind.catch_up()?;
                std::mem::swap(&mut behind.waiting, merged);
                behind.catch_up()?;
                shelf.write_record(entry, behind.output)
            }),
        });
        std::mem::swap(&mut self.behind.waiting, &mut self.merged);
        results.into_iter().collect()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.behind.catch_up()
    }
}
