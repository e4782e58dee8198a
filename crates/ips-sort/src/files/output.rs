//! Bringing a result to its place.

use super::compression::Compression;
use super::errors::{Named, writing};
use super::input::{STANDARD_INPUT, open_file};
use super::place::ordinary_file;
use super::replace::Replacement;
use crate::meter::Meter;
use crate::system::Standard;
use same_file::Handle;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Longer pieces go to the file without another copy.
const BUFFER_BYTES: usize = 32 << 10;

pub type Output<'a> = BufWriter<&'a mut (dyn Write + Send)>;

/// Where the user wants the result: in the file with this name, or on standard output.
pub struct Target(pub Option<PathBuf>);

enum Way {
    Standard(File),
    /// A pipe, a device or a descriptor, which the user has named.
    Stream(File),
    File(Replacement),
}

/// A target that is known to be writable, and still has its old contents.
pub struct Destination {
    way: Way,
    name: PathBuf,
    compression: Compression,
}

impl Target {
    /// Call it before any work, so that an output that cannot be written is reported at once.
    pub fn prepare(&self, temporary_folder: &Path) -> io::Result<Destination> {
        let Some(name) = &self.0 else {
            let way = Way::Standard(Standard::Output.open()?);
            return Ok(Destination {
                way,
                name: "standard output".into(),
                compression: Compression::None,
            });
        };
        let way = ordinary_file(name).and_then(|file| match file {
            Some(path) => Replacement::prepare(path, temporary_folder).map(Way::File),
            None => File::options().write(true).open(name).map(Way::Stream),
        });
        let way = way.map_err(|error| writing(name, error))?;
        Ok(Destination { way, name: name.clone(), compression: Compression::of(name) })
    }
}

fn is_ordinary(file: &File) -> bool {
    file.metadata().is_ok_and(|file| file.is_file())
}

impl Destination {
    /// Whether writing changes the input at `path` at once, under whichever name.
    pub fn overwrites(&self, path: &Path) -> bool {
        let (Way::Standard(output) | Way::Stream(output)) = &self.way else { return false };
        // Opening a pipe could wait, or end its writer.
        let may_be_ordinary = path == Path::new(STANDARD_INPUT) || path.is_file();
        let is_same = || -> io::Result<bool> {
            Ok(Handle::from_file(open_file(path)?)? == Handle::from_file(output.try_clone()?)?)
        };
        // In doubt, a needless copy is the safe side.
        is_ordinary(output) && may_be_ordinary && is_same().unwrap_or(true)
    }

    /// Has `fill` write the result.
    pub fn deliver(
        self,
        meter: &Meter,
        fill: impl FnOnce(&mut Output<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let file = match &self.way {
            Way::Standard(file) | Way::Stream(file) => file,
            Way::File(replacement) => replacement.draft(),
        };
        if !is_ordinary(file) {
            // On a terminal, or through a pipe to one, the bar would be drawn between the lines.
            meter.hide();
        } else if let Way::Stream(file) = &self.way {
            // The input may be the same file, so that is emptied only now.
            file.set_len(0).map_err(|error| writing(&self.name, error))?;
        }
        self.compression.write(Named { stream: file, path: self.name.clone() }, |output| {
            let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
            fill(&mut output)?;
            output.flush()
        })?;
        match self.way {
            Way::File(replacement) => {
                replacement.commit().map_err(|error| writing(&self.name, error))
            }
            Way::Standard(_) | Way::Stream(_) => Ok(()),
        }
    }
}
