//! Giving a file new contents, so that no failure loses both the old and the new.
//!
//! The contents are first written to a *draft* without a name, which the system removes however the process ends. If the
//! draft can be made like the old file in all but its contents, it takes the place of that in one step. Otherwise it is
//! copied into the old file, and has a name for as long as that takes.

use super::errors::temporary;
use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile};

/// Who may open a draft, before the umask.
#[derive(Clone, Copy)]
enum Mode {
    Private = 0o600,
    Ordinary = 0o666,
}

pub struct Replacement {
    path: PathBuf,
    /// The file that is there now, open for writing.
    old: Option<File>,
    draft: File,
    /// Where the draft is.
    folder: PathBuf,
    mode: Mode,
}

impl Replacement {
    /// It fails if the user may not write the file at `path`, which is absolute.
    pub fn prepare(path: PathBuf, temporary_folder: &Path) -> io::Result<Self> {
        let old = match File::options().write(true).open(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            old => Some(old?),
        };
        let mode = if old.is_some() { Mode::Private } else { Mode::Ordinary };
        let mut folder = path.parent().expect("the path is absolute");
        let mut draft = unnamed_file(folder, mode);
        if draft.is_err() && old.is_some() {
            folder = temporary_folder;
            draft = unnamed_file(folder, mode).map_err(|error| temporary(folder, error));
        }
        Ok(Self { folder: folder.into(), path, old, draft: draft?, mode })
    }

    pub fn draft(&self) -> &File {
        &self.draft
    }

    /// No signal ends the process halfway through this. Only the calling thread could take one, because the workers of
    /// the pool block them all.
    pub fn commit(self) -> io::Result<()> {
        self.draft.sync_all()?;
        without_signals(|| {
            let draft = name(self.draft, &self.folder, self.mode)?;
            let Some(old) = self.old else { return Ok(draft.persist(&self.path).map(drop)?) };
            if !imitate(&old, draft.as_file()) {
                return copy_into(old, draft);
            }
            // A mount point, for one, cannot be replaced.
            draft.persist(&self.path).map(drop).or_else(|refusal| copy_into(old, refusal.file))
        })
    }
}

#[cfg(target_os = "linux")]
use super::access::imitate;

/// Here a file may have rights that we cannot read, so no other file may take its place.
#[cfg(not(target_os = "linux"))]
fn imitate(_old: &File, _new: &File) -> bool {
    false
}

/// Writes `draft` over the contents of `old`, and keeps the draft if that fails.
fn copy_into(mut old: File, mut draft: NamedTempFile) -> io::Result<()> {
    let mut copy = || {
        draft.rewind()?;
        // The old blocks are written over and not freed first, so a full disk is unlikely to get in the way.
        let len = io::copy(draft.as_file_mut(), &mut old)?;
        old.set_len(len)?;
        old.sync_all()
    };
    copy().map_err(|error| {
        draft.disable_cleanup(true);
        let kept = draft.path().display();
        io::Error::other(format!(
            "{error}; it may be damaged, and the whole result is kept in {kept}"
        ))
    })
}

/// The options that make a file with the permissions `mode`, where the system has such.
#[cfg_attr(not(unix), expect(unused_variables))]
fn options(mode: Mode) -> fs::OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode as u32);
    options.read(true).write(true);
    options
}

#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn unnamed_file(folder: &Path, mode: Mode) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::fs::OpenOptionsExt;
        // Unlike the files of `tempfile`, this one can be given a name later.
        if let Ok(file) = options(mode).custom_flags(libc::O_TMPFILE).open(folder) {
            return Ok(file);
        }
    }
    without_signals(|| tempfile::tempfile_in(folder))
}

/// Gives `file` a temporary name in `folder`, or copies it if the system cannot do that.
fn name(mut file: File, folder: &Path, mode: Mode) -> io::Result<NamedTempFile> {
    let mut names = Builder::new();
    names.prefix("ips-sort-result-");
    #[cfg(target_os = "linux")]
    {
        use nix::fcntl::{AT_FDCWD, AtFlags};
        use std::os::fd::AsRawFd;
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        let link = |name: &Path| {
            Ok(nix::unistd::linkat(
                AT_FDCWD,
                &*descriptor,
                AT_FDCWD,
                name,
                AtFlags::AT_SYMLINK_FOLLOW,
            )?)
        };
        if let Ok(linked) = names.make_in(folder, link) {
            return Ok(NamedTempFile::from_parts(file, linked.into_temp_path()));
        }
    }
    let mut copy = names.make_in(folder, |name| options(mode).create_new(true).open(name))?;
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::io::Write;
    use std::os::unix::fs::MetadataExt;

    #[test]
    fn the_draft_is_private_and_is_kept_and_named_if_the_copy_fails() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("data");
        fs::write(&path, "b\na\n").unwrap();
        fs::hard_link(&path, folder.path().join("link")).unwrap();
        let mut replacement = Replacement::prepare(path.clone(), folder.path()).unwrap();
        assert_eq!(replacement.draft().metadata().unwrap().mode() & 0o77, 0);
        replacement.draft().write_all(b"a\nb\n").unwrap();

        // A descriptor that cannot be written stands in for a failing disk.
        replacement.old = Some(File::open(&path).unwrap());
        let message = replacement.commit().unwrap_err().to_string();
        let (_, kept) = message.split_once("the whole result is kept in ").unwrap();
        assert_eq!(fs::read(kept).unwrap(), b"a\nb\n");
    }
}
