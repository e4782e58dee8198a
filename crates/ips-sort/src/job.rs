//! What is to be done, with which files and resources.

use crate::budget::Budget;
use crate::files::{self, STANDARD_INPUT, Target, TemporaryFile, names_in, reading};
use crate::flags::{Check, Flags};
use crate::meter::Meter;
use crate::writer::Duplicates;
use ips_external::Builder;
use ips4o::Config;
use std::ffi::OsStr;
use std::io::{self, IsTerminal, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub enum Operation {
    Sort,
    Merge,
    Check(Check),
}

pub struct Job {
    pub operation: Operation,
    pub inputs: Vec<PathBuf>,
    pub target: Target,
    pub separator: Option<u8>,
    pub duplicates: Duplicates,
    pub budget: Budget,
    pub config: Config,
    pub meter: Meter,
    pub temporary_folder: PathBuf,
    /// The most inputs that a merge may open at once.
    pub batch_size: Option<usize>,
    threads: NonZeroUsize,
    compresses_runs: bool,
}

/// The value of a flag that may be repeated, but not changed.
pub fn single<T: PartialEq>(
    values: impl IntoIterator<Item = T>,
    flags: &str,
) -> io::Result<Option<T>> {
    let mut values = values.into_iter();
    let first = values.next();
    if values.all(|value| Some(value) == first) {
        Ok(first)
    } else {
        Err(io::Error::other(format!("{flags} contradict each other")))
    }
}

fn separator(text: &OsStr) -> io::Result<u8> {
    match text.as_encoded_bytes() {
        &[byte] => Ok(byte),
        b"\\0" => Ok(0),
        _ => Err(io::Error::other(format!(
            "the separator `{}` is not one byte; for a tab, a shell takes $'\\t'",
            text.display()
        ))),
    }
}

fn operation(flags: &Flags, inputs: &[PathBuf]) -> io::Result<Operation> {
    let aloud = flags.check_aloud.then_some(Check::DiagnoseFirst);
    let quietly = flags.check_quietly.then_some(Check::Quiet);
    let checks = flags.check.iter().copied().chain(aloud).chain(quietly);
    match single(checks, "-c and -C")? {
        Some(check) if inputs.len() == 1 && flags.output.is_empty() => Ok(Operation::Check(check)),
        Some(_) => Err(io::Error::other("a check takes one input, and no -o")),
        None if flags.merge => Ok(Operation::Merge),
        None => Ok(Operation::Sort),
    }
}

/// The bytes of all `inputs`, if that is known. It also finds a missing file before any work.
fn total_len(inputs: &[PathBuf]) -> io::Result<Option<u64>> {
    let len = |path: &PathBuf| {
        if path == Path::new(STANDARD_INPUT) {
            return Ok(None);
        }
        let file = path.metadata().map_err(|error| reading(path, error))?;
        Ok(file.is_file().then_some(file.len()))
    };
    Ok(inputs.iter().map(len).collect::<io::Result<Vec<_>>>()?.into_iter().sum())
}

impl Job {
    pub fn new(flags: &Flags) -> io::Result<Self> {
        let inputs = match &flags.files0_from {
            Some(list) => names_in(list)?,
            None if flags.files.is_empty() => vec![STANDARD_INPUT.into()],
            None => flags.files.clone(),
        };
        let len = total_len(&inputs)?;
        let meter = Meter::new(len);
        if len.is_none() && io::stdin().is_terminal() {
            meter.hide();
        }
        let separators: io::Result<Vec<_>> =
            flags.field_separator.iter().map(|text| separator(text)).collect();
        let threads = flags.parallel.unwrap_or(NonZeroUsize::MAX);
        let config = Config::new().max_threads(threads);
        Ok(Self {
            operation: operation(flags, &inputs)?,
            inputs,
            target: Target(single(&flags.output, "the values of -o")?.cloned()),
            separator: single(separators?, "the values of -t")?,
            duplicates: if flags.unique { Duplicates::Drop } else { Duplicates::Keep },
            budget: Budget::new(flags.buffer_size.iter().copied().max(), config.num_threads())?,
            config,
            meter,
            temporary_folder: flags.temporary_directory.clone().unwrap_or_else(std::env::temp_dir),
            batch_size: flags.batch_size,
            threads,
            compresses_runs: single(&flags.compress_program, "the values of --compress-program")?
                .is_some(),
        })
    }

    pub fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        files::open(path, &self.meter)
    }

    pub fn temporary_file(&self) -> TemporaryFile {
        TemporaryFile::new(self.temporary_folder.clone())
    }

    pub fn builder(&self) -> Builder {
        let builder = Builder::new(self.budget.sorter_bytes());
        let builder =
            self.meter.follow(builder).threads(self.threads).folder(&self.temporary_folder);
        if self.compresses_runs { builder.compress() } else { builder }
    }
}
