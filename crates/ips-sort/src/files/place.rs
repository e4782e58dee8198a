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
        let mut next =
            if path.is_absolute() { path.into() } else { std::env::current_dir()?.join(path) };
        for _ in 0..MAX_LINKS {
            let (Some(folder), Some(name)) = (next.parent(), next.file_name()) else { break };
            // `name/` and `name/.` can only be a folder, which the system refuses with its own words.
            if !next.as_os_str().as_encoded_bytes().ends_with(name.as_encoded_bytes())
                || ends_in_dot(&next)
            {
                break;
            }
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

    pub fn open(&self) -> io::Result<impl Read + Send + use<>> {
        let input: Box<dyn Read + Send> = match self {
            Self::Standard => Box::new(io::stdin()),
            Self::Stream(path) | Self::File(path) => Box::new(File::open(path)?),
        };
        Ok(Fused(Some(input)))
    }

    /// Opens it for writing, and leaves its contents for now.
    pub fn open_output(&self) -> io::Result<Output> {
        Ok(match self {
            // As a file, it is not searched for line ends.
            #[cfg(unix)]
            Self::Standard => Output::Standard(
                std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?.into(),
            ),
            #[cfg(not(unix))]
            Self::Standard => Output::Standard(
                std::os::windows::io::AsHandle::as_handle(&io::stdout())
                    .try_clone_to_owned()?
                    .into(),
            ),
            Self::Stream(path) | Self::File(path) => {
                let file = File::options().write(true).open(path);
                Output::File(file.map_err(|error| crate::writing(path, error))?)
            }
        })
    }
}

fn ends_in_dot(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(b"/.")
}

/// An input that is not asked again after its end. A terminal would wait for more.
struct Fused<R>(Option<R>);

impl<R: Read> Read for Fused<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.as_mut().map_or(Ok(0), |input| input.read(buffer))?;
        if len == 0 && !buffer.is_empty() {
            self.0 = None;
        }
        Ok(len)
    }
}

/// An output that is written, and not replaced.
pub enum Output {
    Standard(File),
    File(File),
}

impl Output {
    /// Empties an ordinary file that was named through a descriptor, as GNU `sort` does.
    pub fn truncate(&self) -> io::Result<()> {
        match self {
            Self::File(file) if file.metadata()?.is_file() => file.set_len(0),
            _ => Ok(()),
        }
    }

    pub fn is_file(&self) -> bool {
        let (Self::Standard(file) | Self::File(file)) = self;
        file.metadata().is_ok_and(|file| file.is_file())
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        let (Self::Standard(file) | Self::File(file)) = self;
        file
    }
}
