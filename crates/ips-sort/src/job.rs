//! The files and the resources of a sort.

use crate::flags::Flags;
use ips_external::Builder;
use ips_sort::{input::Budget, memory, meter::Meter, place::Place, writing};
use std::ffi::OsStr;
use std::io::{self, IsTerminal, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// GNU `sort` also raises a budget that is too small to work with.
const MIN_BUDGET_BYTES: usize = 4 << 20;

pub enum Verdict {
    Sorted,
    OutOfOrder,
}

pub struct Job {
    pub inputs: Vec<PathBuf>,
    pub target: Place,
    pub separator: Option<u8>,
    pub budget: Budget,
    pub meter: Meter,
    folder: Option<PathBuf>,
    threads: Option<NonZeroUsize>,
}

/// The value of a flag that may be repeated, but not changed.
pub fn single<T: PartialEq>(
    values: impl IntoIterator<Item = T>,
    flag: &str,
) -> io::Result<Option<T>> {
    let mut values = values.into_iter();
    let first = values.next();
    if values.all(|value| Some(value) == first) {
        Ok(first)
    } else {
        Err(io::Error::other(format!("{flag} contradict each other")))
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

/// An input whose errors say which it is.
struct Named<R>(R, PathBuf);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| reading(&self.1, error))
    }
}

fn reading(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
}

fn open(path: &Path) -> io::Result<impl Read + Send + use<>> {
    let place = if path == Path::new("-") { Place::Standard } else { Place::Stream(path.into()) };
    Ok(Named(place.open().map_err(|error| reading(path, error))?, path.into()))
}

fn names_in(list: &Path) -> io::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    open(list)?.read_to_end(&mut bytes)?;
    let name = |(name, number): (&[u8], u64)| match name {
        b"" => Err(io::Error::other(format!("name {number} in {} is empty", list.display()))),
        b"-" if list == Path::new("-") => {
            Err(io::Error::other("standard input cannot hold both the names and the lines"))
        }
        #[cfg(unix)]
        _ => Ok(<OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()),
        #[cfg(not(unix))]
        _ => str::from_utf8(name).map(PathBuf::from).map_err(io::Error::other),
    };
    bytes
        .strip_suffix(b"\0")
        .unwrap_or(&bytes)
        .split(|&byte| byte == 0)
        .zip(1..)
        .map(name)
        .collect()
}

impl Job {
    pub fn new(flags: &Flags) -> io::Result<Self> {
        let inputs = match &flags.files0_from {
            Some(list) => names_in(list)?,
            None if flags.files.is_empty() => vec!["-".into()],
            None => flags.files.clone(),
        };
        // A missing file is reported before any work.
        let mut len = Some(0);
        for path in &inputs {
            let file = (path != Path::new("-"))
                .then(|| path.metadata().map_err(|error| reading(path, error)))
                .transpose()?;
            len = len.zip(file.filter(|file| file.is_file())).map(|(len, file)| len + file.len());
        }
        let meter = Meter::new(len);
        if len.is_none() && io::stdin().is_terminal() {
            meter.hide();
        }
        let separators = flags
            .field_separator
            .iter()
            .map(|text| separator(text))
            .collect::<io::Result<Vec<_>>>()?;
        let bytes = flags.buffer_size.iter().copied().max().unwrap_or_else(memory::default);
        Ok(Self {
            inputs,
            target: match single(&flags.output, "the values of -o")? {
                Some(path) => {
                    Place::of(&Path::new(".").join(path)).map_err(|error| writing(path, error))?
                }
                None => Place::Standard,
            },
            separator: single(separators, "the values of -t")?,
            budget: Budget { bytes: bytes.max(MIN_BUDGET_BYTES), flag: "-S" },
            meter,
            folder: flags.temporary_directory.clone(),
            threads: flags.parallel,
        })
    }

    pub fn open(&self, path: &Path) -> io::Result<impl Read + Send + use<>> {
        Ok(self.meter.count(open(path)?))
    }

    /// Whether the input at `path` is also written in place, through a descriptor.
    pub fn is_overwritten(&self, path: &Path) -> bool {
        let output = match &self.target {
            Place::File(_) => return false,
            Place::Standard => Path::new("/dev/stdout"),
            Place::Stream(output) => output,
        };
        let input = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        input.is_file()
            && input
                .canonicalize()
                .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output))
    }

    pub fn temporary_file(&self) -> io::Result<std::fs::File> {
        let folder = self.folder.clone().unwrap_or_else(std::env::temp_dir);
        tempfile::tempfile_in(&folder).map_err(|error| writing(&folder, error))
    }

    pub fn builder(&self) -> Builder {
        let builder = self.meter.follow(Builder::new(self.budget.bytes));
        let builder = self.threads.into_iter().fold(builder, Builder::threads);
        self.folder.iter().fold(builder, Builder::folder)
    }
}
