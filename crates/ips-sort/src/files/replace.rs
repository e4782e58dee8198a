//! Giving a file new contents all at once, or not at all.
//!
//! The contents are written to a file without a name, which the system removes however the process
//! ends. No system call puts such a file in the place of another, so it gets a temporary name and is
//! then renamed. Signals are held back for that moment.

use crate::{warn, writing};
use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::Path;
use tempfile::{Builder, NamedTempFile};

/// Has `fill` write an empty file, and then puts that at `path`.
pub fn replace(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()> + Send,
) -> io::Result<()> {
    let folder = path.parent().expect("the path is absolute");
    let old = fs::metadata(path).ok();
    // Until it has the old file's permissions, only we may open the result.
    let mode = if old.is_some() { 0o600 } else { 0o666 };
    let mut file = unnamed_file(folder, mode).map_err(|error| match old {
        Some(_) => irreplaceable(path, &format!("no file can be made in its folder: {error}")),
        None => writing(folder, error),
    })?;
    if let Some(old) = old {
        #[cfg(unix)]
        if let Some(cause) = crate::access::obstacle(path, &old, &fs::metadata(folder)?) {
            return Err(irreplaceable(path, cause));
        }
        if is_protected(path, &old) {
            warn(path, "it is write-protected, and is replaced all the same");
        }
    }
    // A thread inherits its blocked signals. So the sort and its workers get none, and this thread
    // alone decides when one may end the process.
    std::thread::scope(|scope| {
        let sort =
            without_signals(|| scope.spawn(|| fill(&mut file).and_then(|()| file.sync_all())));
        sort.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    let commit = || {
        let named = name(file, folder, mode)?;
        if let Ok(old) = fs::metadata(path) {
            #[cfg(unix)]
            crate::access::carry_over(path, &old, named.as_file())?;
            #[cfg(not(unix))]
            named.as_file().set_permissions(old.permissions())?;
        }
        named.persist(path).map(drop).map_err(|failure| failure.error)
    };
    without_signals(commit).map_err(|error| writing(path, error))
}

fn irreplaceable(path: &Path, cause: &str) -> io::Error {
    io::Error::other(format!(
        "cannot replace {}, because {cause}; give -o with a file elsewhere, and copy that over it",
        path.display()
    ))
}

fn is_protected(path: &Path, file: &fs::Metadata) -> bool {
    #[cfg(unix)]
    let is_denied = nix::unistd::access(path, nix::unistd::AccessFlags::W_OK).is_err();
    #[cfg(not(unix))]
    let is_denied = File::options().write(true).open(path).is_err();
    is_denied || file.permissions().readonly()
}

/// The options that make a file with the permissions `mode`, where the system has such.
#[cfg_attr(not(unix), allow(unused_variables))]
fn options(mode: u32) -> fs::OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.read(true).write(true);
    options
}

#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn unnamed_file(folder: &Path, mode: u32) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::fs::OpenOptionsExt;
        let flags = nix::fcntl::OFlag::O_TMPFILE.bits();
        if let Ok(file) = options(mode).custom_flags(flags).open(folder) {
            return Ok(file);
        }
    }
    without_signals(|| tempfile::tempfile_in(folder))
}

/// Gives `file` a temporary name in `folder`, or copies it if the system cannot do that.
fn name(mut file: File, folder: &Path, mode: u32) -> io::Result<NamedTempFile> {
    #[cfg(target_os = "linux")]
    {
        use nix::fcntl::{AT_FDCWD, AtFlags};
        use std::os::fd::AsRawFd;
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        let link = |name: &Path| {
            nix::unistd::linkat(
                AT_FDCWD,
                &*descriptor,
                AT_FDCWD,
                name,
                AtFlags::AT_SYMLINK_FOLLOW,
            )?;
            file.try_clone()
        };
        if let Ok(named) = Builder::new().make_in(folder, link) {
            return Ok(named);
        }
    }
    let mut copy =
        Builder::new().make_in(folder, |name| options(mode).create_new(true).open(name))?;
    file.rewind()?;
    io::copy(&mut file, &mut copy)?;
    copy.as_file().sync_all()?;
    Ok(copy)
}

/// Runs `body` while signals to this thread wait.
fn without_signals<R>(body: impl FnOnce() -> R) -> R {
    #[cfg(unix)]
    let former =
        nix::sys::signal::SigSet::all().thread_swap_mask(nix::sys::signal::SigmaskHow::SIG_BLOCK);
    let result = body();
    #[cfg(unix)]
    let _ = former.and_then(|former| former.thread_set_mask());
    result
}
