//! Errors that say which file they concern.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// An error that already names its file.
#[derive(Debug)]
struct Located(String);

impl std::fmt::Display for Located {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Located {}

fn located(prefix: &str, path: &Path, error: io::Error) -> io::Error {
    if error.get_ref().is_some_and(|inner| inner.is::<Located>()) {
        return error;
    }
    io::Error::new(error.kind(), Located(format!("{prefix}{}: {error}", path.display())))
}

/// Says that `error` concerns the contents of the input at `path`.
pub fn about(path: &Path, error: io::Error) -> io::Error {
    located("", path, error)
}

pub fn reading(path: &Path, error: io::Error) -> io::Error {
    located("cannot read ", path, error)
}

pub fn writing(path: &Path, error: io::Error) -> io::Error {
    located("cannot write ", path, error)
}

pub fn temporary(folder: &Path, error: io::Error) -> io::Error {
    located("cannot use a temporary file in ", folder, error)
}

/// A stream whose errors name it.
pub struct Named<S> {
    pub stream: S,
    pub path: PathBuf,
}

impl<S: Read> Read for Named<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer).map_err(|error| reading(&self.path, error))
    }
}

impl<S: Write> Write for Named<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes).map_err(|error| writing(&self.path, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush().map_err(|error| writing(&self.path, error))
    }
}
