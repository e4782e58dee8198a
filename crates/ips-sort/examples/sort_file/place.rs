//! What a path on the command line stands for.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub enum Place {
    /// Standard input or output.
    Standard,
    /// A pipe, a device, or a descriptor such as `/dev/stdin`. It is never replaced.
    Stream(PathBuf),
    /// An ordinary file, which need not exist yet. Symbolic links have been followed.
    File(PathBuf),
}

impl Place {
    pub fn of(path: &Path) -> io::Result<Self> {
        /// The limit of Linux.
        const MAX_LINKS: usize = 40;
        if path == Path::new("-") {
            return Ok(Self::Standard);
        }
        // Links are followed one by one, because `/dev/stdin` leads on to the file behind the
        // descriptor, and the user has not asked us to replace that.
        let mut next = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let (Some(folder), Some(name)) = (next.parent(), next.file_name()) else { break };
            let folder = folder.canonicalize()?;
            let here = folder.join(name);
            if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
                break;
            }
            match fs::symlink_metadata(&here) {
                Ok(found) if found.is_symlink() => next = folder.join(fs::read_link(here)?),
                Ok(found) if !found.is_file() => break,
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(here)),
            }
        }
        Ok(Self::Stream(path.into()))
    }

    /// The number of bytes, if that is known.
    pub fn len(&self) -> Option<u64> {
        let Self::File(path) = self else { return None };
        fs::metadata(path).ok().map(|file| file.len())
    }

    pub fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::Standard => Box::new(io::stdin()),
            Self::Stream(path) | Self::File(path) => Box::new(File::open(path)?),
        })
    }

    pub fn append(&self) -> io::Result<Box<dyn Write>> {
        Ok(match self {
            Self::Standard => Box::new(io::stdout()),
            Self::Stream(path) | Self::File(path) => {
                let file = File::options().append(true).open(path);
                Box::new(file.map_err(|error| crate::writing(path, error))?)
            }
        })
    }
}
