//! Opening the inputs.

use super::compression::Compression;
use super::errors::{Named, reading};
use crate::meter::Meter;
use crate::system::Standard;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The name that stands for it.
pub const STANDARD_INPUT: &str = "-";

pub fn open_file(path: &Path) -> io::Result<File> {
    let file =
        if path == Path::new(STANDARD_INPUT) { Standard::Input.open() } else { File::open(path) };
    file.map_err(|error| reading(path, error))
}

/// The contents of the input at `path`, whose bytes move the `meter`.
pub fn open(path: &Path, meter: &Meter) -> io::Result<Box<dyn Read + Send>> {
    let stream = Compression::of(path).reader(meter.count(open_file(path)?))?;
    Ok(Box::new(Named { stream, path: path.into() }))
}

/// The names in the file `list`, each of which ends in a zero byte.
pub fn names_in(list: &Path) -> io::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    open_file(list)?.read_to_end(&mut bytes).map_err(|error| reading(list, error))?;
    let name = |(name, number): (&[u8], u64)| match name {
        b"" => Err(io::Error::other(format!("name {number} in {} is empty", list.display()))),
        b"-" if list == Path::new(STANDARD_INPUT) => {
            Err(io::Error::other("standard input cannot hold both the names and the lines"))
        }
        #[cfg(unix)]
        _ => Ok(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()),
        #[cfg(not(unix))]
        _ => str::from_utf8(name).map(PathBuf::from).map_err(io::Error::other),
    };
    let names = bytes.strip_suffix(b"\0").unwrap_or(&bytes).split(|&byte| byte == 0);
    names.zip(1..).map(name).collect()
}
