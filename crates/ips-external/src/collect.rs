//! The first half of a sort: elements are collected in batches, which are sorted and written as runs.

use crate::batch::{Batch, Sorts};
use crate::budget::BATCHES;
use crate::builder::Settings;
use crate::error::{Error, Result};
use crate::merge::Pieces;
use crate::pipeline::Pipeline;
use crate::progress::Stage;
use crate::run::{Run, RunFile};
use std::mem;

pub struct Collector<B> {
    pub batch: B,
    /// The memory that `batch` may take. It is `None` before the first element, and after a failure.
    room: Option<usize>,
    state: State<B>,
    settings: Settings,
}

enum State<B> {
    /// The first batch has the whole budget, so that input which fits never touches the disk.
    InMemory,
    OnDisk(Spill<B>),
    Failed(Error),
}

/// Sorts and writes full batches while the next one is filled.
struct Spill<B> {
    pipeline: Pipeline<B, (B, Run)>,
    under_way: usize,
    runs: Vec<Run>,
    collected: u64,
}

impl<B: Batch> Spill<B> {
    fn start(settings: &Settings) -> Result<Self> {
        let (budget, duplicates) = (settings.budget, settings.duplicates);
        let (file, mut sorts) = (RunFile::create(&settings.folder)?, Sorts::new(budget.threads));
        let sort = move |mut batch: B| {
            batch.sort(&mut sorts, duplicates);
            Ok(batch)
        };
        let write = move |mut batch: B| {
            let mut run = Run::start(&file)?;
            run.append(&batch, budget.block_bytes())?;
            batch.clear();
            Ok((batch, run))
        };
        let pipeline = Pipeline::start(sort, write)?;
        Ok(Self { pipeline, under_way: 0, runs: Vec::new(), collected: 0 })
    }

    fn send(&mut self, batch: &mut B, settings: &mut Settings) -> Result<()> {
        self.collected += batch.len() as u64;
        self.under_way += 1;
        self.pipeline.send(mem::replace(batch, batch.with_room(0)?));
        settings.reporter.report(Stage::Collecting, self.collected, self.collected);
        Ok(())
    }

    fn receive(&mut self) -> Result<B> {
        let (batch, run) = self.pipeline.receive()?;
        self.under_way -= 1;
        self.runs.push(run);
        Ok(batch)
    }
}

impl<B: Batch> Collector<B> {
    pub fn new(batch: B, settings: Settings) -> Self {
        Self { batch, room: None, state: State::InMemory, settings }
    }

    /// The batch that takes an element of `bytes`.
    #[inline]
    pub fn batch_for(&mut self, bytes: usize) -> Result<&mut B> {
        if self.room.is_none_or(|room| self.batch.bytes() + bytes > room) {
            self.make_room(bytes)?;
        }
        Ok(&mut self.batch)
    }

    #[cold]
    fn make_room(&mut self, bytes: usize) -> Result<()> {
        let budget = self.settings.budget.bytes;
        if bytes > budget {
            return Err(Error::TooLarge { bytes, budget });
        }
        // A panic below leaves the sorter in this state.
        self.room = None;
        let state = mem::replace(&mut self.state, State::Failed(Error::Panicked));
        self.state = self.next_batch(state).map_err(|error| self.fail(error))?;
        Ok(())
    }

    /// Ends the sort, because elements are lost.
    #[cold]
    pub fn fail(&mut self, error: Error) -> Error {
        (self.room, self.state) = (None, State::Failed(error.clone()));
        error
    }

    fn next_batch(&mut self, state: State<B>) -> Result<State<B>> {
        let budget = self.settings.budget;
        let mut spill = match state {
            State::Failed(error) => return Err(error),
            State::InMemory if self.batch.len() == 0 => {
                self.batch = self.batch.with_room(budget.bytes)?;
                self.room = Some(budget.bytes);
                return Ok(state);
            }
            State::InMemory => Spill::start(&self.settings)?,
            State::OnDisk(spill) => spill,
        };
        if self.batch.len() > 0 {
            spill.send(&mut self.batch, &mut self.settings)?;
        }
        if spill.runs.is_empty() {
            // The large first batch makes way for the smaller ones.
            spill.receive()?;
        }
        self.batch = match spill.under_way {
            BATCHES => spill.receive()?,
            _ => self.batch.with_room(budget.batch_bytes())?,
        };
        self.room = Some(budget.batch_bytes());
        Ok(State::OnDisk(spill))
    }

    pub fn finish(self) -> Result<Pieces<B>> {
        let Self { mut batch, state, mut settings, .. } = self;
        match state {
            State::Failed(error) => Err(error),
            State::InMemory => Ok(Pieces::in_memory(batch, settings)),
            State::OnDisk(mut spill) => {
                spill.send(&mut batch, &mut settings)?;
                let mut batches =
                    (0..spill.under_way).map(|_| spill.receive()).collect::<Result<Vec<_>>>()?;
                while batches.len() < BATCHES {
                    batches.push(batch.with_room(settings.budget.batch_bytes())?);
                }
                drop(spill.pipeline);
                Pieces::merged(spill.runs, batches, settings)
            }
        }
    }
}
