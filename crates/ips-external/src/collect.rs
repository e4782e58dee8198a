//! The first half of a sort: elements are collected in batches, which are sorted and written as runs.

use crate::batch::Batch;
use crate::budget::BATCHES;
use crate::error::{Error, Result};
use crate::merge::Pieces;
use crate::pipeline::Pipeline;
use crate::progress::Stage;
use crate::run::{Run, RunFile};
use crate::settings::Settings;
use ips2ra::Config;
use std::mem;

pub struct Collector<B> {
    pub batch: B,
    /// The memory that `batch` may take. It is `None` before the first element, and after a failure.
    room: Option<usize>,
    /// The most memory that one element has taken.
    longest: usize,
    /// The most that one may take.
    limit: usize,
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
        let Settings { budget, duplicates, .. } = *settings;
        let kept_len = settings.kept_len();
        let config = settings.config();
        let file = RunFile::create(&settings.folder, settings.compression)?;
        let mut sorts = settings.sorts();
        let sort = move |mut batch: B| {
            batch.sort(&mut sorts, duplicates);
            batch.truncate(kept_len);
            Ok(batch)
        };
        let mut earlier_runs = 0;
        let write = move |mut batch: B| {
            let mut run = Run::start(&file)?;
            run.append(&batch, budget.block_bytes(earlier_runs), &config)?;
            earlier_runs += 1;
            batch.clear();
            Ok((batch, run))
        };
        let pipeline = Pipeline::start(sort, write);
        Ok(Self { pipeline, under_way: 0, runs: Vec::new(), collected: 0 })
    }

    fn send(&mut self, batch: &mut B, settings: &mut Settings) {
        self.collected += batch.len() as u64;
        self.under_way += 1;
        self.pipeline.send(mem::replace(batch, batch.with_room(0)));
        settings.reporter.report(Stage::Collecting, self.collected, self.collected);
    }

    fn receive(&mut self) -> Result<B> {
        let (batch, run) = self.pipeline.receive()?;
        self.under_way -= 1;
        self.runs.push(run);
        Ok(batch)
    }

    /// Waits until all batches are written, and frees them.
    fn drain(&mut self) -> Result<()> {
        (0..self.under_way).try_for_each(|_| self.receive().map(drop))
    }
}

impl<B: Batch> Collector<B> {
    pub fn new(batch: B, settings: Settings) -> Self {
        let limit = settings.budget.bytes;
        let batch = batch.with_room(limit);
        Self { batch, room: None, longest: 0, limit, state: State::InMemory, settings }
    }

    /// The batch that takes an element of `bytes`, for which `reserve` has allocated.
    #[inline]
    pub fn batch_for(
        &mut self,
        bytes: usize,
        reserve: impl Fn(&mut B) -> Result<()>,
    ) -> Result<&mut B> {
        let fits = self.room.is_some_and(|room| self.batch.bytes() + bytes <= room);
        if !fits || bytes > self.longest || reserve(&mut self.batch).is_err() {
            self.make_room(bytes, &reserve)?;
        }
        Ok(&mut self.batch)
    }

    #[cold]
    fn make_room(&mut self, bytes: usize, reserve: &dyn Fn(&mut B) -> Result<()>) -> Result<()> {
        if bytes > self.limit {
            return Err(Error::TooLarge { bytes, budget: self.limit });
        }
        self.longest = self.longest.max(bytes);
        self.change_state(|this, state| this.state_with_room(state, bytes, reserve))
    }

    fn change_state(
        &mut self,
        change: impl FnOnce(&mut Self, State<B>) -> Result<State<B>>,
    ) -> Result<()> {
        // A panic below leaves the sorter in this state.
        self.room = None;
        let state = mem::replace(&mut self.state, State::Failed(Error::Panicked));
        let state = change(self, state);
        self.state = state.inspect_err(|error| self.state = State::Failed(error.clone()))?;
        self.room = Some(self.room_in(&self.state));
        Ok(())
    }

    /// How much more the batch takes without any further step.
    pub fn free_bytes(&self) -> usize {
        self.room.map_or(0, |room| room.saturating_sub(self.batch.bytes()))
    }

    /// The threads of the sort.
    pub fn config(&self) -> Config {
        self.settings.config()
    }

    /// Sends all elements to the disk and frees their memory, unless `bytes` of the budget are unused.
    pub fn release(&mut self, bytes: usize) -> Result<()> {
        let held = match &self.state {
            State::OnDisk(spill) if spill.under_way > 0 => self.settings.budget.bytes,
            _ => self.batch.bytes(),
        };
        if held == 0 || held.saturating_add(bytes) <= self.settings.budget.bytes {
            return Ok(());
        }
        self.change_state(|this, state| this.spill_all(state).map(State::OnDisk))
    }

    /// Sends the batch to the disk, waits for all others, and frees them.
    fn spill_all(&mut self, state: State<B>) -> Result<Spill<B>> {
        let mut spill = self.spill(state)?;
        spill.drain()?;
        self.batch = self.batch.with_room(self.settings.budget.batch_bytes());
        Ok(spill)
    }

    fn room_in(&self, state: &State<B>) -> usize {
        match state {
            // The elements within a limit need room for their copy.
            State::InMemory if self.settings.limit < u64::MAX => {
                2 * self.settings.budget.batch_bytes()
            }
            State::InMemory => self.settings.budget.first_batch_bytes(self.longest),
            _ => self.settings.budget.batch_bytes(),
        }
    }

    fn state_with_room(
        &mut self,
        mut state: State<B>,
        bytes: usize,
        reserve: &dyn Fn(&mut B) -> Result<()>,
    ) -> Result<State<B>> {
        if let State::Failed(error) = state {
            return Err(error);
        }
        let is_full =
            |this: &Self| this.batch.len() > 0 && this.batch.bytes() + bytes > this.room_in(&state);
        if is_full(self)
            && matches!(state, State::InMemory)
            && self.batch.len() > self.settings.kept_len()
        {
            self.keep_front()?;
        }
        if is_full(self) {
            state = State::OnDisk(self.spill(state)?);
        }
        self.batch.narrow(self.room_in(&state));
        if reserve(&mut self.batch).is_ok() {
            return Ok(state);
        }
        // The system has less memory than the budget. All batches go to the disk, and smaller ones follow.
        let budget = self.settings.budget;
        let held = if let State::InMemory = state { self.batch.bytes() } else { budget.bytes };
        self.settings.budget = budget.after_refusal(held);
        let spill = self.spill_all(state)?;
        reserve(&mut self.batch).map(|()| State::OnDisk(spill))
    }

    /// Frees all but the elements within the limit, if those take little memory.
    fn keep_front(&mut self) -> Result<()> {
        let room = self.settings.budget.batch_bytes();
        self.batch.sort(&mut self.settings.sorts(), self.settings.duplicates);
        self.batch.truncate(self.settings.kept_len());
        if self.batch.len() == 0 || self.batch.fitting(0, room).0 == self.batch.len() {
            let mut front = self.batch.with_room(2 * room);
            self.batch.move_tail(0, &mut front)?;
            self.batch = front;
        }
        Ok(())
    }

    /// Sends the batch to the disk, and takes an empty one.
    fn spill(&mut self, state: State<B>) -> Result<Spill<B>> {
        let mut spill = match state {
            State::Failed(error) => return Err(error),
            State::InMemory => Spill::start(&self.settings)?,
            State::OnDisk(spill) => spill,
        };
        spill.send(&mut self.batch, &mut self.settings);
        if spill.runs.is_empty() {
            // The large first batch makes way for the smaller ones.
            spill.drain()?;
        }
        self.batch = match spill.under_way {
            BATCHES => spill.receive()?,
            _ => self.batch.with_room(self.settings.budget.batch_bytes()),
        };
        Ok(spill)
    }

    pub fn finish(self) -> Result<Pieces<B>> {
        let Self { mut batch, state, mut settings, .. } = self;
        match state {
            State::Failed(error) => Err(error),
            State::InMemory => Ok(Pieces::in_memory(batch, settings)),
            State::OnDisk(mut spill) => {
                spill.send(&mut batch, &mut settings);
                spill.drain()?;
                drop(spill.pipeline);
                Pieces::merged(spill.runs, &batch, settings)
            }
        }
    }
}
