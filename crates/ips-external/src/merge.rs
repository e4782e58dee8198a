//! The second half of a sort: runs are merged into a sequence of sorted *pieces*.
//!
//! No heap compares element by element. Blocks are read in the order in which a merge would need them,
//! until they fill a piece, and the piece is sorted on all cores. Its elements are final up to the
//! *bound*, which no unread element is less than. The rest, at most one block of short elements per
//! run, is carried over into the next piece.

mod reader;

use crate::batch::Batch;
use crate::budget::{BATCHES, MergeBudget};
use crate::error::Result;
use crate::pipeline::Pipeline;
use crate::progress::Stage;
use crate::run::{Run, RunFile};
use crate::settings::Settings;
use reader::{Piece, Reader};
use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

/// One merge of some runs. It takes used batches, and gives them back as the next pieces.
struct Merge<B> {
    pipeline: Pipeline<B, Piece<B>>,
    total: u64,
    done: u64,
}

impl<B: Batch> Merge<B> {
    fn start(runs: Vec<Run>, like: &B, settings: &Settings) -> Self {
        let Settings { budget, duplicates, direction, .. } = *settings;
        let total = runs.iter().map(|run| run.len).sum();
        let carry_bytes = carry_bytes(&runs);
        let longest = runs.iter().map(|run| run.longest).max().unwrap_or(0);
        let shares @ MergeBudget { piece_bytes: room, .. } = budget.for_merge(carry_bytes, longest);
        let mut carry = like.with_room(carry_bytes);
        let piece_bytes = room.saturating_sub(carry_bytes);
        let mut reader = Reader::new(runs, like, direction, MergeBudget { piece_bytes, ..shares });
        let mut sorts = settings.sorts();
        let sort = move |mut piece: Piece<B>| {
            carry.move_tail(0, &mut piece.batch)?;
            carry.clear();
            piece.batch.sort(&mut sorts, duplicates);
            piece.batch.move_tail(piece.final_len(duplicates, direction), &mut carry)?;
            Ok(piece)
        };
        let pipeline = Pipeline::start(move |batch| reader.fill(batch), sort);
        (0..BATCHES).for_each(|_| pipeline.send(like.with_room(room)));
        Self { pipeline, total, done: 0 }
    }

    fn receive(&mut self, stage: Stage, settings: &mut Settings) -> Result<Piece<B>> {
        let piece = self.pipeline.receive()?;
        self.done += piece.read as u64;
        settings.reporter.report(stage, self.done, self.total);
        Ok(piece)
    }
}

fn carry_bytes<'a>(runs: impl IntoIterator<Item = &'a Run>) -> usize {
    runs.into_iter().map(|run| run.block_bytes).sum()
}

/// Merges `runs` into one at the end of `file`.
fn combine<B: Batch>(
    runs: Vec<Run>,
    file: &Arc<RunFile>,
    like: &B,
    settings: &mut Settings,
) -> Result<Run> {
    let mut run = Run::start(file)?;
    let mut merge = Merge::start(runs, like, settings);
    loop {
        let piece = merge.receive(Stage::Combining, settings)?;
        run.append(&piece.batch, settings.budget.block_bytes(0), &settings.config())?;
        if piece.is_last() {
            return Ok(run);
        }
        merge.pipeline.send(piece.batch);
    }
}

/// The sorted output, one batch at a time.
pub struct Pieces<B> {
    pub batch: B,
    /// It is `None` when `batch` is the last.
    merge: Option<Merge<B>>,
    settings: Settings,
}

impl<B: Batch> Pieces<B> {
    pub fn in_memory(mut batch: B, mut settings: Settings) -> Self {
        let total = batch.len() as u64;
        batch.sort(&mut settings.sorts(), settings.duplicates);
        settings.reporter.report(Stage::Emitting, total, total);
        Self { batch, merge: None, settings }.within_limit()
    }

    fn within_limit(mut self) -> Self {
        self.apply_limit();
        self
    }

    /// Counts the batch against the limit, and ends the output there.
    fn apply_limit(&mut self) {
        self.batch.truncate(self.settings.kept_len());
        self.settings.limit -= self.batch.len() as u64;
        self.merge.take_if(|_| self.settings.limit == 0);
    }

    /// Combines the oldest runs until the rest can be merged at once, and starts that merge.
    pub fn merged(runs: Vec<Run>, like: &B, mut settings: Settings) -> Result<Self> {
        let mut runs: VecDeque<_> = runs.into_iter().filter(|run| !run.is_empty()).collect();
        let room = settings.budget.carry_bytes();
        let mut needed = carry_bytes(&runs);
        let mut output: Option<Arc<RunFile>> = None;
        while needed > room && runs.len() > 2 {
            // A group is as large as fits, but no larger than it takes to make the rest fit.
            let mut count = 2;
            let mut taken = carry_bytes(runs.range(..2));
            while let Some(next) = runs.get(count)
                && taken + next.block_bytes <= room
                && needed - taken + next.block_bytes > room
            {
                count += 1;
                taken += next.block_bytes;
            }
            let group: Vec<_> = runs.drain(..count).collect();
            // No file is read while it is written. A file goes away with its last run.
            let file = match output.take() {
                Some(file) if !group.iter().any(|run| Arc::ptr_eq(&run.file, &file)) => file,
                _ => RunFile::create(&settings.folder, settings.compression)?,
            };
            let run = combine(group, output.insert(file), like, &mut settings)?;
            needed = needed - taken + run.block_bytes;
            runs.push_back(run);
        }
        let mut merge = Merge::start(runs.into(), like, &settings);
        let piece = merge.receive(Stage::Emitting, &mut settings)?;
        Ok(Self { merge: (!piece.is_last()).then_some(merge), batch: piece.batch, settings }
            .within_limit())
    }

    /// Replaces the batch by the next. It returns `None` after the last one, and after an error.
    pub fn advance(&mut self) -> Option<Result<()>> {
        let mut merge = self.merge.take()?;
        self.batch.clear();
        let empty = self.batch.with_room(0);
        merge.pipeline.send(mem::replace(&mut self.batch, empty));
        let next = merge.receive(Stage::Emitting, &mut self.settings);
        Some(next.map(|piece| {
            self.merge = (!piece.is_last()).then_some(merge);
            self.batch = piece.batch;
            self.apply_limit();
        }))
    }
}
