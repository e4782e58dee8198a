//! Giving a file new contents all at once, or not at all.
//!
//! The contents are written to a file without a name, which the system removes however the process
//! ends. No system call puts such a file in the place of another, so it gets a temporary name and is
//! then renamed. Signals are held back for that moment.

use crate::writing;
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
    let mut file = unnamed_file(folder).map_err(|error| writing(folder, error))?;
    // A thread inherits its blocked signals. So the sort and its workers get none, and this thread
    // alone decides when one may end the process.
    std::thread::scope(|scope| {
        let sort =
            without_signals(|| scope.spawn(|| fill(&mut file).and_then(|()| file.sync_all())));
        sort.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    let commit = || {
        let named = name(file, folder)?;
        if let Ok(old) = fs::metadata(path) {
            #[cfg(unix)]
            keep_identity(named.as_file(), path, &old);
            named.as_file().set_permissions(old.permissions())?;
        }
        named.persist(path).map(drop).map_err(|failure| failure.error)
    };
    without_signals(commit).map_err(|error| writing(path, error))
}

fn unnamed_file(folder: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::fs::OpenOptionsExt;
        let flags = nix::fcntl::OFlag::O_TMPFILE.bits();
        if let Ok(file) = File::options().read(true).write(true).custom_flags(flags).open(folder) {
            return Ok(file);
        }
    }
    without_signals(|| tempfile::tempfile_in(folder))
}

/// Gives `file` a temporary name in `folder`, or copies it if the system cannot do that.
fn name(mut file: File, folder: &Path) -> io::Result<NamedTempFile> {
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
    let mut copy = Builder::new().make_in(folder, |name| File::create_new(name))?;
    file.rewind()?;
    io::copy(&mut file, &mut copy)?;
    copy.as_file().sync_all()?;
    Ok(copy)
}

/// Gives `new` the owner of the file at `path`, and warns about whatever cannot be carried over.
#[cfg(unix)]
fn keep_identity(new: &File, path: &Path, old: &fs::Metadata) {
    use std::io::Write;
    use std::os::unix::fs::{MetadataExt, fchown};
    let warn = |text: String| _ = writeln!(io::stderr(), "warning: {}: {text}", path.display());
    // They are set apart, because any user may keep a group that they belong to.
    if let Err(error) = fchown(new, None, Some(old.gid())).and(fchown(new, Some(old.uid()), None)) {
        warn(format!("its owner {}:{} cannot be kept: {error}", old.uid(), old.gid()));
    }
    // Writing through the links instead could leave the file half sorted.
    if old.nlink() > 1 {
        warn(format!("its {} other hard link(s) keep the old contents", old.nlink() - 1));
    }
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
