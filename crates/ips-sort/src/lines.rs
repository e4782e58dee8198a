//! Sorting, merging and checking lines.

use crate::flags::{Check, Flags};
use crate::job::{Job, Verdict, single};
use crate::order::Order;
use ips_external::SortedBytes;
use ips_sort::output::{Output, deliver};
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::Path;

/// The buffers of this many inputs fit beside any budget.
const MAX_MERGED: usize = 256;
const MERGE_BUFFER_BYTES: usize = 16 << 10;

struct Lines<'a> {
    job: &'a Job,
    order: Order,
    is_unique: bool,
}

pub fn run(flags: &Flags, job: &Job) -> io::Result<Verdict> {
    let lines = Lines {
        job,
        order: Order::new(&flags.lines, job.separator)?,
        is_unique: flags.lines.unique,
    };
    let short = [
        flags.lines.check_aloud.then_some(Check::DiagnoseFirst),
        flags.lines.check_quietly.then_some(Check::Quiet),
    ];
    match single(short.iter().flatten().chain(&flags.lines.check), "-c and -C")? {
        Some(&check) if job.inputs.len() == 1 && flags.output.is_empty() => {
            return lines.check(&job.inputs[0], check);
        }
        Some(_) => return Err(io::Error::other("a check takes one input, and no -o")),
        None if flags.lines.merge => deliver(
            &job.target,
            &job.meter,
            || lines.open_few(),
            |inputs, output| lines.merge(inputs, output),
        )?,
        None => deliver(
            &job.target,
            &job.meter,
            || lines.sort(),
            |sorted, output| lines.write(sorted, output),
        )?,
    }
    Ok(Verdict::Sorted)
}

/// How many inputs are merged at once. As many may be open on each level of temporary files.
fn merged_at_once() -> usize {
    #[cfg(unix)]
    if let Ok((limit, _)) =
        nix::sys::resource::getrlimit(nix::sys::resource::Resource::RLIMIT_NOFILE)
    {
        return (limit / 8).clamp(2, MAX_MERGED as _) as usize;
    }
    MAX_MERGED
}

type Input = Box<dyn Read + Send>;

impl Lines<'_> {
    fn sort(&self) -> io::Result<SortedBytes> {
        let (Self { job, order, .. }, mut builder) = (self, self.job.builder());
        if order.descends {
            builder = builder.descending();
        }
        if self.is_unique && !order.has_keys() {
            builder = builder.unique();
        }
        let (mut sorter, mut number, mut spare, mut record) =
            (builder.byte_strings(), 0, Vec::new(), Vec::new());
        for path in &job.inputs {
            job.budget.for_each_line(job.open(path)?, order.end, |line| {
                if !order.has_keys() {
                    return Ok(sorter.push(line)?);
                }
                number += 1;
                order.encode(line, number, &mut spare, &mut record);
                Ok(sorter.push(&record)?)
            })?;
        }
        Ok(sorter.finish()?)
    }

    /// Writes the line of `record`, unless it is a duplicate of the `last` one.
    #[inline]
    fn emit(
        &self,
        record: &[u8],
        last: &mut Option<Vec<u8>>,
        output: &mut Output<'_>,
    ) -> io::Result<()> {
        if self.is_unique {
            let identity = self.order.identity(record);
            if last.as_deref() == Some(identity) {
                return Ok(());
            }
            identity.clone_into(last.get_or_insert_default());
        }
        output.write_all(self.order.line(record))?;
        output.write_all(&[self.order.end])
    }

    fn write(&self, mut sorted: SortedBytes, output: &mut Output<'_>) -> io::Result<()> {
        let mut last = None;
        while let Some(record) = sorted.next_bytes() {
            self.emit(record?, &mut last, output)?;
        }
        Ok(())
    }

    fn records(&self, input: impl Read) -> impl Iterator<Item = io::Result<Vec<u8>>> {
        let (mut input, mut line, mut spare) =
            (BufReader::with_capacity(MERGE_BUFFER_BYTES, input), Vec::new(), Vec::new());
        std::iter::from_fn(move || {
            let encode = |line: &[u8], spare: &mut _| {
                let mut record = Vec::with_capacity(2 * line.len());
                self.order.encode(line, 0, spare, &mut record);
                record
            };
            let has_line = self.job.budget.read_line(&mut input, self.order.end, &mut line);
            has_line.map(|has_line| has_line.then(|| encode(&line, &mut spare))).transpose()
        })
    }

    fn merge(&self, inputs: Vec<Input>, output: &mut Output<'_>) -> io::Result<()> {
        let (inputs, mut last) = (inputs.into_iter().map(|input| self.records(input)), None);
        ips_external::merge(inputs, |a, b| self.order.compare(a, b))
            .try_for_each(|record| self.emit(&record?, &mut last, output))
    }

    fn merge_to_disk(&self, inputs: Vec<Input>) -> io::Result<Input> {
        let mut file = self.job.temporary_file()?;
        let mut output = Output::new(&mut file);
        self.merge(inputs, &mut output).and_then(|()| output.flush())?;
        drop(output);
        file.rewind()?;
        Ok(Box::new(file))
    }

    /// Opens the inputs for a merge. Whenever too many are open, neighbours of one level are merged into a file of the next.
    fn open_few(&self) -> io::Result<Vec<Input>> {
        let (at_once, mut levels) = (merged_at_once(), Vec::<Vec<Input>>::new());
        for path in &self.job.inputs {
            let mut input: Input = Box::new(self.job.open(path)?);
            // The output is written while the inputs are read, so a file that is both is copied first.
            if self.job.is_overwritten(path) {
                input = self.merge_to_disk(vec![input])?;
            }
            for level in 0.. {
                levels.resize_with(levels.len().max(level + 1), Vec::new);
                if levels[level].len() < at_once {
                    levels[level].push(input);
                    break;
                }
                input = self.merge_to_disk(std::mem::replace(&mut levels[level], vec![input]))?;
            }
        }
        Ok(levels.into_iter().rev().flatten().collect())
    }

    fn check(&self, path: &Path, check: Check) -> io::Result<Verdict> {
        let mut last = None::<Vec<u8>>;
        for (record, number) in self.records(self.job.open(path)?).zip(1_u64..) {
            let record = record?;
            let order = last.as_ref().map(|last| self.order.compare(last, &record));
            if order.is_some_and(|order| order.is_gt() || order.is_eq() && self.is_unique) {
                self.job.meter.hide();
                if check == Check::DiagnoseFirst {
                    let place = format!("ips-sort: {}:{number}: disorder: ", path.display());
                    io::stderr().write_all(
                        &[place.as_bytes(), self.order.line(&record), &[self.order.end]].concat(),
                    )?;
                }
                return Ok(Verdict::OutOfOrder);
            }
            last = Some(record);
        }
        Ok(Verdict::Sorted)
    }
}
